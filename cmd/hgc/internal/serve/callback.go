package serve

import (
	"context"
	"errors"

	"hgc/runtime/hook"
)

// A step is what a callback sees of its run.
type step struct {
	Iteration   int     `json:"iteration"`
	Evaluations int     `json:"evaluations"`
	J           float64 `json:"J"`
	Change      float64 `json:"change"`
	Norm        float64 `json:"norm"`
	PeakField   float64 `json:"peak_field"`

	Quantities map[string]float64 `json:"quantities"`
}

func stepOf(r *hook.Run) *step {
	return &step{r.Iteration, r.Evaluations, r.J, r.Change, r.Norm, r.PeakField, r.Quantities}
}

// callBack sends a step event, and then holds the run for the client's callback until that
// asks to continue.
func (c *call) callBack(r *hook.Run) {
	c.send(message{Event: "step", Step: stepOf(r)})
	for {
		select {
		case do := <-c.callback:
			if !do(r) {
				return
			}
		case <-c.ended:
			return
		}
	}
}

var errEnded = errors.New("the run has ended")

// askRun carries out a callback's request, on the goroutine of the run that waits for it.
func (c *call) askRun(ctx context.Context) (reply message, err error) {
	c.server.mu.Lock()
	waiting := c.server.calls[c.Run]
	c.server.mu.Unlock()
	if waiting == nil {
		return reply, errEnded
	}
	done := make(chan struct{})
	do := func(r *hook.Run) (more bool) {
		defer close(done)
		// This Call catches a refusal, which is for the client to handle and must not end the run.
		err = hook.Call(func(*hook.Run) { reply = c.apply(r) }, new(hook.Run), nil)
		return c.Command != "continue"
	}
	select {
	case waiting.callback <- do:
		<-done
		return reply, err
	case <-waiting.ended:
		return reply, errEnded
	case <-ctx.Done():
		return reply, ctx.Err()
	}
}

func (c *call) apply(r *hook.Run) message {
	var values floats
	switch c.Command {
	case "get":
		values = floats{r.Get(c.Name)}
	case "set":
		r.Set(c.Name, c.Value)
	case "expect":
		values = r.Expect(c.Text)
	case "stop":
		r.Stop(c.Text)
	}
	return message{Step: stepOf(r), Arrays: map[string]floats{"values": values}}
}
