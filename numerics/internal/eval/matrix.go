package eval

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"hgc/lang/ir"
	"hgc/numerics/internal/eval/formula"
	"hgc/numerics/internal/operator"
)

// list returns the state or the matrix that [a, b, …] stands for.
func (s *Session) list(pos ir.Pos, e *ir.List, items []value) value {
	n := len(items)
	if n == 0 {
		fail(pos, "a state is written [1, 0], and a matrix [[0, 1], [1, 0]]", "this list is empty")
	}
	if !isState(items[0]) {
		amplitudes := make([]complex128, n)
		for i, item := range items {
			amplitudes[i] = number(e.Items[i].Position(), "this entry", item)
		}
		return newState(amplitudes)
	}
	rows := make([][]complex128, n)
	for i, item := range items {
		row, ok := s.giveSize(item, shape{n}).(*state)
		if !ok {
			failKind(e.Items[i].Position(), "a row of a matrix", "a list of numbers", item)
		}
		rows[i] = row.amplitudes
	}
	return s.fromRows(pos, rows, func(i int) ir.Pos { return e.Items[i].Position() })
}

// requireSquare refuses a row whose length is not the number of rows.
func requireSquare(pos ir.Pos, rows, row, length int) {
	if length != rows {
		fail(pos, "", "a matrix must be square, but this one has %d rows, and its row %d (counting from 1) has a length of %d", rows, row+1, length)
	}
}

func (s *Session) fromRows(pos ir.Pos, rows [][]complex128, placeOf func(row int) ir.Pos) *operand {
	n := len(rows)
	for i, row := range rows {
		requireSquare(placeOf(i), n, i, len(row))
	}
	s.allowDense(pos, n)
	return operandOf(pos, &operator.Dense{N: n, Values: slices.Concat(rows...)})
}

func (s *Session) diag(pos ir.Pos, args []value) value {
	if psi, ok := args[0].(*state); ok && len(args) == 1 {
		return operandOf(pos, &operator.Diagonal{Values: psi.amplitudes})
	}
	values := make([]complex128, len(args))
	for i, v := range args {
		values[i] = number(pos, fmt.Sprintf("argument %d of diag", i+1), v)
	}
	return operandOf(pos, &operator.Diagonal{Values: values})
}

// matrix returns the matrix whose elements are f(row, column).
func (s *Session) matrix(pos ir.Pos, size, elements value) value {
	written := count(pos, "the size of a matrix", size, 1)
	s.ladders.note(written, func(*ladderCalls) {})
	n, first := s.ladders.Length(written), -s.ladders.below(written)
	f, ok := elements.(*function)
	if !ok {
		fail(pos, "define element(m, n) = …, and write matrix(size, element)",
			"the second argument of matrix must be a function of the row and the column, but is %s", elements.kind())
	}
	s.allowDense(pos, n)
	d := &operator.Dense{N: n, Values: make([]complex128, n*n)}
	var p *formula.Program
	row, column := formula.Variable(), formula.Variable()
	traced := s.attempt(func() { p = s.compile(pos, s.traced(pos, "an element of a matrix", f, row, column), row, column) })
	switch {
	case traced.varying: // f needs plain numbers, as energy(m) does
		for k := range d.Values {
			v := s.call(pos, f, realScalar(float64(first+k/n)), realScalar(float64(first+k%n)))
			d.Values[k] = number(pos, "an element of a matrix", v)
		}
	case traced.err != nil:
		panic(traced)
	default:
		s.fill(pos, d, p, first)
		if s.moving == nil {
			s.noteEnds(written, p)
		}
	}
	return operandOf(pos, d)
}

// fill sets the elements of d from a formula, whose rows and columns count from first.
func (s *Session) fill(pos ir.Pos, d *operator.Dense, p *formula.Program, first int) {
	// A short formula may take its time over a large matrix.
	const shortFormula = 500
	elements := float64(len(d.Values))
	s.spend(pos, elements*max(0, p.Cost()-shortFormula))
	s.spendOnAlgebra(pos, elements*min(p.Cost(), shortFormula), "building this matrix")
	rows, columns := make([]complex128, d.N), indices(d.N)
	cmplxs.AddConst(complex(float64(first), 0), columns)
	for i := range d.N {
		for j := range rows {
			rows[j] = columns[i]
		}
		p.Eval(d.Row(i), rows, columns)
		if j := slices.IndexFunc(d.Row(i), notFinite); j >= 0 {
			failAt(p.Explain(j, rows, columns), pos, fmt.Sprintf("element (%d, %d) of the matrix is not finite", first+i, first+j))
		}
	}
}

