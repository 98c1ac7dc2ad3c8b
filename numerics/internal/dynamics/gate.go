package dynamics

// A gate takes the starts e_j to the targets t_j. With Λ the map from ρ(0) to ρ(T), its
// process fidelity is
//
//	p = Σ_jk ⟨t_j| Λ(|e_j⟩⟨e_k|) |t_k⟩ / n²
//
// For kets that is |Σ_j ⟨t_j|ψ_j(T)⟩|² / n², from n paths. Under decay it takes n² paths:
// the n pure states, and the two Hermitian parts of each |e_j⟩⟨e_k| with j < k.

import (
	"iter"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"hgc/numerics/internal/operator"
)

// FidelityTo returns the probe of a gate's fidelity. inside projects on the gate's levels, for plots.
func FidelityTo(targets [][]complex128, inside operator.Operator) Probe {
	return Probe{When: Fidelity, Targets: targets, Operator: inside, Stage: func(l Layout) SignalStage {
		return &fidelity{mean: newMean(l, 1), sums: make([]complex128, len(l.Members))}
	}}
}

// fidelity is the SignalStage that adds up each member's paths, and averages the members'
// fidelities. Each start is a shot of its own, and gets the whole fidelity.
type fidelity struct {
	*mean
	sums []complex128 // by member: of the kets' overlaps, or of the density matrices' parts of n²·p
}

func (f *fidelity) Clear() {
	f.mean.Clear()
	clear(f.sums)
}

func (f *fidelity) Add(from Source, own Signal) {
	if f.sums[from.Member] += complex(own.Values[0], 0); len(own.Values) > 1 {
		f.sums[from.Member] += complex(0, own.Values[1])
	}
}

// shots yields the signals that a member's fidelity enters, with the factor of its n²·p.
func (f *fidelity) shots(member int) iter.Seq2[*Signal, float64] {
	return func(yield func(*Signal, float64) bool) {
		n := len(f.Members[member].Starts)
		for j := range n {
			if !yield(f.place(Source{member, j, f.Members[member].Weight / float64(n*n*n)})) {
				return
			}
		}
	}
}

func (f *fidelity) Forward() []Signal {
	for member, z := range f.sums {
		p := real(z)
		if !f.Members[member].Decays {
			p = real(z)*real(z) + imag(z)*imag(z)
		}
		for out, share := range f.shots(member) {
			out.Values[0], out.Size = out.Values[0]+share*p, 1
		}
	}
	return f.signals
}

func (f *fidelity) Weigh(from Source, own Signal) {
	var weight float64
	for out, share := range f.shots(from.Member) {
		weight += share * out.Weights[0]
	}
	if z := f.sums[from.Member]; f.Members[from.Member].Decays {
		own.Weights[0] = weight
	} else {
		own.Weights[0], own.Weights[1] = 2*weight*real(z), 2*weight*imag(z)
	}
}

// A start is the ket e_j if j = k, and otherwise the Hermitian part of phase·|e_j⟩⟨e_k|.
type start struct {
	j, k  int
	phase complex128
}

func startsOf(m *Member) (starts []start) {
	coherent := m.Decays && slices.ContainsFunc(m.Probes, func(p Probe) bool { return p.When == Fidelity })
	for j := range m.Starts {
		starts = append(starts, start{j, j, 1})
		for k := j + 1; coherent && k < len(m.Starts); k++ {
			starts = append(starts, start{j, k, 1}, start{j, k, 1i})
		}
	}
	return starts
}

// among returns the start as an operator, with those kets for the e_j.
func (s start) among(kets [][]complex128) operator.Operator {
	outer := operator.Outer(kets[s.j], kets[s.k])
	if s.j == s.k {
		return outer
	}
	half := operator.Scale(s.phase/2, outer)
	return operator.Add(half, operator.Adjoint(half))
}

// probes returns a member's probes as the path from this start sees them. A density
// matrix's part of a fidelity is an operator's mean, and the parts add up to n²·p.
func (s start) probes(m *Member) []Probe {
	probes := slices.Clone(m.Probes)
	for i, p := range probes {
		switch {
		case p.When != Fidelity:
		case !m.Decays:
			probes[i].When, probes[i].Targets = amplitude, p.Targets[s.j:s.j+1]
		case s.j == s.k:
			probes[i] = Probe{Operator: s.among(p.Targets), When: AtEnd}
		default:
			probes[i] = Probe{Operator: operator.Scale(2, s.among(p.Targets)), When: AtEnd}
		}
	}
	return probes
}

// A Tally adds up what a gate does, from the last states of a Walk with a Fidelity probe.
type Tally struct {
	// Probabilities[i][j] is that of ending in e_i after a start in e_j.
	Probabilities [][]float64
	// Amplitudes[i][j] is Σ_k ⟨e_i| Λ(|e_j⟩⟨e_k|) |t_k⟩ / n. For kets that is ⟨e_i|ψ_j(T)⟩
	// times √p, without the common phase that the fidelity ignores.
	Amplitudes [][]complex128

	members map[int][][]complex128 // the kets of those that are still incomplete
}

// NewTally returns the tally of a gate on n states.
func NewTally(n int) *Tally {
	t := &Tally{members: map[int][][]complex128{}}
	for range n {
		t.Probabilities, t.Amplitudes = append(t.Probabilities, make([]float64, n)), append(t.Amplitudes, make([]complex128, n))
	}
	return t
}

// Add adds a path of a member that has that weight, those starts and those targets.
func (t *Tally) Add(s State, weight float64, starts, targets [][]complex128) {
	j, k, share := s.start.j, s.start.k, complex(weight/float64(len(starts)), 0)
	for i, e := range starts {
		if j == k {
			t.Probabilities[i][j] += weight * s.Population(e)
		}
		if s.Rho != nil {
			t.Amplitudes[i][j] += share * cmplx.Conj(s.start.phase) * s.Element(e, targets[k])
		}
		if s.Rho != nil && j != k {
			t.Amplitudes[i][k] += share * s.start.phase * s.Element(e, targets[j])
		}
	}
	if s.Rho != nil {
		return
	}
	if t.members[s.Member] == nil {
		t.members[s.Member] = make([][]complex128, len(starts))
	}
	kets := t.members[s.Member]
	if kets[j] = slices.Clone(s.Psi); slices.ContainsFunc(kets, func(psi []complex128) bool { return psi == nil }) {
		return
	}
	var overlap complex128
	for k, psi := range kets {
		overlap += cmplxs.Dot(psi, targets[k])
	}
	for i, e := range starts {
		for j, psi := range kets {
			t.Amplitudes[i][j] += share * overlap * cmplxs.Dot(e, psi)
		}
	}
	delete(t.members, s.Member)
}
