package space

// On a sphere H0 is central, so its levels are those of each partial wave.

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"hgc/lang/ir"
	"hgc/numerics/internal/eigen"
	"hgc/numerics/internal/eval"
	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/radial"
	"hgc/numerics/internal/setting"
)

// A centralProblem is the eigenproblem of a central Hamiltonian.
type centralProblem struct {
	h     radial.Hamiltonian
	mutex sync.Mutex
	found [][]radial.Level // by Below, for each wave
}

func (sphere) Separate(op operator.Operator) (eval.Eigenproblem, error) {
	h, ok := operator.Central(op)
	if !ok {
		return nil, setting.Errorf(ir.Pos{}, "write it as in H0 = P^2/2 - 1/R; a static field is a field block with a constant pulse(t)",
			"on a sphere H0 must be a positive multiple of P^2 plus a real function of R, since each partial wave is propagated by itself")
	}
	return &centralProblem{h: h, found: make([][]radial.Level, h.Waves())}, nil
}

func (sphere) QuantumNumbers() []eval.QuantumNumber {
	return []eval.QuantumNumber{{Name: "n", Least: 1}, {Name: "l"}}
}

// LevelName names an eigenstate of H0 as a spectroscopist does, as in 3p.
func (s sphere) LevelName(state []complex128) string {
	const letters = "spdfghiklmnoqrtuv"
	waves := s.basis().NewPartialWaves()
	waves.Load(state)
	wave := 0
	for other := range s.waves() {
		if waves.Population(other) > waves.Population(wave) {
			wave = other
		}
	}
	u, l := waves.Re[wave], waves.L(wave)
	n, last, noise := l+1, 0.0, 1e-3*floats.Norm(u, math.Inf(1))
	for _, v := range u {
		if math.Abs(v) > noise {
			if v*last < 0 {
				n++
			}
			last = v
		}
	}
	if l >= len(letters) {
		return fmt.Sprintf("n%dl%d", n, l)
	}
	return fmt.Sprintf("%d%c", n, letters[l])
}

// Degenerate allows for the error that each wave has from the radial points: hydrogen's 2s and
// 2p differ by more than round-off.
func (*centralProblem) Degenerate(a, b float64) bool { return math.Abs(b-a) <= 1e-7*math.Abs(a) }

func (c *centralProblem) Scales() (spacing, top float64) {
	_, top = c.h.Bounds()
	return c.h.Kinetic / (c.h.Radius * c.h.Radius), top
}

func (c *centralProblem) LevelCost() (work, bytes float64) {
	return 400 * float64(len(c.h.R)), 8 * float64(len(c.h.R))
}

func (c *centralProblem) Lowest(n int) *eigen.System {
	spare := min(8, 2*n-1) // so that a shell is seldom cut before it is ordered
	levels := c.h.Lowest(min(n+spare, c.h.Dim()))
	tied := func(i int) bool { return i+1 < len(levels) && c.Degenerate(levels[i].Energy, levels[i+1].Energy) }
	// Degenerate levels go by l, and not by the errors of their energies.
	for from, last := 0, 0; last < len(levels); last++ {
		if !tied(last) {
			slices.SortStableFunc(levels[from:last+1], func(a, b radial.Level) int { return cmp.Compare(a.Wave, b.Wave) })
			from = last + 1
		}
	}
	s := new(eigen.System)
	for i, level := range levels[:n] {
		s.Values, s.States, s.Ties = append(s.Values, level.Energy), append(s.States, c.h.Orbital(level.Wave, level.Radial)), append(s.Ties, tied(i))
	}
	return s
}

func (c *centralProblem) Level(function string, numbers []int) (float64, []complex128, error) {
	h, n, l := c.h, numbers[0], numbers[1]
	var why, remedy string
	switch {
	case l >= n:
		why, remedy = ", since l must be below n", "n counts from l + 1, as in 1s = (1, 0) and 3p = (3, 1)"
	case l < h.L(0):
		why, remedy = fmt.Sprintf(" with m = %d, since l must be |m| or more", h.M), "change l, or the sphere's m"
	case l > h.LMax:
		why, remedy = fmt.Sprintf(", since the sphere's l_max is %d", h.LMax), "raise l_max"
	case n-l > len(h.R):
		why, remedy = fmt.Sprintf(", since the sphere has only %d levels of each l", len(h.R)), "use more points"
	default:
		level := h.Levels(l-h.L(0), n-l-1, n-l)[0]
		return level.Energy, h.Orbital(level.Wave, level.Radial), nil
	}
	return 0, nil, setting.Errorf(ir.Pos{}, remedy, "there is no %s(%d, %d)%s", function, n, l, why)
}

// counts returns for each wave the number of levels below an energy.
func (c *centralProblem) counts(energy float64) []int {
	if math.IsInf(energy, 1) {
		return slices.Repeat([]int{len(c.h.R)}, c.h.Waves())
	}
	counts, _ := c.h.Count(energy)
	return counts
}

func (c *centralProblem) Count(energy float64) (total, missing int) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	for wave, count := range c.counts(energy) {
		total, missing = total+count, missing+max(0, count-len(c.found[wave]))
	}
	return total, missing
}

func (c *centralProblem) Below(ctx context.Context, energy float64) (out eval.Levels, err error) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	var levels []radial.Level
	for wave, count := range c.counts(energy) {
		if err := ctx.Err(); err != nil {
			return out, err
		}
		if known := len(c.found[wave]); known < count {
			c.found[wave] = append(c.found[wave], c.h.Levels(wave, known, count)...)
		}
		levels = append(levels, c.found[wave][:count]...)
	}
	for _, level := range levels {
		out.Energies = append(out.Energies, level.Energy)
	}
	out.Name = func(i int) string {
		l := c.h.L(levels[i].Wave)
		return fmt.Sprintf("orbital(%d, %d)", l+1+levels[i].Nodes, l)
	}
	out.Sum = func(values []complex128) operator.Operator {
		sum := &operator.Orbitals{Of: c.h}
		for i, z := range values {
			if z != 0 {
				sum.Levels, sum.Values = append(sum.Levels, levels[i]), append(sum.Values, z)
			}
		}
		if sum.Levels == nil {
			return operator.Constant(c.h.Dim(), 0)
		}
		return sum
	}
	return out, nil
}

// CheckGroundState warns of the core of a larger atom, whose nucleus has more charge than the
// electron sees from afar.
func (c *centralProblem) CheckGroundState(energy float64) *ir.Diagnostic {
	r, v := c.h.R, c.h.Potential
	if v == nil {
		return nil
	}
	if nucleus, ion := -r[0]*v[0], max(0, -r[len(r)-1]*v[len(r)-1]); nucleus <= 2.5 || nucleus-ion <= 1.5 {
		return nil
	}
	return &ir.Diagnostic{
		Message: fmt.Sprintf("without psi0 the electron starts in the innermost orbital, at energy %.4g, which the atom's other electrons have filled", energy),
		Remedy:  "name the outer orbital, as in psi0 = orbital(3, 1) for argon's 3p",
	}
}
