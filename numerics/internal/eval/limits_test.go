package eval

// What expressions mean is tested from their text, through package model.

import (
	"strings"
	"testing"

	"hgc/lang/ir"
	"hgc/numerics/internal/operator"
)

func TestPendingMatricesCountAgainstMemory(t *testing.T) {
	const size = 64
	matrix := func() ir.Expr {
		return &ir.Call{Func: &ir.Name{Name: "annihilate", Scope: ir.Builtin}, Args: []ir.Expr{&ir.Number{Value: size}}}
	}
	// A sum from the left drops each term before the next; one from the right holds them all.
	left, right := matrix(), matrix()
	for range 20 {
		left, right = &ir.Binary{Op: "+", X: left, Y: matrix()}, &ir.Binary{Op: "+", X: matrix(), Y: right}
	}
	evaluate := func(e ir.Expr) error {
		s := New(new(ir.Program), nil, nil).Session(t.Context())
		s.kept = maxBytes - 10*16*size*size
		return s.attempt(func() { s.evaluate(e, frame{}) }).err
	}
	if err := evaluate(left); err != nil {
		t.Error(err)
	}
	if err := evaluate(right); err == nil || !strings.Contains(err.Error(), "too much memory") {
		t.Errorf("got %v", err)
	}
}

func TestTheCacheDropsWhatIsUnusedForLongest(t *testing.T) {
	var cache Cache
	computed := func(id int) (fresh bool) {
		cached(&cache, func() key { return operator.FingerprintOf(id, operator.Identity(1)) }, func() (int, int) {
			fresh = true
			return id, cacheBytes / 2
		})
		return fresh
	}
	for step, c := range []struct {
		id    int
		fresh bool
	}{{1, true}, {2, true}, {1, false}, {3, true}, {1, false}, {2, true}} {
		if got := computed(c.id); got != c.fresh {
			t.Errorf("step %d: computed is %v", step, got)
		}
	}
}
