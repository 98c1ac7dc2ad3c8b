package term

import (
	"cmp"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"hgc/lang/ir"
	"hgc/numerics/internal/dynamics"
	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/setting"
)

const (
	// mostGateStates bounds the starts of a gate, and mostDecayingStates those under decay, which takes their square in paths.
	mostGateStates, mostDecayingStates = 256, 32
	// unitaryWithin lets 0.7071 pass for 1/√2.
	unitaryWithin = 1e-3
)

// A Gate is the process fidelity of the map from the Starts e_j to the Targets Σ_i Matrix[i][j] e_i.
type Gate struct {
	Inside          operator.Operator // projects on the starts
	Levels          []int             // the numbers of the starts, or their places in a list of states
	Matrix          *operator.Dense
	Starts, Targets [][]complex128
}

// GateOf returns the gate among some terms, or nil.
func GateOf(terms []Block) *Gate {
	for _, b := range terms {
		if g, ok := b.Term.(*Gate); ok {
			return g
		}
	}
	return nil
}

// Probes implements Term.
func (g *Gate) Probes() []dynamics.Probe {
	return []dynamics.Probe{dynamics.FidelityTo(g.Targets, g.Inside)}
}

// Scorer implements Term.
func (g *Gate) Scorer(n Nodes) (Scorer, error) { return n.lastValue, nil }

func readGate(r *setting.Reader, block *ir.Block) Block {
	if def := r.Program.Defs["psi0"]; def != nil {
		r.Fail(def.Pos, "remove psi0, and choose the states with levels = […] in the gate block; for one start, use final { state = … }",
			"psi0 cannot stand beside a gate, which starts from each of its levels in turn")
	}
	b := Block{Meaning: "fidelity", Range: func() Interval { return Interval{0, 1} }, Probability: func() bool { return true }}
	g, ok := readGateMatrix(r, block)
	if ok && g.Starts == nil {
		var err error
		g.Starts, err = r.Refined.BasisStates(setting.Place(block, "levels"), g.Levels)
		ok = r.OK(err)
	}
	if ok {
		for j := range g.Starts {
			target := make([]complex128, len(g.Starts[j]))
			for i, e := range g.Starts {
				cmplxs.AddScaled(target, g.Matrix.Row(i)[j], e)
			}
			g.Targets = append(g.Targets, target)
		}
		b.Term, g.Inside = g, operator.Spectral(g.Starts, slices.Repeat([]complex128{1}, len(g.Starts)))
	}
	if b.Reward = readReward(r, block, "p", nil); b.Reward != nil {
		requireValue(r, b.Reward, b.Range())
	}
	return b
}

// readGateMatrix returns a gate with its matrix and its levels, and its starts if those are given as states.
func readGateMatrix(r *setting.Reader, block *ir.Block) (*Gate, bool) {
	h0, err := r.Written.Hamiltonian()
	if r.Stopped() || !r.OK(err) {
		return nil, false
	}
	levels, states, ok := readLevels(r, block.Setting("levels"), h0.Dim())
	if !ok {
		return nil, false
	}
	def := block.Setting("matrix")
	u, err := r.Written.Matrix(def, "the gate's matrix", cmp.Or(len(levels), h0.Dim()))
	if !r.OK(err) {
		return nil, false
	}
	most, remedy := mostGateStates, "make the gate act on fewer"
	if len(setting.Blocks(r.Program, "decay")) > 0 {
		most, remedy = mostDecayingStates, "under decay a gate on n states takes n² density matrices: make it act on fewer"
	}
	switch {
	case levels != nil && len(levels) != u.N:
		r.Fail(block.Setting("levels").Pos, "list one level for each row", "the gate's matrix has %d rows, but levels lists %d", u.N, len(levels))
	case u.N > h0.Dim():
		r.Fail(def.Pos, "", "the gate's matrix has %d rows, but the problem has only %d states", u.N, h0.Dim())
	case u.N > most:
		r.Fail(def.Pos, remedy, "the gate acts on %d states, but the limit is %d", u.N, most)
	case isUnitary(r, def.Pos, u):
		if levels == nil {
			levels = firstLevels(r, def.Pos, u.N)
		}
		return &Gate{Levels: levels, Starts: states, Matrix: nearestUnitary(u)}, true
	}
	return nil, false
}

// overlaps returns U†U.
func overlaps(u *operator.Dense) *operator.Dense {
	return operator.Matrix(operator.Mul(operator.Adjoint(u), u))
}

func isUnitary(r *setting.Reader, pos ir.Pos, u *operator.Dense) bool {
	products := overlaps(u)
	for j := range u.N {
		if squared := products.Row(j)[j]; !(cmplx.Abs(squared-1) <= unitaryWithin) {
			r.Fail(pos, "look for a missing factor, such as 1/sqrt(2)",
				"the gate's matrix is not unitary: its column %d (counting from 0) has the squared length %.6g, and not 1", j, real(squared))
			return false
		}
		for i, z := range products.Row(j)[:j] {
			if !(cmplx.Abs(z) <= unitaryWithin) {
				r.Fail(pos, "look for a wrong sign or a missing 1i",
					"the gate's matrix is not unitary: its columns %d and %d (counting from 0) overlap by %.6g, and not 0", i, j, cmplx.Abs(z))
				return false
			}
		}
	}
	return true
}

// nearestUnitary mends the rounded entries of a matrix, which would let a fidelity pass 1.
// Each step of the Newton–Schulz iteration squares what is left.
func nearestUnitary(u *operator.Dense) *operator.Dense {
	for range 5 {
		excess := operator.Add(overlaps(u), operator.Constant(u.N, -1))
		if operator.Norm(excess) < 1e-14 {
			break
		}
		u = operator.Matrix(operator.Add(u, operator.Scale(-0.5, operator.Mul(u, excess))))
	}
	return u
}