func (s *Session) annihilate(pos ir.Pos, size value) value {
	written := count(pos, "the number of levels of annihilate", size, 1)
	s.ladders.note(written, func(c *ladderCalls) { c.annihilate = true })
	if s.ladders.below(written) > 0 {
		fail(pos, "write the ladder with matrix(n, f)", "annihilate has no levels under its first")
	}
	n := s.ladders.Length(written)
	s.allowBands(pos, n, 1)
	d := operator.Diagonals{}
	above := d.At(n, 1)
	for i := 1; i < n; i++ {
		above[i-1] = complex(math.Sqrt(float64(i)), 0)
	}
	return operandOf(pos, d.Operator(n))
}

// kron returns the product of states or of operators. The first factor's index runs slowest.
func (s *Session) kron(pos ir.Pos, args []value) value {
	var form shape
	size := 1
	for _, v := range args {
		if shapeOf(v) == nil {
			failKind(pos, "a factor of kron", "an operator", v)
		}
		if isState(v) != isState(args[0]) {
			fail(pos, "", "the factors of kron must be all states or all operators")
		}
		for _, factor := range shapeOf(v) {
			form = append(form, factor)
			if size *= max(factor, 1); size > MaxSize || len(form) > 64 {
				fail(pos, "keep fewer levels or factors", "this kron is too large: the limit is a size of %d, in 64 factors", MaxSize)
			}
		}
	}
	build := func(s *Session, form shape) value {
		var product value
		rest := form
		for _, v := range args {
			factors := len(shapeOf(v))
			if v = s.giveSize(v, rest[:factors]); product == nil {
				product = v
			} else {
				product = s.kronPair(pos, product, v, form[:len(form)-len(rest)+factors])
			}
			rest = rest[factors:]
		}
		return product
	}
	if form.size() > 0 {
		return build(s, form)
	}
	return &unsized{state: isState(args[0]), shape: form, pos: pos, make: build}
}

func (s *Session) kronPair(pos ir.Pos, x, y value, form shape) value {
	if onGrid := s.kronOnGrid(pos, x, y, form); onGrid != nil {
		return onGrid
	}
	vectors := func(u, v []complex128) []complex128 {
		s.spend(pos, elementWork*float64(len(u)*len(v)))
		w := make([]complex128, 0, len(u)*len(v))
		for _, a := range u {
			for _, b := range v {
				w = append(w, a*b)
			}
		}
		if slices.ContainsFunc(w, notFinite) {
			fail(pos, "", "this kron is not finite: its elements overflow")
		}
		return w
	}
	if psi, ok := x.(*state); ok {
		return &state{vectors(psi.amplitudes, y.(*state).amplitudes), form}
	}
	a, b := s.operatorOf(pos, x.(*operand)), s.operatorOf(pos, y.(*operand))
	if da, ok := a.(*operator.Diagonal); ok {
		if db, ok := b.(*operator.Diagonal); ok {
			return operandOf(pos, &operator.Diagonal{Values: vectors(da.Values, db.Values)}).withShape(form)
		}
	}
	n := form.size()
	if diagonals := countDiagonals(a) * countDiagonals(b); operator.WorthBands(n, diagonals) {
		s.allowBands(pos, n, diagonals)
		product := operator.DiagonalsOf(a).Kron(a.Dim(), operator.DiagonalsOf(b), b.Dim())
		s.checkFinite(pos, "this kron", product)
		return operandOf(pos, product).withShape(form)
	}
	s.allowDense(pos, n)
	left, right := s.matrixOf(pos, a), s.matrixOf(pos, b)
	values := make([]complex128, 0, n*n)
	for i := range n {
		for _, u := range left.Row(i / right.N) {
			for _, v := range right.Row(i % right.N) {
				values = append(values, u*v)
			}
		}
	}
	return operandOf(pos, &operator.Dense{N: n, Values: values}).withShape(form)
}
