// Package script refuses every script, until the interpreter takes its place.
package script

import (
	"context"
	"io"
	"time"

	"hgc/lang/ir"
	"hgc/runtime/hook"
)

type (
	Hook     int
	Program  struct{}
	Instance struct{}
)

const (
	Start Hook = iota
	Step
	Reject
	Converged
)

func Load(file, _ string) (*Program, ir.Diagnostics) {
	return nil, ir.Diagnostics{{Pos: ir.Pos{File: file}, Message: "this build cannot run scripts"}}
}
func (*Program) Start(io.Writer, time.Duration) (*Instance, error)       { return nil, nil }
func (*Program) Has(Hook) bool                                           { return false }
func (*Instance) Call(context.Context, Hook, *hook.Run, hook.Host) error { return nil }
