package control_test

import (
	"io/fs"
	"math"
	"strings"
	"testing"

	"hgc/lang"
	"hgc/lang/ir"
	"hgc/numerics/internal/control"
	"hgc/numerics/internal/model"
)

// levels is the system of most tests. Its bins are π/100 apart.
const levels = "H0 = diag(0, 1)\nmu = sigma_x\nT = 100\nfinal { state = basis(1) }\n"

// tables stands in for the data files, each of which is a function over a range.
type tables map[string]struct {
	from, to float64
	f        func(x float64) float64
}

func (all tables) Table(_ ir.Pos, path string, _ model.Column) (x []float64, y []complex128, err error) {
	table := all[path]
	for i := range 201 {
		at := table.from + (table.to-table.from)*float64(i)/200
		x, y = append(x, at), append(y, complex(table.f(at), 0))
	}
	return x, y, nil
}

func (tables) Matrix(ir.Pos, string) ([][]complex128, error) { return nil, fs.ErrNotExist }

func bell(centre float64) func(float64) float64 {
	return func(x float64) float64 { return math.Exp(-(x - centre) * (x - centre) / 0.02) }
}

var files = tables{
	"red":        {0.4, 1.6, bell(1)},
	"blue":       {2.4, 3.6, bell(3)},
	"middle":     {0.9, 1.1, math.Sin},
	"wavelength": {13000, 17000, math.Sqrt},
}

func lower(text string) (*ir.Program, ir.Diagnostics) {
	source, notes := lang.Parse("p.hgc", func(string) ([]byte, error) { return []byte(text), nil })
	if notes.Err() != nil {
		return nil, notes
	}
	return source.Lower(nil)
}

// read returns a problem's controls with their guess, or nil, and all that is said of them.
func read(t *testing.T, text string) (*control.Set, control.Unknowns, ir.Diagnostics) {
	t.Helper()
	program, notes := lower(text)
	if program == nil {
		return nil, nil, notes
	}
	p, notes := model.Build(t.Context(), program, files, model.Variation{}, nil)
	if p == nil {
		return nil, nil, notes
	}
	guess, more := p.Controls.Guess()
	return &p.Controls, guess, append(notes, more...)
}

func build(t *testing.T, text string) (*control.Set, control.Unknowns) {
	t.Helper()
	s, guess, notes := read(t, text)
	if notes.Err() != nil {
		t.Fatalf("%v\nin\n%s", notes, text)
	}
	return s, guess
}

// checkNotes compares what is said of some problems with a phrase for each. An empty one stands for silence.
func checkNotes(t *testing.T, system string, cases map[string]string) {
	t.Helper()
	for text, want := range cases {
		_, _, notes := read(t, system+text)
		if want == "" && len(notes) > 0 || want != "" && (len(notes) == 0 || !strings.Contains(notes.Error(), want)) {
			t.Errorf("%s\ngives %q, and should give %q", text, notes, want)
		}
	}
}
