package eval

// Which factors of H0 are endless ladders that have been cut off? An oscillator's is cut at
// the top. One of charge states, of momenta or of a rotor's m is cut at both ends. A spin, or a
// few levels that are listed one by one, is whole.

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"hgc/lang/ir"
	"hgc/numerics/internal/eval/formula"
	"hgc/numerics/internal/operator"
)

const (
	// shortestLadder leaves out two levels, which are a qubit rather than a cut.
	shortestLadder = 3
	// tellingLadder is the size from which the energies alone show a pattern.
	tellingLadder = 5
)

// ladders notes the calls of annihilate and matrix, by the sizes that they are given.
type ladders struct {
	mutex sync.Mutex
	seen  map[int]ladderCalls
	Truncation
}

// ladderCalls is what is known of the calls with one size.
type ladderCalls struct {
	annihilate  bool
	name        string // of the number that sets the size
	bottom, top ladderEnd
}

// A ladderEnd says what some matrix's formula does just past an end of its rows.
type ladderEnd struct {
	couples   bool // it couples the next state to those within
	continues bool // its diagonal goes on rising or falling
}

func (l *ladders) note(n int, change func(*ladderCalls)) {
	if n < shortestLadder {
		return
	}
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if l.seen == nil {
		l.seen = map[int]ladderCalls{}
	}
	calls := l.seen[n]
	change(&calls)
	l.seen[n] = calls
}

// noteSizeName notes the name behind the size of a call: ncut, for N = 2*ncut + 1 and matrix(N, f).
func (s *Session) noteSizeName(size ir.Expr, v value) {
	var source func(e ir.Expr) string
	source = func(e ir.Expr) string {
		if n, ok := e.(*ir.Name); ok && n.Scope == ir.Global {
			return cmp.Or(source(s.program.Defs[n.Name].Body), n.Name)
		}
		for _, part := range ir.Parts(e) {
			if name := source(part); name != "" {
				return name
			}
		}
		return ""
	}
	s.ladders.note(count(size.Position(), "the size", v, 1), func(c *ladderCalls) { c.name = cmp.Or(c.name, source(size)) })
}

// noteEnds tries the formula of a matrix of size n just past both ends.
func (s *Session) noteEnds(n int, p *formula.Program) {
	element := func(i, j int) complex128 {
		z := []complex128{0, complex(float64(i), 0), complex(float64(j), 0)}
		p.Eval(z[:1], z[1:2], z[2:])
		return z[0]
	}
	coupling := func(i, j int) float64 { return cmplx.Abs(element(i, j)) + cmplx.Abs(element(j, i)) }
	try := func(end *ladderEnd, last, outward int) {
		next := last + outward
		for reach := 1; reach < min(n, 5); reach++ {
			within, across := coupling(last, last-reach*outward), coupling(next, next-reach*outward)
			end.couples = end.couples || within > 0 && across > 1e-6*within && !math.IsInf(across, 0)
		}
		before, edge, past := real(element(last-outward, last-outward)), real(element(last, last)), real(element(next, next))
		end.continues = end.continues || (past-edge)*(edge-before) > 0
	}
	s.ladders.note(n, func(c *ladderCalls) {
		try(&c.bottom, 0, -1)
		try(&c.top, n-1, 1)
	})
}

// Truncation returns the ladders among all that has been evaluated.
func (s *Session) Truncation() (Truncation, error) {
	return guard(s, func() Truncation {
		h, l := s.hamiltonian(s.file()), &s.ladders
		l.mutex.Lock()
		defer l.mutex.Unlock()
		if l.Sizes != nil {
			return l.Truncation
		}
		t := Truncation{Shape: h.shape}
		for n, calls := range l.seen {
			if calls.annihilate {
				t.Sizes, t.Certain = append(t.Sizes, n), true
			}
		}
		for i := 0; s.space == nil && i < len(h.shape); i++ {
			n := h.shape[i]
			calls, built := l.seen[n]
			switch f := factorOf(h.base.op, h.shape, i); {
			case n < shortestLadder:
			case f.cutAtBothEnds(calls):
				t.Sizes, t.TwoSided, t.Certain = append(t.Sizes, n), append(t.TwoSided, n), true
			case built && len(h.shape) == 1 && !t.Certain && slices.IsSorted(f.energies) && f.risesToTop(),
				calls.top.couples && calls.top.continues && f.risesToTop():
				t.Sizes = append(t.Sizes, n)
			}
		}
		slices.Sort(t.Sizes)
		t.Sizes = slices.Compact(t.Sizes)
		for _, n := range t.Sizes {
			if name := l.seen[n].name; name != "" && !slices.Contains(t.Names, name) {
				t.Names = append(t.Names, name)
			}
		}
		return t
	})
}

// A factorLine is H0 along one factor of its shape, through the basis state of least energy.
type factorLine struct {
	energies, couplings []float64 // the diagonal, and the sizes of the elements beside it
	lowest              int
}

func factorOf(h operator.Operator, form shape, factor int) (f factorLine) {
	element := func(i, j int) (z complex128) {
		for _, term := range operator.Terms(h) {
			if m, ok := term.(operator.Elements); ok {
				z += m.At(i, j)
			} else if d, ok := term.(*operator.Diagonal); ok && i == j {
				z += d.Values[i]
			}
		}
		return z
	}
	diagonal := make([]float64, h.Dim())
	for i := range diagonal {
		diagonal[i] = real(element(i, i))
	}
	lowest, stride := floats.MinIdx(diagonal), form[factor+1:].size()
	f.lowest = lowest / stride % form[factor]
	for k := range form[factor] {
		i := lowest + (k-f.lowest)*stride
		if f.energies = append(f.energies, diagonal[i]); k > 0 {
			f.couplings = append(f.couplings, cmplx.Abs(element(i-stride, i)))
		}
	}
	return f
}

func (f factorLine) risesToTop() bool {
	above := f.energies[f.lowest:]
	return slices.IsSorted(above) && above[len(above)-1] > above[0]
}

func (f factorLine) risesToBottom() bool {
	below := slices.Clone(f.energies[:f.lowest+1])
	slices.Reverse(below)
	return slices.IsSorted(below) && below[f.lowest] > below[0]
}

func (f factorLine) cutAtBothEnds(calls ladderCalls) bool {
	n := len(f.energies)
	open := func(end ladderEnd) bool { return end.couples && (end.continues || n >= tellingLadder) }
	// A tilted lattice or a comb of sidebands is counted from its middle.
	centred := n >= tellingLadder && f.risesToTop() && f.energies[0] == -f.energies[n-1]
	valley := f.risesToBottom() && f.risesToTop()
	return open(calls.bottom) && open(calls.top) && (valley || centred) || valley && n >= tellingLadder && f.isParticleInCosine()
}

// isParticleInCosine recognizes charge or momentum states by their numbers alone, however the
// matrix was made: the energies lie on a parabola, and neighbours are all coupled alike.
func (f factorLine) isParticleInCosine() bool {
	var bends []float64
	for k := 2; k < len(f.energies); k++ {
		bends = append(bends, f.energies[k]-2*f.energies[k-1]+f.energies[k-2])
	}
	alike := func(values []float64) bool { return floats.Min(values) > 0.99*floats.Max(values) }
	return alike(bends) && alike(f.couplings)
}
