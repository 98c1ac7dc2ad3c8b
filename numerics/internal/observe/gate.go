package observe

import (
	"math"
	"slices"

	"hgc/numerics/dataset"
	"hgc/numerics/internal/dynamics"
	"hgc/numerics/internal/term"
)

// A Gate is what a field does to a gate's levels, averaged over any ensembles.
type Gate struct {
	Levels   []int   `json:"levels"`
	Fidelity float64 `json:"fidelity"`
	// Leakage is the probability outside the levels at T, averaged over the starts, and PeakLeakage the most at any time.
	Leakage     float64 `json:"leakage"`
	PeakLeakage float64 `json:"peak_leakage"`
	// Probabilities[i][j] is that of ending in level i after a start in level j.
	Probabilities [][]float64 `json:"probabilities"`
	// Reached is the gate without its common phase, and Target the one that was asked for.
	Reached Matrix `json:"reached"`
	Target  Matrix `json:"target"`
}

// A Matrix holds the real and the imaginary parts of its elements, row by row.
type Matrix struct {
	Re [][]float64 `json:"re"`
	Im [][]float64 `json:"im"`
}

func matrixOf(rows [][]complex128, divisor float64) (m Matrix) {
	for _, row := range rows {
		re, im := make([]float64, len(row)), make([]float64, len(row))
		for j, z := range row {
			re[j], im[j] = real(z)/divisor, imag(z)/divisor
		}
		m.Re, m.Im = append(m.Re, re), append(m.Im, im)
	}
	return m
}

// A gateRecorder makes the Gate, and "leakage".
type gateRecorder struct {
	p     *propagation
	block int // among the terms
	tally *dynamics.Tally
}

func recordGate(p *propagation) recorder {
	i := slices.IndexFunc(p.Terms, func(b term.Block) bool { return b.Kind == "gate" })
	if i < 0 {
		return nil
	}
	return gateRecorder{p, i, dynamics.NewTally(len(p.Starts()))}
}

func (r gateRecorder) add(row int, s dynamics.State) {
	if row == len(r.p.times)-1 {
		member := r.p.Cases()[s.Member]
		g := term.GateOf(member.Terms)
		r.tally.Add(s, member.Weight, g.Starts, g.Targets)
	}
}

func (r gateRecorder) finish() error {
	const roundOff = 1e-11
	p, g := r.p, term.GateOf(r.p.Terms)
	leakage := slices.Clone(p.out.Datasets.Get("dynamics").Variable(p.Terms[r.block].Column("gate")).Values)
	for row, inside := range leakage {
		if leakage[row] = 1 - inside; leakage[row] < roundOff {
			leakage[row] = 0
		}
	}
	fidelity := p.mean(p.signalsOf(r.block), 0)[0]
	p.out.Gate = &Gate{
		Levels: g.Levels, Fidelity: fidelity, Leakage: leakage[len(leakage)-1], PeakLeakage: slices.Max(leakage),
		Probabilities: r.tally.Probabilities, Reached: matrixOf(r.tally.Amplitudes, math.Sqrt(max(fidelity, 1e-20))),
		Target: matrixOf(slices.Collect(slices.Chunk(g.Matrix.Values, g.Matrix.N)), 1),
	}
	if p.out.Gate.PeakLeakage > 0 {
		plot := dataset.Plot{Title: "Leakage", Quantity: "population", Caption: "The population outside the gate's levels, averaged over the starts."}
		p.add(dataset.Dataset{Name: "leakage", Axes: []dataset.Axis{timeAxis(p.times)},
			Variables: []dataset.Variable{{Name: "leakage", Values: leakage, Plot: plot}}})
	}
	return nil
}
