package inputs

import (
	"os"
	"slices"
	"strings"
	"sync"

	"hgc/lang/ir"
	"hgc/numerics"
	"hgc/runtime/internal/table"
)

// tableCache holds the parsed tables, since a problem is evaluated again for each
// check, each change by a script and each point of a sweep.
type tableCache struct {
	mu     sync.Mutex
	parsed map[tableKey]*parsed
}

type tableKey struct {
	path    string
	matrix  bool
	column  numerics.Column
	options string
}

type parsed struct {
	samples numerics.Samples
	rows    [][]complex128 // of a matrix
	diags   ir.Diagnostics
}

func newTableCache() *tableCache { return &tableCache{parsed: map[tableKey]*parsed{}} }

// Data serves the tables and matrices of a Set to package numerics.
type Data struct {
	Set *Set
	// Warn takes the warnings about a file, each time that it is asked for.
	Warn func(ir.Diagnostics)
}

var _ numerics.OptionData = Data{}

// Table returns the first column of a file and one other.
func (d Data) Table(at ir.Pos, path string, column numerics.Column) ([]float64, []complex128, error) {
	s, err := d.TableWith(at, path, column, nil)
	return s.X, s.Y, err
}

// TableWith is Table with the options of the call.
func (d Data) TableWith(at ir.Pos, path string, column numerics.Column, options []string) (numerics.Samples, error) {
	p, err := d.parse(at, tableKey{path: Beside(at.File, path), column: column}, options)
	if err != nil {
		return numerics.Samples{}, err
	}
	s := p.samples
	s.X, s.Y = slices.Clone(s.X), slices.Clone(s.Y)
	return s, nil
}

// Matrix returns the rows of a file.
func (d Data) Matrix(at ir.Pos, path string) ([][]complex128, error) {
	return d.MatrixWith(at, path, nil)
}

// MatrixWith is Matrix with the options of the call.
func (d Data) MatrixWith(at ir.Pos, path string, options []string) ([][]complex128, error) {
	p, err := d.parse(at, tableKey{path: Beside(at.File, path), matrix: true}, options)
	if err != nil {
		return nil, err
	}
	rows := make([][]complex128, len(p.rows))
	for i, row := range p.rows {
		rows[i] = slices.Clone(row)
	}
	return rows, nil
}

func (d Data) parse(at ir.Pos, k tableKey, options []string) (*parsed, error) {
	k.options = strings.Join(options, "\n")
	raw, err := d.Set.Read(k.path, table.MaxBytes)
	if err != nil {
		return nil, Missing(at, k.path, err)
	}
	t := d.Set.tables
	t.mu.Lock()
	p := t.parsed[k]
	if p == nil {
		p = &parsed{}
		if k.matrix {
			p.rows, p.diags = table.Matrix(k.path, raw, options...)
		} else {
			p.samples, p.diags = table.Function(k.path, raw, k.column, options...)
		}
		t.parsed[k] = p
	}
	t.mu.Unlock()
	if err := p.diags.Err(); err != nil {
		diags := slices.Clone(p.diags)
		if diags[0].Pos.File == "" { // a mistake in the options, and not in the file
			diags[0].Pos = at
		}
		return nil, diags
	}
	d.Warn(p.diags)
	return p, nil
}

// Missing is the error for a file that is named at a place and cannot be read.
func Missing(at ir.Pos, path string, err error) ir.Diagnostic {
	d := ir.Diagnostic{Pos: at, Message: "the file " + path + " " + Unreadable(err)}
	if os.IsNotExist(err) && at.Line > 0 {
		d.Remedy = "a path is relative to the folder of the file that names it"
	}
	return d
}

// Gather reads every file that a string in the program's definitions names. The
// problem has read those that it needs, but a script may ask for a definition that
// the problem does not use.
func (s *Set) Gather(p *ir.Program) {
	var visit func(ir.Expr)
	visit = func(e ir.Expr) {
		if text, ok := e.(*ir.String); ok {
			path := Beside(text.File, text.Value)
			if info, err := os.Stat(path); err != nil || info.Mode().IsRegular() {
				_, _ = s.Read(path, table.MaxBytes) // the string may be a column's name
			}
		}
		for _, part := range ir.Parts(e) {
			visit(part)
		}
	}
	for _, def := range p.Defs {
		visit(def.Body)
	}
}
