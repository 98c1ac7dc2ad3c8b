package serve

import (
	"context"
	"strings"
	"sync"
	"time"

	"hgc/runtime"
)

// progressInterval is the time between two progress events.
const progressInterval = 100 * time.Millisecond

// progress holds how far a request has come.
type progress struct {
	mu       sync.Mutex
	line     string
	fraction float64
	// stop sends the last event.
	stop func()
}

// showProgress sends progress events, if the request asks for them. They name what is being
// computed under the returned context, so that a long step is not silent.
func (c *call) showProgress(ctx context.Context) (context.Context, *progress) {
	p := &progress{stop: func() {}}
	if !c.Progress {
		return ctx, p
	}
	ctx, doing := runtime.Watch(ctx)
	show := func(activity string) {
		p.mu.Lock()
		defer p.mu.Unlock()
		if text := strings.TrimSpace(p.line + "  " + activity); text != "" {
			c.send(message{Event: "progress", Text: text, Fraction: p.fraction})
		}
	}
	ticker, done := time.NewTicker(progressInterval), make(chan struct{})
	go func() {
		for {
			select {
			case <-ticker.C:
				show(doing.String())
			case <-done:
				return
			}
		}
	}()
	p.stop = func() {
		ticker.Stop()
		done <- struct{}{}
		show("")
	}
	return ctx, p
}

func (p *progress) update(line string, fraction float64) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.line, p.fraction = line, fraction
}

// fractionOf returns how much of its limit a run has used. It may converge long before.
func fractionOf(p runtime.Progress) float64 {
	switch {
	case p.Stage == runtime.Verifying:
		return 1
	case p.Budget > 0:
		return float64(p.Evaluations) / float64(p.Budget)
	case p.Starts > 1:
		return float64(p.Finished) / float64(p.Starts)
	}
	return float64(p.Iteration) / float64(max(1, p.Iterations))
}
