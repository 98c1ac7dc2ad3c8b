package cli

import (
	"context"
	"errors"
	"slices"

	"hgc/runtime"
)

// A failure is what --json prints for a command that has ended without a result.
type failure struct {
	Status runtime.Status `json:"status"`
	Reason string         `json:"reason"`
	Errors []inputError   `json:"errors"`
}

// An inputError has no line and column if it is about a whole file.
type inputError struct {
	File    string `json:"file,omitempty"`
	Line    int    `json:"line,omitempty"`
	Column  int    `json:"column,omitempty"`
	Message string `json:"message"`
	Hint    string `json:"hint,omitempty"`
}

// asksForJSON looks at the arguments themselves, since they may not have been understood.
func asksForJSON(args []string) bool {
	if end := slices.Index(args, "--"); end >= 0 {
		args = args[:end]
	}
	return slices.Contains(args, "--json") || slices.Contains(args, "--json=true")
}

func failureOf(err error) failure {
	f := failure{Status: runtime.Failed, Reason: err.Error(), Errors: []inputError{}}
	if errors.Is(err, context.Canceled) {
		f.Status, f.Reason = runtime.Interrupted, "it was interrupted before it had a result"
		return f
	}
	messages, _ := errors.AsType[runtime.Messages](err)
	for _, m := range messages {
		if !m.Warning {
			f.Errors = append(f.Errors, inputError{m.Pos.File, m.Pos.Line, m.Pos.Column, m.Message, m.Remedy})
		}
	}
	if len(f.Errors) == 0 {
		f.Errors = append(f.Errors, inputError{Message: err.Error()})
	}
	return f
}
