package ir

import "slices"

// Dependents returns some top-level names, and all whose values depend on them.
// What uses level, eigenstate or energy depends on H0.
func (p *Program) Dependents(names ...string) map[string]bool {
	users := map[string][]string{}
	for _, def := range p.Defs {
		eachName(def.Body, func(n *Name) {
			if n.Scope == Global {
				users[n.Name] = append(users[n.Name], def.Name)
			} else if n.Scope == Builtin && slices.Contains(LevelNames, n.Name) {
				users["H0"] = append(users["H0"], def.Name)
			}
		})
	}
	found := map[string]bool{}
	for queue := slices.Clone(names); len(queue) > 0; queue = queue[1:] {
		if name := queue[0]; !found[name] {
			found[name] = true
			queue = append(queue, users[name]...)
		}
	}
	return found
}

// LevelNames are the built-in names that come from the eigenstates of H0.
var LevelNames = []string{"level", "eigenstate", "energy", "orbital"}

// Parts returns the expressions that e is directly made of. The caller must not change them.
func Parts(e Expr) []Expr {
	switch e := e.(type) {
	case *Unary:
		return []Expr{e.X}
	case *Binary:
		return []Expr{e.X, e.Y}
	case *Call:
		return append([]Expr{e.Func}, e.Args...)
	case *List:
		return e.Items
	}
	return nil
}

func eachName(e Expr, visit func(*Name)) {
	if name, ok := e.(*Name); ok {
		visit(name)
	}
	for _, part := range Parts(e) {
		eachName(part, visit)
	}
}

// Uses reports whether an expression names one of some Dependents.
func Uses(e Expr, dependents map[string]bool) (uses bool) {
	eachName(e, func(n *Name) {
		uses = uses || n.Scope == Global && dependents[n.Name] ||
			n.Scope == Builtin && dependents["H0"] && slices.Contains(LevelNames, n.Name)
	})
	return uses
}
