package eval

// derivative(expression, x) evaluates the expression once more, with x replaced by a dual:
// a value that carries its slope along. Each operation then applies its own rule of
// differentiation, so the result is exact, and products of operators keep their order.
//
// Derivatives nest. Each has a tag of its own, and a dual holds only duals of lower tags.

import (
	"slices"

	"hgc/lang/ir"
	"hgc/numerics/internal/eval/formula"
	"hgc/stdlib"
)

// A dual is a value and its derivative. It never leaves the derivative that has its tag.
type dual struct {
	value
	slope value
	tag   int
}

// A direction is a coordinate by which an expression is being differentiated.
type direction struct {
	coordinate string
	tag        int
	names      map[string]value // the top-level names, as duals where they depend on it
}

// split returns the value of v and its slope, which is nil if v has no such tag.
func split(v value, tag int) (plain, slope value) {
	if d, ok := v.(*dual); ok && d.tag == tag {
		return d.value, d.slope
	}
	return v, nil
}

// splitAll splits values by their highest tag, which is 0 if none is a dual.
func splitAll(args []value) (values, slopes []value, tag int) {
	for _, v := range args {
		if d, ok := v.(*dual); ok {
			tag = max(tag, d.tag)
		}
	}
	if tag > 0 {
		values, slopes = make([]value, len(args)), make([]value, len(args))
		for i, v := range args {
			values[i], slopes[i] = split(v, tag)
		}
	}
	return values, slopes, tag
}

func withoutSlopes(v value) value {
	for d, ok := v.(*dual); ok; d, ok = v.(*dual) {
		v = d.value
	}
	return v
}

func (s *Session) times(pos ir.Pos, x, y value) value {
	return s.operate(pos, binaryOperations["*"], x, y)
}

// plus takes nil for 0.
func (s *Session) plus(pos ir.Pos, x, y value) value {
	switch {
	case x == nil:
		return y
	case y == nil:
		return x
	}
	return s.operate(pos, binaryOperations["+"], x, y)
}

// derivativeCall evaluates derivative(f, x) or derivative(expression, x).
func (s *Session) derivativeCall(pos ir.Pos, expression, by ir.Expr, f frame) value {
	v := s.evaluate(expression, f)
	if _, ok := v.(*function); ok {
		return s.derivative(pos, v, s.evaluate(by, f))
	}
	requireOperator(pos, "the first argument of derivative", "a function, a number or an operator", v)
	var slope value
	if n, ok := by.(*ir.Name); ok && n.Scope == ir.Parameter {
		if slope = s.byParameter(expression, n, f); slope == nil {
			s.warn(pos, "use the parameter in the first argument, or differentiate by a coordinate such as X",
				"this derivative is 0, since the expression does not depend on %s", n.Name)
		}
	} else {
		slope = s.byCoordinate(pos, expression, s.coordinateName(pos, by), f)
	}
	if slope == nil {
		slope = realScalar(0)
	}
	return s.sizedLike(pos, slope, v)
}

// coordinateName returns the coordinate or momentum that e names, perhaps through definitions.
func (s *Session) coordinateName(pos ir.Pos, e ir.Expr) string {
	for n, ok := e.(*ir.Name); ok; n, ok = e.(*ir.Name) {
		if n.Scope == ir.Builtin && isCoordinate(n.Name) {
			s.namedOperator(pos, n.Name) // which the space may lack
			return n.Name
		}
		if n.Scope != ir.Global || len(s.program.Defs[n.Name].Params) > 0 {
			break
		}
		e = s.program.Defs[n.Name].Body
	}
	fail(pos, "write derivative(V(X), X), or define V(x) = … and write derivative(V, a) for its slope at a",
		"an expression can be differentiated only by a coordinate, a momentum, or a parameter of the function that it stands in")
	return ""
}

func isCoordinate(name string) bool {
	return stdlib.Lookup(name).Kind == stdlib.Operator && !slices.Contains([]string{"I", "level", "sigma_x", "sigma_y", "sigma_z"}, name)
}

func (s *Session) byParameter(expression ir.Expr, parameter *ir.Name, f frame) value {
	s.tags++
	tag := s.tags
	f.args = slices.Clone(f.args)
	x := s.name(parameter.Pos, parameter, f)
	requireOperator(parameter.Pos, "the second argument of derivative", "a number or an operator", x)
	f.args[parameter.Index] = &dual{x, realScalar(1), tag}
	_, slope := split(s.evaluate(expression, f), tag)
	return slope
}

