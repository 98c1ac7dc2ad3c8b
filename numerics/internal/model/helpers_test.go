package model

import (
	"context"
	"fmt"
	"io/fs"
	"maps"
	"math/cmplx"
	"slices"
	"testing"

	"hgc/lang"
	"hgc/lang/ir"
	"hgc/numerics/internal/control"
	"hgc/numerics/internal/term"
	"hgc/stdlib"
)

// files stands in for the data files. The table "cubic" is x³ − x from −4 to 4, and has
// a column "wave" of exp(ix).
type files struct{}

func (files) Table(_ ir.Pos, path string, column Column) (x []float64, y []complex128, err error) {
	if path != "cubic" {
		return nil, nil, fmt.Errorf("cannot read %s", path)
	}
	for i := range 81 {
		at := float64(i)/10 - 4
		value := complex(at*at*at-at, 0)
		if column.Name == "wave" || column.Index == 2 {
			value = cmplx.Rect(1, at)
		}
		x, y = append(x, at), append(y, value)
	}
	return x, y, nil
}

func (files) Matrix(_ ir.Pos, path string) ([][]complex128, error) {
	switch path {
	case "square":
		return [][]complex128{{1, 2i}, {-2i, 3}}, nil
	case "oblong":
		return [][]complex128{{1, 2, 3}, {4, 5, 6}}, nil
	}
	return nil, fmt.Errorf("cannot read %s", path)
}

func lower(text string, sets ...string) (*ir.Program, ir.Diagnostics) {
	source, diags := lang.Parse("p.hgc", func(path string) ([]byte, error) {
		if path != "p.hgc" {
			return nil, fs.ErrNotExist
		}
		return []byte(text), nil
	})
	if diags.Err() != nil {
		return nil, diags
	}
	return source.Lower(sets)
}

func program(t testing.TB, text string, sets ...string) *ir.Program {
	t.Helper()
	p, diags := lower(text, sets...)
	if p == nil {
		t.Fatalf("%v\nin\n%s", diags, text)
	}
	return p
}

// tryRefined builds a program in the refinement of that name, or as written if it has none.
func tryRefined(ctx context.Context, program *ir.Program, name string) (*Problem, ir.Diagnostics) {
	p, diags := Build(ctx, program, files{}, Variation{}, nil)
	if p == nil {
		return nil, diags
	}
	for _, r := range p.Space.Refinements() {
		if r.Name == name && r.Space != nil {
			return p.Vary(ctx, Variation{Space: r.Space})
		}
	}
	return p, diags
}

func buildRefined(t testing.TB, refinement string, text string, sets ...string) *Problem {
	t.Helper()
	p, diags := tryRefined(context.Background(), program(t, text, sets...), refinement)
	if p == nil {
		t.Fatalf("%v\nin\n%s", diags, text)
	}
	return p
}

func build(t testing.TB, text string, sets ...string) *Problem {
	t.Helper()
	return buildRefined(t, "", text, sets...)
}

func example(t testing.TB, name string) string {
	for _, e := range stdlib.Examples() {
		if e.Name == name {
			return e.Source
		}
	}
	t.Fatalf("no example %s", name)
	return ""
}

func bandAt(p *Problem, i int) *control.Band { return maps.Collect(p.Controls.Bands())[i] }

// termAt returns the i-th term of a type.
func termAt[T term.Term](p *Problem, i int) T {
	var found []T
	for _, b := range p.Terms {
		if t, ok := b.Term.(T); ok {
			found = append(found, t)
		}
	}
	return found[i]
}

// blockOf returns the i-th block of a kind.
func blockOf(p *Problem, kind string, i int) term.Block {
	return slices.DeleteFunc(p.Blocks(), func(b term.Block) bool { return b.Kind != kind })[i]
}
