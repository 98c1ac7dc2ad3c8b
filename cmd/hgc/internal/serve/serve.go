// Package serve offers package hgc to the Python package, over the standard streams.
//
// Each line is a JSON object. A request has an ID, and runs beside the others. Its events and
// then its one reply carry that ID. When the input ends, all requests are cancelled, so that
// their runs are saved and the process does not outlive its client.
//
// The protocol is private, since a wheel holds both of its sides.
package serve

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"hgc/runtime"
	"hgc/runtime/hgc"
	"hgc/runtime/hook"
)

// saveLimit is how long the requests may take to save their runs once the client has gone.
const saveLimit = 5 * time.Second

// Wording gives the texts that the command line shows.
type Wording struct {
	Progress      func(runtime.Progress) string
	SweepProgress func(runtime.SweepProgress) string
	Inspection    func(*runtime.Inspection) string
}

type server struct {
	wording Wording

	writing sync.Mutex
	out     *json.Encoder

	mu       sync.Mutex
	problems map[int]*hgc.Problem
	calls    map[int]*call
}

// A call is a request that is under way.
type call struct {
	*request
	server *server
	cancel context.CancelFunc
	ended  <-chan struct{}
	// callback takes what the client's callback asks of the run, which waits while more is to come.
	callback chan func(*hook.Run) (more bool)
}

// Serve answers requests until in ends or ctx is cancelled.
func Serve(ctx context.Context, in io.Reader, out io.Writer, wording Wording) error {
	s := &server{wording: wording, out: json.NewEncoder(out), problems: map[int]*hgc.Problem{}, calls: map[int]*call{}}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	requests, unreadable := make(chan *request), make(chan error, 1)
	go func() {
		for lines := json.NewDecoder(in); ; {
			var line json.RawMessage
			if err := lines.Decode(&line); err != nil {
				unreadable <- err
				return
			}
			requests <- parse(line)
		}
	}()

	var running sync.WaitGroup
	var err error
	for err == nil {
		select {
		case r := <-requests:
			if c, ctx := s.admit(ctx, r); c != nil {
				running.Go(func() { c.answer(ctx) })
			}
		case err = <-unreadable:
		case <-ctx.Done():
			err = ctx.Err()
		}
	}
	cancel()
	saved := make(chan struct{})
	go func() { running.Wait(); close(saved) }()
	select {
	case <-saved:
	case <-time.After(saveLimit):
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

// admit registers a request, or cancels the one that it names.
func (s *server) admit(ctx context.Context, r *request) (*call, context.Context) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, id := range r.Release {
		delete(s.problems, id)
	}
	if r.Command == "cancel" {
		if c := s.calls[r.Run]; c != nil {
			c.cancel()
		}
		return nil, nil
	}
	ctx, cancel := context.WithCancel(ctx)
	s.calls[r.ID] = &call{request: r, server: s, cancel: cancel, ended: ctx.Done(), callback: make(chan func(*hook.Run) bool)}
	return s.calls[r.ID], ctx
}

// answer carries out a request, and sends its reply.
func (c *call) answer(ctx context.Context) {
	var reply message
	var err error
	defer func() {
		if p := recover(); p != nil {
			err = fmt.Errorf("internal error: %v; please report it", p)
		}
		if err != nil {
			reply.Errors = errorsOf(err)
		}
		c.cancel()
		c.server.mu.Lock()
		delete(c.server.calls, c.ID)
		c.server.mu.Unlock()
		c.send(reply)
	}()
	if err = c.fault; err == nil && c.Directory != "" {
		err = os.Chdir(c.Directory)
	}
	if err == nil {
		reply, err = c.carryOut(ctx)
	}
}

func (c *call) send(m message) {
	m.ID = c.ID
	c.server.writing.Lock()
	defer c.server.writing.Unlock()
	// A message that has no JSON must not leave the client waiting. A client that has gone also ends the input.
	if err := c.server.out.Encode(m); err != nil {
		_ = c.server.out.Encode(message{ID: c.ID, Errors: errorsOf(err)})
	}
}
