package formula

import (
	"slices"

	"hgc/lang/ir"
)

// A Switch is an operation whose value can jump as a knob turns.
type Switch struct {
	Pos  ir.Pos
	Name string // as in a message
	// Moves says that it depends on the variable too, so that the knob moves its edge.
	Moves bool
	step  int
}

// Switches lists those of a family.
func (f *Family) Switches() (found []Switch) {
	for i, s := range f.program.steps[:f.result+1] {
		switch name := s.name(); {
		case !f.onKnob[i]:
		case name == "step" || name == "rect" || name == "floor":
			found = append(found, Switch{s.pos, name, f.onX[i], i})
		case Not <= s.op && s.op <= Or:
			found = append(found, Switch{s.pos, "a condition", f.onX[i], i})
		}
	}
	return found
}

// Positions returns the values of some switches at x. A rect tells apart its two sides, and
// counts only an edge that a knob moves.
func (m *Member) Positions(switches []Switch, x float64) []complex128 {
	p, args := m.whole()
	rows := make([]complex128, p.Len())
	p.run(rows, args, 1, 0, 1, [][]complex128{{complex(x, 0)}})
	positions := make([]complex128, len(switches))
	for i, s := range switches {
		from, onKnob := p.steps[s.step].from, m.family.onKnob
		switch value := rows[s.step]; {
		case isNaN(value) || s.Name == "rect" && value == 1:
		case s.Name != "rect":
			positions[i] = value
		case real(rows[from[0]]) < real(rows[from[1]]):
			positions[i] = -truth(onKnob[from[0]] || onKnob[from[1]])
		default:
			positions[i] = truth(onKnob[from[0]] || onKnob[from[2]])
		}
	}
	return positions
}

// Rows returns the rows of every table that the member reads at its variable itself, where
// its derivatives jump, and whether it reads any table.
func (m *Member) Rows() (rows []float64, tabulated bool) {
	seen := map[*Table]bool{}
	for _, s := range m.steps {
		if s.constant || s.op != lookup || seen[s.table] {
			continue
		}
		if tabulated = true; unclamped(s.args[0]) == m.family.x {
			rows, seen[s.table] = append(rows, s.table.Rows()...), true
		}
	}
	slices.Sort(rows)
	return rows, tabulated
}

func unclamped(at *Node) *Node {
	for at.name() == "min" || at.name() == "max" {
		at = at.args[0]
	}
	return at
}

// ReadsAtVariable reports whether the family reads a spline knob at its variable itself.
func (f *Family) ReadsAtVariable(k *Knob) bool {
	for _, s := range f.program.steps {
		if s.op == lookup && s.table == k.Table && unclamped(s.args[0]) == f.x {
			return true
		}
	}
	return false
}

// Turns reports whether a switch depends on a knob.
func (f *Family) Turns(s Switch, k *Knob) bool {
	p, _ := Compile(f.program.steps[s.step].Node)
	return p.Uses(k.Variable)
}

// Abs returns |f|.
func Abs(pos ir.Pos, f *Node) *Node { return builder(pos).call("abs", f) }
