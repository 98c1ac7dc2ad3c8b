package propagate

// The adjoint needs ψ at every stage, latest first. If the whole tape fits the budget, the
// forward pass fills it. Otherwise that pass keeps ψ only at checkpoints, which cut the steps
// into stretches, and the adjoint has each stretch in one of two ways:
//
//   - It is replayed onto a short tape, from the checkpoint at its start.
//   - A Reversible stepper runs ψ backwards beside χ, from the checkpoint at its end.
//
// Either costs one more propagation. Where the checkpoints of a replay would pass the budget,
// they are kept in levels, and each further level costs a propagation too.

import "math"

const (
	// cachedTape is about the most bytes that stay in a processor's cache. Two cores replay
	// a longer tape faster than one reads it.
	cachedTape = 16 << 20
	// A replay that takes over one part in replayShare of the budget is slower than running ψ backwards.
	replayShare = 4
	maxLevels   = 3
)

// A plan says where the checkpoints lie. Level l keeps the start of every base^l-th stretch,
// within one block of base^(l+1) stretches.
type plan struct {
	stretch      int // in steps
	base, levels int
	reverses     bool
	bytes        int // of the checkpoints and the tapes
}

// newPlan returns the cheapest plan that fits the budget, given the bytes of a step on the tape.
func newPlan(s Stepper, steps, step, budget int) (p plan) {
	psi, _ := s.Vectors()
	state, tapes := 8*len(psi), 2
	_, divided := s.(Divided)
	if divided {
		tapes = 1
	}
	// The memory is least where the tapes take as much as one level.
	for p.levels == 0 || p.levels < maxLevels && p.bytes > max(budget, cachedTape) {
		p.levels++
		base := math.Pow(float64(steps)*float64(tapes*step)/float64(state), 1/float64(p.levels+1))
		p.stretch = min(steps, int(math.Ceil(base*float64(state)/float64(tapes*step))))
		p.base = int(math.Ceil(base))
		p.bytes = tapes*p.stretch*step + p.levels*p.base*state
	}
	if r, ok := s.(Reversible); ok && r.ReversibleSteps() > 0 && (divided || p.levels > 1 || p.bytes > budget/replayShare) {
		stretch := min(steps, r.ReversibleSteps())
		if bytes := (steps - 1) / stretch * state; bytes <= budget/2 {
			return plan{stretch: stretch, levels: 1, reverses: true, bytes: bytes}
		}
	}
	return p
}

// align shortens the stretch to a whole number of calls of at most so many steps, and returns
// the steps of one. Round-off depends on where the calls end, so that must be the same with
// checkpoints as with a whole tape.
func (p *plan) align(steps, call int) int {
	calls := ceil(p.stretch, call)
	call = p.stretch / calls
	if p.stretch < steps {
		p.stretch = calls * call
	}
	for p.base = 1; math.Pow(float64(p.base), float64(p.levels)) < float64(ceil(steps, p.stretch)); {
		p.base++
	}
	return call
}

func ceil(n, by int) int { return (n + by - 1) / by }

// checkpoints hold a stepper's ψ at the start of some stretches. The first needs none.
type checkpoints struct {
	plan
	states    [][]float64
	stretches []int // of each state
}

func newCheckpoints(p plan) *checkpoints {
	return &checkpoints{p, make([][]float64, p.base*p.levels), make([]int, p.base*p.levels)}
}

// place returns the slot of a stretch, and the stretches in its level's block.
func (c *checkpoints) place(k int) (slot, block int) {
	level, block := 0, c.base
	for level < c.levels-1 && k%c.base == 0 {
		k, level, block = k/c.base, level+1, block*c.base
	}
	return level*c.base + k%c.base, block
}

// keep stores the start of stretch k, unless it would be replaced on the way to the stretch last.
func (c *checkpoints) keep(s Stepper, k, last int) {
	if slot, block := c.place(k); k > 0 && k <= last && k/block == last/block {
		psi, _ := s.Vectors()
		c.states[slot], c.stretches[slot] = append(c.states[slot][:0], psi...), k
	}
}

// restore sets ψ to the last checkpoint at or before stretch k, and returns its stretch. It
// returns 0 and leaves ψ alone if there is none.
func (c *checkpoints) restore(s Stepper, k int) int {
	for stride := 1; stride <= k; stride *= c.base {
		at := k / stride * stride
		if slot, _ := c.place(at); c.stretches[slot] == at {
			psi, _ := s.Vectors()
			copy(psi, c.states[slot])
			return at
		}
	}
	return 0
}