func (s *Session) byCoordinate(pos ir.Pos, expression ir.Expr, name string, f frame) value {
	slope := s.partial(expression, name, f)
	polar, ok := s.space.(Radial)
	if !ok {
		return slope
	}
	radius, height := polar.Polar()
	other := map[string]string{radius: height, height: radius}[name]
	if other == "" {
		return slope
	}
	if indirect := s.partial(expression, other, f); indirect != nil {
		cosine := s.operate(pos, binaryOperations["/"], s.libraryOperator(pos, height), s.libraryOperator(pos, radius))
		slope = s.plus(pos, slope, s.times(pos, indirect, cosine))
	}
	return slope
}

// partial differentiates by one coordinate while the others stay fixed. It returns nil for 0.
func (s *Session) partial(expression ir.Expr, coordinate string, f frame) value {
	s.tags++
	tag, outer := s.tags, s.directions
	s.directions = append(slices.Clip(outer), direction{coordinate, tag, map[string]value{}})
	defer func() { s.directions = outer }()
	// The arguments have been evaluated without their slopes, so only a coordinate can be
	// given one now. Any other operator becomes nil, which is an error if it is used.
	f.args = slices.Clone(f.args)
	for i, v := range f.args {
		if v == nil || v.kind() != "an operator" {
			continue
		}
		f.args[i] = nil
		for _, name := range s.space.Names() {
			if withoutSlopes(v) == s.namedOperator(expression.Position(), name) {
				if f.args[i] = v; name == coordinate {
					f.args[i] = &dual{v, realScalar(1), tag}
				}
			}
		}
	}
	_, slope := split(s.evaluate(expression, f), tag)
	return slope
}

// libraryOperator is namedOperator with the slopes of the derivatives that are under way.
func (s *Session) libraryOperator(pos ir.Pos, name string) value {
	v := s.namedOperator(pos, name)
	for _, d := range s.directions {
		if d.coordinate == name {
			v = &dual{v, realScalar(1), d.tag}
		}
	}
	return v
}

// globalWithSlopes is global with the slopes of the derivatives that are under way.
func (s *Session) globalWithSlopes(pos ir.Pos, name string) value {
	v := s.global(pos, name)
	if _, isRow := v.(*row); len(s.directions) == 0 || shapeOf(v) == nil && !isRow {
		return v
	}
	names := s.directions[len(s.directions)-1].names
	if names[name] == nil {
		names[name] = v
		if d, ok := s.definition(s.program.Defs[name]).(*dual); ok {
			names[name] = d
		}
	}
	return names[name]
}

// operateOnDuals applies an operation, and its rule of differentiation.
func (s *Session) operateOnDuals(pos ir.Pos, o operation, values, slopes []value, tag int) value {
	result := s.operate(pos, o, values...)
	x, y := values[0], values[len(values)-1]
	var slope value
	switch power, isPower := wholePower(o, values, slopes); {
	case o.op == formula.Add:
		slope = s.plus(pos, slopes[0], slopes[1])
	case o.op == formula.Neg:
		slope = s.operate(pos, o, slopes[0])
	case o.op == formula.Sub:
		if slope = slopes[0]; slopes[1] != nil {
			slope = s.plus(pos, slope, s.operate(pos, unaryOperations["-"], slopes[1]))
		}
	case commute(values, slopes) && (o.op != formula.Mul || !slices.ContainsFunc(values, isUnsized)):
		slope = s.chainRule(pos, o, values, slopes)
	case o.op == formula.Mul:
		slope = s.productRule(pos, values, slopes, func(v []value) value { return s.times(pos, v[0], v[1]) })
	case o.op == formula.Div:
		if slopes[1] != nil {
			y = &dual{y, slopes[1], tag}
		}
		if slopes[0] != nil {
			x = &dual{x, slopes[0], tag}
		}
		if c, ok := x.(scalar); ok && c.Node == one.Node {
			failNotCommuting(pos, o)
		}
		return s.times(pos, x, s.operate(pos, o, one, y))
	case isPower && power > 1:
		d := &dual{x, slopes[0], tag}
		half := s.operate(pos, o, d, realScalar(float64(power/2)))
		if square := s.times(pos, half, half); power%2 == 1 {
			_, slope = split(s.times(pos, square, d), tag)
		} else {
			_, slope = split(square, tag)
		}
	case isPower && power == 1:
		slope = slopes[0]
	case isPower:
		return result
	default:
		failNotCommuting(pos, o)
	}
	return &dual{result, slope, tag}
}

var one = realScalar(1)

