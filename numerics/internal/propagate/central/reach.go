package central

// An electron fills only a part of the sphere: it begins near the nucleus in one partial wave,
// and high waves never come near the nucleus. So each element takes only the bands of waves in
// which some amplitude is above round-off. That is its reach. A kick or a drift that would carry
// more than round-off beyond the reach widens it first, and each call of the stepper narrows it
// again. The costate has a reach of its own, since a change of the field may lead where ψ has not been.

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"hgc/numerics/internal/kernel"
)

// roundOff is the usual share of a state's norm under which an amplitude is left out.
const roundOff = 5e-16

// A band is the layout of the lowest waves, with the links of cos θ among them.
type band struct {
	*kernel.Waves
	cos kernel.Real
}

func (s *system) allBands() band { return s.bands[len(s.bands)-1] }

// A state has the rows of each half. Both hold the middle row, as their last.
type state struct {
	rows [2][]float64
	// reach counts each element's bands, above which its own rows are zero. A conversion does not set it.
	reach [2][]int
}

// stateLength counts the numbers of both halves.
func (s *system) stateLength() int { return (degree*len(s.h0.Elements) + 2) * s.h0.Layout.Row() }

func (s *system) newState() state { return s.newStates(1)[0] }

func (s *system) newStates(count int) []state {
	row, length, inner, elements := s.h0.Layout.Row(), s.stateLength(), len(s.halves[0]), len(s.h0.Elements)
	const apart = 8 // keeps the halves' reaches out of each other's cache lines
	states, memory, reaches := make([]state, count), s.h0.Layout.Rows(count*length/row), make([]int, count*(elements+apart))
	for k := range states {
		rows, reach, middle := memory[k*length:][:length], reaches[k*(elements+apart):][:elements+apart], (degree*inner+1)*row
		states[k] = state{[2][]float64{rows[:middle], rows[middle:]}, [2][]int{reach[:inner], reach[inner+apart:]}}
	}
	return states
}

// numbers returns both halves as one.
func (u state) numbers() []float64 { return u.rows[0][:len(u.rows[0])+len(u.rows[1])] }

// trim gives a state the least reach that it needs, and returns the amplitude that is negligible in it.
func (s *stepper) trim(u state) (negligible float64) {
	negligible = s.roundOff * math.Sqrt(floats.Dot(u.numbers(), u.numbers()))
	if negligible == 0 || math.IsInf(negligible, 1) { // the squares are out of range
		negligible = s.roundOff * floats.Norm(u.numbers(), math.Inf(1))
	}
	s.convert = conversion{dst: u, negligible: negligible}
	s.both(s.narrow)
	return negligible
}

func (w *sweeper) narrow(c *conversion) {
	for e := range w.elements {
		own := w.rowsOf(c.dst, e)[w.row:]
		n := w.Needed(own, degree, 0, c.negligible)
		w.bands[n].Trim(own, degree)
		c.dst.reach[w.half][e] = n
	}
}

// restart trims a state, which is to drift or is the drifting one itself, and forgets all that has drifted before.
func (s *stepper) restart(d *drifting, u state) {
	d.negligible = s.trim(u)
	for h, w := range s.sweepers {
		if &u.rows[h][0] != &d.kicked.rows[h][0] {
			clear(d.kicked.rows[h])
			copy(d.kicked.reach[h], u.reach[h])
		}
		for _, rows := range [...][]float64{d.sums[h], d.solved[h], w.pairs, w.cosU, w.scratch} {
			clear(rows)
		}
	}
}
