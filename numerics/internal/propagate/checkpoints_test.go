package propagate

import (
	"fmt"
	"testing"
)

// A counter's ψ is the node at which it stands, and its χ counts the steps that it has
// come back. Its sizes are only claimed.
type counter struct {
	t              *testing.T
	psi, chi       []float64
	tape           []int
	reversible     int
	taken, longest *int
}

const counterBytes = 1 << 20

func (c *counter) Name() string                  { return "counter" }
func (c *counter) Offsets() []float64            { return nil }
func (c *counter) TapeBytes() int                { return 6 * counterBytes }
func (c *counter) ReversibleSteps() int          { return c.reversible }
func (c *counter) Reserve(steps int)             { c.tape = make([]int, steps) }
func (c *counter) SetState([]complex128)         { c.psi[0] = 0 }
func (c *counter) State([]complex128)            {}
func (c *counter) AddCostate([]complex128)       {}
func (c *counter) Vectors() (psi, chi []float64) { return c.psi, c.chi }

func (c *counter) Forward(_ *Pass, from, to int, record bool) {
	if int(c.psi[0]) != from {
		c.t.Errorf("ψ is at node %v, and is to leave node %d", c.psi[0], from)
	}
	for i := from; i < to && record; i++ {
		c.tape[i%len(c.tape)] = i + 1
	}
	c.psi[0], *c.taken = float64(to), *c.taken+to-from
}

func (c *counter) Backward(_ *Pass, from, to int) {
	for i := to - 1; i >= from; i-- {
		if len(c.tape) > 0 && c.tape[i%len(c.tape)] != i+1 || len(c.tape) == 0 && int(c.psi[0]) != i+1 {
			c.t.Errorf("ψ of step %d is not at hand", i)
		}
		if c.chi[0]++; len(c.tape) == 0 {
			c.psi[0]--
		}
	}
	*c.longest = int(c.chi[0])
}

func TestTheAdjointMeetsEveryStateWithinTheBudget(t *testing.T) {
	for _, c := range []struct{ steps, states, reversible, propagations int }{
		{2, 60, 0, 1}, {10, 60, 0, 2}, {1, 0, 0, 4}, {7, 0, 0, 4}, {100, 80, 0, 2}, {211, 55, 0, 3}, {211, 40, 0, 4},
		{100, 40, 7, 1}, {100, 1, 1000, 1}, {100, 80, 1, 2},
	} {
		for _, parallel := range []bool{false, true} {
			t.Run(fmt.Sprint(c, parallel), func(t *testing.T) {
				var taken, back int
				scheme := Scheme{Stepper: func(int) Stepper {
					return &counter{t, make([]float64, counterBytes/8), []float64{9}, nil, c.reversible, &taken, &back}
				}}
				d := NewDriver(scheme, 0, []complex128{1}, nil, c.steps, c.states*counterBytes)
				if d.Parallel = parallel; d.Forward(t.Context(), true) != nil || d.Backward(t.Context(), nil) != nil {
					t.Fatal("the propagation has failed")
				}
				if back != c.steps || taken > c.propagations*c.steps && !parallel {
					t.Errorf("χ has come back by %d steps, and ψ has taken %d", back, taken)
				}
				if c.states > 0 && d.StateBytes() > c.states*counterBytes {
					t.Errorf("the states take %d MB", d.StateBytes()>>20)
				}
			})
		}
	}
}
