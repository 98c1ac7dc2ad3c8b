package job

import (
	"context"
	"io"
	"sync"
	"time"

	"hgc/runtime/hook"
	"hgc/runtime/internal/script"
)

// AddCallback adds a last script, which has no block, and whose Step is a function of the calling program.
func (j *Job) AddCallback(step func(*hook.Run)) {
	c := &callback{step: step}
	open := func(io.Writer, time.Duration) (Hooks, error) { return c, nil }
	j.Scripts = append(j.Scripts, &Script{File: "callback", ReadsHistory: true, Open: open})
	j.Inputs.Gather(j.Program)
}

// A callback is shared by the starts, which take turns.
type callback struct {
	mu   sync.Mutex
	step func(*hook.Run)
}

func (c *callback) Has(name script.Hook) bool { return name == script.Step }

func (c *callback) Call(_ context.Context, _ script.Hook, r *hook.Run, host hook.Host) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	return hook.Call(c.step, r, host)
}
