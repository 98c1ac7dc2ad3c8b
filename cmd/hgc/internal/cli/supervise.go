package cli

import (
	"context"
	"fmt"
	"os"
	"strings"
	"time"

	"hgc/runtime"
)

const (
	// repeatWindow is the time within which a second signal counts as the first one again.
	// timeout(1) and others signal both a process and its group.
	repeatWindow = 200 * time.Millisecond
	// stopTimeout is how long a command that has nothing to save may take to stop.
	stopTimeout = 500 * time.Millisecond
	// pollPause is the time between two looks at what a command is doing.
	pollPause = 200 * time.Millisecond
)

// A lengthy command is one that computes.
type lengthy interface{ showsProgress() bool }

func (f *runFlags) showsProgress() bool   { return !f.Quiet }
func (c *inspectCmd) showsProgress() bool { return !c.Quiet }

// supervise runs cmd, and says what it is doing while it is silent. A signal asks it to stop; a
// second Ctrl-C abandons it.
func (a *app) supervise(cmd command, signals <-chan os.Signal) error {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	var polls <-chan time.Time
	var doing fmt.Stringer
	if c, ok := cmd.(lengthy); ok && c.showsProgress() {
		ticker := time.NewTicker(pollPause)
		defer ticker.Stop()
		polls = ticker.C
		ctx, doing = runtime.Watch(ctx)
	}
	done, began := make(chan error, 1), time.Now()
	go func() { done <- cmd.run(ctx, a) }()

	var asked time.Time
	var overdue <-chan time.Time
	for {
		select {
		case err := <-done:
			return err
		case <-polls:
			a.breakSilence(doing.String(), time.Since(began))
		case <-overdue:
			if !a.saving.Load() {
				return context.Canceled
			}
		case s := <-signals:
			switch {
			case asked.IsZero():
				asked, overdue = time.Now(), time.After(stopTimeout)
				if a.saving.Load() && s == os.Interrupt {
					fmt.Fprintln(a.stderr, "Stopping, and saving the work so far. A second Ctrl-C quits at once.")
				} else if a.saving.Load() {
					fmt.Fprintf(a.stderr, "Stopping on a signal (%v), and saving the work so far.\n", s)
				}
				cancel()
			case s == os.Interrupt && time.Since(asked) > repeatWindow:
				return context.Canceled
			}
		}
	}
}

// progress shows a line. Its start, up to the elapsed time, also leads what breakSilence shows.
func (a *app) progress(line string, seconds float64) {
	reached, _, _ := strings.Cut(line, "  "+elapsed(seconds))
	a.reached.Store(&reached)
	a.stderr.Progress(line)
}

// breakSilence shows what a command is doing, if it has not spoken for a while.
func (a *app) breakSilence(doing string, spent time.Duration) {
	reached := a.reached.Load()
	switch {
	case doing != "":
	case a.saving.Load():
		doing = "writing to the folder"
	case reached == nil:
		doing = "reading the input"
	default:
		return
	}
	line := duration(spent.Seconds()) + "  " + doing
	if reached != nil {
		line = *reached + "  " + line
	}
	a.stderr.Waiting(line)
}
