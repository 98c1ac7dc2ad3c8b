package eval

import (
	"fmt"
	"slices"
	"strings"

	"hgc/lang/ir"
	"hgc/numerics/internal/operator"
)

// SetSpace defines the coordinates. It must precede the Evaluator's use by several
// goroutines. refined says that the space is not the one that the program asks for.
func (e *Evaluator) SetSpace(c Coordinates, refined bool) { e.space, e.refined = c, refined }

// BreakSpace records an error in the space's block. Whatever needs the space then
// repeats that error instead of adding its own.
func (e *Evaluator) BreakSpace(err error) { e.spaceErr = err }

func (s *Session) needSpace(pos ir.Pos, name, remedy string) Coordinates {
	if s.spaceErr != nil {
		panic(failure{err: s.spaceErr})
	}
	if s.space == nil {
		fail(pos, remedy, "%s needs a grid, and there is none at this point", name)
	}
	return s.space
}

// coordinate returns the space's operator of that name.
func (s *Session) coordinate(pos ir.Pos, name string) operator.Operator {
	op, err := s.needSpace(pos, name, "a grid's from, to and points must be plain numbers").Operator(name)
	if err != nil {
		failWith(pos, err)
	}
	if s.mapping == nil || !slices.Contains(s.space.Names(), name) {
		return op
	}
	values := slices.Clone(op.(*operator.Diagonal).Values)
	for j, x := range values {
		values[j] = complex(s.mapping(name, real(x)), 0)
	}
	return &operator.Diagonal{Values: values}
}

// DescribePoint names the i-th of n basis states in a message.
func (s *Session) DescribePoint(n, i int) string {
	if s.space != nil && s.space.Dim() == n {
		return s.space.Point(i)
	}
	if s.surfacesIn(n) > 1 {
		return fmt.Sprintf("%s on surface %d", s.space.Point(i%s.space.Dim()), i/s.space.Dim())
	}
	return fmt.Sprintf("diagonal element %d", i)
}

func (s *Session) wave(pos ir.Pos, f value) value {
	space := s.needSpace(pos, "wave", "add a grid block, or write the state as a list such as [1, 0]")
	amplitudes, warning := space.Wave(s.onPoints(pos, "the argument of wave", f, false))
	s.warnOf(pos, warning)
	return newState(amplitudes)
}

// onPoints returns the values at the space's points of a function, of an operator that
// is a function of the coordinates, or of a number. With bySurface it may have values for each surface.
func (s *Session) onPoints(pos ir.Pos, what string, v value, bySurface bool) []complex128 {
	var coordinates []value
	for _, name := range s.needSpace(pos, what, "add a grid block").Names() {
		coordinates = append(coordinates, s.namedOperator(pos, name))
	}
	names := strings.Join(s.space.Names(), " and ")
	if f, ok := v.(*function); ok {
		if coordinates = s.argumentsOf(f, coordinates); len(coordinates) > 1 && (f.def == nil || len(f.def.Params) != len(coordinates)) {
			fail(pos, "give it both coordinates, as in f(x, y) = …", "%s must be a function of %s", what, names)
		}
		v = s.call(pos, f, coordinates...)
	}
	requireOperator(pos, what, "a function of "+names, v)
	form := shapeOf(coordinates[0])
	if surfaces := s.surfaceShape(shapeOf(v)); bySurface && surfaces != nil {
		form = s.onAllPoints(pos, surfaces)
	}
	d, ok := s.operatorOf(pos, s.operandOfShape(pos, what, v, form)).(*operator.Diagonal)
	if !ok {
		fail(pos, "", "%s must be a function of %s alone", what, names)
	}
	return d.Values
}

// argumentsOf returns the coordinates that a function of a point takes.
func (s *Session) argumentsOf(f *function, coordinates []value) []value {
	if _, ok := s.space.(Radial); ok && (f.def == nil || len(f.def.Params) == 1) {
		return coordinates[:1]
	}
	return coordinates
}

// Mapped returns a session in the same space, whose coordinates have been put through a
// function. H0 and its levels stay as they are.
func (s *Session) Mapped(f func(name string, x float64) float64) *Session {
	e := s.inSameSpace(s.program, nil)
	e.refined, e.mapping = true, f
	if h, ok := s.names.Load("H0"); ok {
		e.names.Store("H0", h)
	}
	return e.Session(s.ctx)
}

// Range returns the lowest and the highest value of a coordinate on the points.
func (e *Evaluator) Range(name string) (lo, hi float64) {
	op, _ := e.space.Operator(name) // of a name that the space has given
	return operator.Bounds(op)
}