func failNotCommuting(pos ir.Pos, o operation) {
	fail(pos, "differentiate the functions of the coordinates first, and then multiply them by matrices or momenta",
		"%s cannot be differentiated here, since its argument may not commute with its own derivative", o.name)
}

// wholePower returns k if the operation is x^k for a constant whole k ≥ 0.
func wholePower(o operation, values, slopes []value) (int, bool) {
	if o.op != formula.Pow || slopes[1] != nil {
		return 0, false
	}
	exponent, ok := values[1].(scalar)
	if !ok || !isPolynomial(o, []value{one, exponent}) {
		return 0, false
	}
	k, _ := exponent.Constant()
	return int(real(k)), true
}

// commute reports whether all the values and slopes are numbers or functions of one operator.
func commute(values, slopes []value) bool {
	var all []value
	var add func(v value)
	add = func(v value) {
		if d, ok := v.(*dual); ok {
			add(d.value)
			add(d.slope)
		} else if v != nil {
			all = append(all, v)
		}
	}
	for i := range values {
		add(values[i])
		add(slopes[i])
	}
	_, ok := commonBase(all)
	return ok && !slices.ContainsFunc(all, isState)
}

// chainRule returns the slope of an operation whose arguments commute.
func (s *Session) chainRule(pos ir.Pos, o operation, values, slopes []value) value {
	rule, args := operation{name: o.name}, slices.Clone(values)
	moved := make([]*formula.Node, len(values))
	for i := range values {
		moved[i] = formula.Variable()
		rule.variables = append(rule.variables, moved[i])
	}
	rates := map[*formula.Node]*formula.Node{}
	for i, slope := range slopes {
		if slope != nil {
			rates[moved[i]] = formula.Variable()
			rule.variables, args = append(rule.variables, rates[moved[i]]), append(args, slope)
		}
	}
	s.spend(pos, 8*stepWork)
	rule.formula = formula.DeriveAlong(o.node(pos, moved), rates)
	return s.operate(pos, rule, args...)
}

// productRule returns the slope of a function that is linear in each of its arguments.
func (s *Session) productRule(pos ir.Pos, values, slopes []value, f func([]value) value) (sum value) {
	for i, slope := range slopes {
		if slope != nil {
			args := slices.Clone(values)
			args[i] = s.sizedLike(pos, slope, values[i])
			sum = s.plus(pos, sum, f(args))
		}
	}
	return sum
}

// sizedLike turns the slope of an operator into an operator, if it is a number. nil is 0.
func (s *Session) sizedLike(pos ir.Pos, slope, v value) value {
	if r, ok := withoutSlopes(v).(*row); ok && slope == nil {
		return newState(make([]complex128, len(r.entries)))
	}
	if slope == nil {
		return s.times(pos, realScalar(0), withoutSlopes(v))
	}
	if shape := shapeOf(withoutSlopes(v)); shape != nil && slope.kind() == "a number" {
		unit := s.namedOperator(pos, "I")
		if shape.size() > 0 {
			unit = s.giveSize(unit, shape)
		}
		return s.times(pos, slope, unit)
	}
	return slope
}

// linear applies a function that is linear in all its arguments together, such as a list.
func (s *Session) linear(pos ir.Pos, args []value, f func([]value) value) value {
	values, slopes, tag := splitAll(args)
	if tag == 0 {
		return f(args)
	}
	for i := range slopes {
		slopes[i] = s.sizedLike(pos, slopes[i], values[i])
	}
	return &dual{s.linear(pos, values, f), s.linear(pos, slopes, f), tag}
}

// specialOfDuals calls a special function of the library on arguments that may be duals.
func (s *Session) specialOfDuals(pos ir.Pos, name string, args []value) value {
	values, slopes, tag := splitAll(args)
	switch {
	case name == "where" || name == "commutator" || name == "derivative" || name == "matrix" && tag == 0:
		return s.special(pos, name, args)
	case tag == 0:
		directions := s.directions
		s.directions = nil // what wave(f) makes is a constant
		defer func() { s.directions = directions }()
		return s.special(pos, name, args)
	case name == "dagger" || name == "diag":
		return s.linear(pos, args, func(v []value) value { return s.special(pos, name, v) })
	case name == "kron":
		kron := func(v []value) value { return s.specialOfDuals(pos, name, v) }
		return &dual{kron(values), s.productRule(pos, values, slopes, kron), tag}
	}
	fail(pos, "take the derivative inside it", "%s cannot be differentiated", name)
	return nil
}

func isUnsized(v value) bool {
	_, ok := withoutSlopes(v).(*unsized)
	return ok
}
