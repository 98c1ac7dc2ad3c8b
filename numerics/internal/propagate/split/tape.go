package split

import "hgc/numerics/internal/kernel"

// A tape keeps ψ after every kick on a grid. Where no steps are reserved, ψ runs backwards instead.
type tape struct {
	space  *kernel.Space
	kicks  int // the states kept of each step
	slots  int // the steps reserved
	states kernel.Vector
	// The last step that was asked for, and its slot, which saves a division a kick.
	step, stepSlot int
}

func (t *tape) reverses() bool { return t.slots == 0 }

func (t *tape) TapeBytes() int { return 16 * t.space.Len() * t.kicks }

func (t *tape) Reserve(steps int) {
	t.step, t.stepSlot, t.slots, t.states = 0, 0, steps, t.space.New(steps*t.kicks)
}

// prefetchBytes is how far ahead the tape is fetched, so that memory has time to answer.
const prefetchBytes = 4096

// slot returns the place of ψ after a kick of step i, and one to prefetch for a pass in that
// direction. Each is nil if there is none.
func (t *tape) slot(i, kick, direction int) (slot, next kernel.Vector) {
	if kick >= t.kicks || t.reverses() {
		return nil, nil
	}
	if i != t.step {
		t.step, t.stepSlot = i, i%t.slots
	}
	n := t.space.Len()
	at := (t.stepSlot*t.kicks + kick) * n
	if ahead := at + direction*max(n, prefetchBytes/16); ahead >= 0 && ahead+n <= len(t.states) {
		next = t.states[ahead : ahead+n]
	}
	return t.states[at : at+n], next
}
