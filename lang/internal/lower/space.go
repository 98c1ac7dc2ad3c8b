package lower

// Each kind of space brings built-in names of its own, which a problem in another space cannot use.

import (
	"cmp"
	"slices"

	"hgc/lang/ir"
)

// A space is what the language knows of one kind of space.
type space struct {
	block string   // the kind of block that declares it
	sizes string   // that block's settings, for a message
	names []string // its built-in names
	// reserved are the names that a problem cannot define for itself, each with what it is and another name.
	reserved [][3]string
}

var (
	matrices = &space{}
	line     = &space{"grid", "from, to and points", []string{"X", "P", "P_X", "wave"}, nil}
	plane    = &space{"grid", line.sizes, []string{"X", "Y", "P_X", "P_Y", "wave"}, [][3]string{{"Y", "the second coordinate of the plane", "y"}}}
	sphere   = &space{"sphere", "radius, points and l_max", []string{"R", "Z", "P", "wave", "orbital"},
		[][3]string{{"R", "a coordinate of the sphere", "radius"}, {"Z", "a coordinate of the sphere", "charge"}}}

	namesOfSpaces = slices.Concat(line.names, plane.names, sphere.names)
)

const planeRemedy = "write grid { … } for a line, or grid X { … } and grid Y { … } for a plane"

func spaceOf(p *ir.Program) *space {
	if blocksOf(p, sphere.block) != nil {
		return sphere
	}
	return []*space{matrices, line, plane}[min(2, len(blocksOf(p, line.block)))]
}

// whyNot explains why a space lacks another's name.
func (s *space) whyNot(name string) (message, remedy string) {
	switch {
	case s == sphere:
		return "a sphere has no " + name, "its coordinates are R and Z, as in H0 = P^2/2 - 1/R and mu = Z"
	case name == "orbital":
		return "orbital needs a sphere, and the problem has none", "number the levels, as in eigenstate(0), or add a sphere block for an atom"
	case name == "R" || name == "Z":
		return name + " is not defined, and there is no sphere whose coordinate it could be", "define it, or for an atom add sphere { radius = 100; points = 300; l_max = 39 }"
	case s == plane:
		return "a plane has two momenta, so P is ambiguous", "write P_X and P_Y, as in H0 = (P_X^2 + P_Y^2)/2 + V(X, Y)"
	case !slices.Contains(line.names, name):
		return name + " is not defined, and there is no plane to which it could belong", "define it, or write grid X { … } and grid Y { … } for a plane"
	}
	return name + " needs a grid, and the problem has none", "add one, as in grid { from = -20; to = 20; points = 128 }"
}

// firstBuiltin returns the first use in an expression of one of some built-in names, or nil.
func firstBuiltin(body ir.Expr, names []string) (use *ir.Name) {
	walk(body, func(e ir.Expr) {
		if name, ok := e.(*ir.Name); ok && use == nil && name.Scope == ir.Builtin && slices.Contains(names, name.Name) {
			use = name
		}
	})
	return use
}

// checkSpaceNames reports whether an expression is free of the names that the problem's space lacks.
func (l *lowering) checkSpaceNames(body ir.Expr) bool {
	s := spaceOf(l.program)
	lacking := slices.DeleteFunc(slices.Clone(namesOfSpaces), func(name string) bool { return slices.Contains(s.names, name) })
	// R or Y says more of the space that is meant than P or X.
	telling := slices.DeleteFunc(slices.Clone(lacking), func(name string) bool { return slices.Contains(line.names, name) })
	use := cmp.Or(firstBuiltin(body, telling), firstBuiltin(body, lacking))
	if use != nil {
		message, remedy := s.whyNot(use.Name)
		l.fail(use.Pos, message, remedy)
	}
	return use == nil
}

// checkSpace checks that the blocks declare one space, which has all the names that are used
// and does not depend on itself.
func (l *lowering) checkSpace(g graph) {
	s := spaceOf(l.program)
	misfit := func(def *ir.Def) bool { return !l.checkSpaceNames(def.Body) }
	if l.lostBlock || !l.checkGridBlocks() || slices.ContainsFunc(l.dependencies(g, l.roots()), misfit) {
		return
	}
	for _, r := range s.reserved {
		if def := l.program.Defs[r[0]]; def != nil {
			l.fail(def.Pos, r[0]+" is "+r[1], "choose another name, such as "+r[2])
		}
	}
	for _, b := range blocksOf(l.program, s.block) {
		for _, def := range l.dependencies(g, b.Settings) {
			if use := firstBuiltin(def.Body, namesOfSpaces); use != nil {
				l.fail(use.Pos, "the "+s.block+"'s own settings depend on "+use.Name+", which needs the "+s.block, "give "+s.sizes+" as plain numbers")
				return
			}
		}
	}
	if absorbers := blocksOf(l.program, "absorber"); absorbers != nil && s == matrices {
		l.fail(absorbers[0].Pos, "an absorber needs a grid or a sphere, and the problem has none", "remove it; in a matrix problem, a forbidden block keeps population out of levels")
	}
}

// checkGridBlocks reports whether the grid blocks are none, one line, or the two axes of a plane.
func (l *lowering) checkGridBlocks() bool {
	grids := blocksOf(l.program, "grid")
	for _, b := range grids {
		switch spheres := blocksOf(l.program, "sphere"); {
		case spheres != nil:
			l.fail(spheres[0].Pos, "a problem has a grid or a sphere, but not both", "remove one of the two")
		case b.Label == "" && len(grids) > 1:
			l.fail(b.Pos, "there are several grid blocks, so each must name its coordinate", planeRemedy)
		case b.Label != "" && b.Label != "X" && b.Label != "Y":
			l.fail(b.Pos, "the coordinate of a grid is X or Y, but this one is "+b.Label, planeRemedy)
		case b.Label == "Y" && len(grids) == 1:
			l.fail(b.Pos, "Y is the second coordinate of a plane, and there is no grid X", planeRemedy)
		default:
			continue
		}
		return false
	}
	return true
}

// takesPoint reports whether a setting may be a function of both coordinates of a plane, and is.
func (l *lowering) takesPoint(b *ir.Block, def *ir.Def) bool {
	return b.Kind == "absorber" && len(def.Params) == 2 && spaceOf(l.program) == plane
}
