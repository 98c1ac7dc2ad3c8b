package ir

import (
	"fmt"
	"slices"
	"strings"
)

// A Pos is a place in a file. Line and Column count from 1, the column in
// characters; either is 0 where it is not known.
type Pos struct {
	File         string
	Line, Column int
}

// Position returns p, which makes every node that embeds a Pos an Expr.
func (p Pos) Position() Pos { return p }

func (p Pos) String() string {
	switch {
	case p.Line == 0:
		return p.File
	case p.Column == 0:
		return fmt.Sprintf("%s:%d", p.File, p.Line)
	}
	return fmt.Sprintf("%s:%d:%d", p.File, p.Line, p.Column)
}

// A Diagnostic is an error or a warning about a user's input.
type Diagnostic struct {
	Pos     Pos
	Warning bool
	Message string // the cause
	Remedy  string // what to do about it; may be empty
}

// Error gives the diagnostic on one line.
func (d Diagnostic) Error() string {
	text := d.Message
	if d.Remedy != "" {
		text += "; " + d.Remedy
	}
	if place := d.Pos.String(); place != "" {
		return place + ": " + text
	}
	return text
}

// Diagnostics is a list of errors and warnings.
type Diagnostics []Diagnostic

// Error gives one line for each diagnostic.
func (ds Diagnostics) Error() string {
	lines := make([]string, len(ds))
	for i, d := range ds {
		lines[i] = d.Error()
	}
	return strings.Join(lines, "\n")
}

// Err returns ds if it holds an error, and nil if it holds warnings at most.
func (ds Diagnostics) Err() error {
	if slices.ContainsFunc(ds, func(d Diagnostic) bool { return !d.Warning }) {
		return ds
	}
	return nil
}
