// Package cli is the hgc command: its flags, what it prints, and its exit status.
// Each command is a struct whose tags kong reads, with a Help and a run method.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"sync/atomic"
	"syscall"

	"hgc/cmd/hgc/internal/terminal"
	"hgc/lang"
	"hgc/runtime"
)

// A Process holds the streams, environment and signals of one call of the command.
type Process struct {
	Stdin          io.Reader
	Stdout, Stderr io.Writer
	Getenv         func(string) string
	// Signals brings the requests to stop. It may be nil.
	Signals <-chan os.Signal
}

// An exit is the status of an error that has been printed already.
type exit int

// The exit statuses other than 0.
const (
	exitFailed      exit = 1
	exitUsage       exit = 2
	exitUnverified  exit = 3
	exitInterrupted exit = 130
)

func (e exit) Error() string { return fmt.Sprintf("exit status %d", int(e)) }

// A usageError is a command line that cannot be obeyed.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// A command is one of hgc's verbs, with its arguments filled in.
type command interface {
	run(ctx context.Context, a *app) error
}

// An app is what every command works with.
type app struct {
	stdin          io.Reader
	stdout, stderr *terminal.Stream
	getenv         func(string) string
	// sbatch holds the arguments after the -- of a command with --slurm.
	sbatch []string
	// saving is set once there is a folder, which must be saved before the command stops.
	saving atomic.Bool
	// reached is how far the command had come when it last spoke, or nil.
	reached atomic.Pointer[string]
}

// Main runs the command line args, and returns the exit status.
func Main(args []string, p Process) int {
	a := &app{stdin: p.Stdin, stdout: terminal.New(p.Stdout, p.Getenv), stderr: terminal.New(p.Stderr, p.Getenv), getenv: p.Getenv}
	cmd, name, err := a.parse(args)
	if cmd != nil {
		err = a.supervise(cmd, p.Signals)
	}
	if err == nil && a.stdout.Err() != nil && !errors.Is(a.stdout.Err(), syscall.EPIPE) {
		err = fmt.Errorf("the output could not be written: %w", a.stdout.Err())
	}
	if err != nil && a.stdout.Silent() && asksForJSON(args) {
		_ = a.printJSON(failureOf(err)) // which holds only text and whole numbers
	}
	return int(a.reportError(err, name))
}

// reportError prints what went wrong in the named command, and returns the exit status.
func (a *app) reportError(err error, name string) exit {
	a.stderr.Clear()
	var status exit
	var messages runtime.Messages
	switch {
	case err == nil:
		return 0
	case errors.As(err, &status):
		return status
	case errors.Is(err, context.Canceled):
		fmt.Fprintln(a.stderr, "Interrupted.")
		return exitInterrupted
	case errors.As(err, &usageError{}):
		a.printError(err)
		fmt.Fprintf(a.stderr, "Run \"%s --help\" for the usage.\n", name)
		return exitUsage
	case errors.As(err, &messages):
		for _, m := range messages {
			a.show(m)
		}
	default:
		a.printError(err)
	}
	return exitFailed
}

func (a *app) printError(err error) {
	a.stderr.Styled(a.stderr.Paint(terminal.Red, "error:") + " " + terminal.Clean(err.Error()) + "\n")
}

// show prints an error or a warning with its source line.
func (a *app) show(m runtime.Message) {
	d := m.Diagnostic
	d.Pos.File, d.Message, d.Remedy = terminal.Clean(d.Pos.File), terminal.Clean(d.Message), terminal.Clean(d.Remedy)
	a.stderr.Styled(lang.Render(d, terminal.Clean(m.Text), a.stderr.Colour()))
}
