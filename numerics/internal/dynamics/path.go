package dynamics

import (
	"fmt"
	"slices"

	"hgc/numerics/internal/kernel"
	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/propagate"
)

// A path is one first state under one member's equation.
type path struct {
	*Member
	equation
	member int
	start  start
	// mixture is set if the path stands for several members that differ only in their first ket.
	mixture []Member
	// weight is its part in the mean of all signals but a fidelity.
	weight float64
	// probes are the member's, with the path's own part of a fidelity.
	probes []Probe
	// system is the same for paths with the same equation and the same probes throughout.
	system string
}

// An equation is all that depends on the kind of a path's state x: a ket, or a density matrix.
type equation interface {
	// size is the length of x.
	size() int
	// holdsMixtures reports whether one x can stand for several first kets.
	holdsMixtures() bool
	// show puts x into a State.
	show(s *State, x []complex128)
	// alone chooses how x is propagated by itself, and sideBySide how several small ones are.
	alone(sys propagate.Open) propagate.Scheme
	sideBySide(systems ...propagate.Open) (propagate.Scheme, bool)
	// first returns x at t = 0.
	first(p *path) []complex128
	// source returns the map from x to the y for which ⟨O⟩ is Re⟨x|y⟩, and its multiplications.
	// A signal of weight w adds w·y to the costate.
	source(o operator.Operator) (operator.Applier, float64)
	// mean returns ⟨O⟩, and the scale of its round-off.
	mean(o operator.Operator, x []complex128) (value, size float64)
	// rate is mean for d⟨O⟩/dt, with those fields. addRate adds weight times its derivatives.
	rate(o operator.Operator, x []complex128, fields []float64) (value, size float64)
	addRate(chi []complex128, slopes []float64, weight float64, o operator.Operator, x []complex128, fields []float64)
}

func equationOf(m *Member) equation {
	if m.Decays {
		return &density{Open: m.Open}
	}
	return ket{m.System, m.Scheme}
}

func (p *path) state(x []complex128) State {
	s := State{Member: p.member, Weight: p.weight, start: p.start}
	p.show(&s, x)
	return s
}

// moves reports whether the probe is an operator that depends on time.
func (p Probe) moves() bool { return p.When == Throughout && p.Operator == nil }

// stepped reports whether the stepper itself measures the probe.
func (p Probe) stepped() bool { return p.When == Throughout && !p.moves() }

// open returns the member's system with the probes that a stepper measures.
func (m *Member) open() propagate.Open {
	sys := m.Open
	sys.Starts = m.Starts
	for _, p := range m.Probes {
		if p.stepped() {
			sys.Probes = append(sys.Probes, p.Operator)
		}
		sys.Stepwise = sys.Stepwise || p.moves()
	}
	return sys
}

// pathsOf returns the paths of the members, in order. A density matrix holds a mixture at
// no extra cost, so members of one shot that differ only in their first ket share a path.
func pathsOf(members []Member) (paths []*path) {
	prints, mixtures := fingerprints{}, map[string]*path{}
	for i := range members {
		m := &members[i]
		rule := equationOf(m)
		var system, whole string
		if len(members) > 1 {
			system, whole = prints.of(m)
		}
		mixes := rule.holdsMixtures() && m.Weight > 0 && len(m.Starts) == 1 && !slices.ContainsFunc(m.Probes, func(p Probe) bool { return p.moves() || p.When == Fidelity })
		if p := mixtures[whole]; p != nil && mixes {
			p.mixture, p.weight = append(p.mixture, *m), p.weight+m.Weight
			continue
		}
		for _, s := range startsOf(m) {
			p := &path{Member: m, equation: rule, member: i, start: s, system: system, probes: s.probes(m)}
			if s.j == s.k {
				p.weight = m.Weight / float64(len(m.Starts))
			}
			if paths = append(paths, p); mixes {
				p.mixture, mixtures[whole] = []Member{*m}, p
			}
		}
	}
	return paths
}

// fingerprints remembers those of operators, many of which the members share.
type fingerprints map[operator.Operator]operator.Fingerprint

// of identifies what a member's stepper depends on, and all of the member but its first states.
func (f fingerprints) of(m *Member) (system, whole string) {
	identify := func(operators ...operator.Operator) (text string) {
		for _, o := range operators {
			if _, ok := f[o]; !ok && o != nil {
				f[o] = operator.FingerprintOf(0, o)
			}
			text += fmt.Sprintf("%s", f[o])
		}
		return text + ";"
	}
	sys := m.open()
	system = identify(sys.H0) + identify(sys.Dipoles...) + identify(sys.Jumps...) + identify(sys.Probes...)
	system += fmt.Sprint(sys.Varying) // by their addresses
	if sys.Absorber != nil {
		system += fmt.Sprintf("%s", operator.FingerprintOf(0, &operator.Diagonal{Values: sys.Absorber}))
	}
	whole = fmt.Sprint(m.Shot, ";", m.Site, ";", system)
	for _, p := range m.Probes {
		whole += identify(p.Operator)
	}
	return system, whole
}

// mostInLanes is the longest state of which several go side by side. A longer one fills registers by itself.
const mostInLanes = 9

// groupsOf gives each path to a group. The choice depends on the paths and the kernels alone.
func groupsOf(paths []*path) (groups []*group) {
	var narrow, alone []*path
	for _, p := range paths {
		if p.size() <= mostInLanes && p.Absorber == nil && !slices.ContainsFunc(p.probes, Probe.moves) {
			narrow = append(narrow, p)
		} else {
			alone = append(alone, p)
		}
	}
	for some := range slices.Chunk(narrow, kernel.MostLanes()) {
		if len(some) >= max(2, some[0].size()/2) {
			var systems []propagate.Open
			for _, p := range some {
				systems = append(systems, p.open())
			}
			if scheme, ok := some[0].sideBySide(systems...); ok {
				groups = append(groups, newGroup(some, scheme))
				continue
			}
		}
		alone = append(alone, some...)
	}
	schemes := map[string]propagate.Scheme{}
	for _, p := range alone {
		if _, ok := schemes[p.system]; !ok {
			schemes[p.system] = p.alone(p.open())
		}
		groups = append(groups, newGroup([]*path{p}, schemes[p.system]))
	}
	return groups
}
