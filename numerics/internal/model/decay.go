package model

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hgc/lang/ir"
	"hgc/numerics/internal/eval"
	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/propagate"
	"hgc/numerics/internal/setting"
)

// A step of a density matrix costs the cube of its rows, so they are few. A check may take twice as many.
const (
	mostDecayingLevels, mostDecayingPoints = 256, 128
	mostCheckedLevels, mostCheckedPoints   = 512, 256
)

// limitDecay refuses a density matrix that is too large.
func (b *builder) limitDecay() {
	p, block := b.problem, blockAt(b.Program, "decay", 0)
	if p.Decays = block != nil; !p.Decays {
		return
	}
	levels, points := mostDecayingLevels, mostDecayingPoints
	if p.variation.Space != nil || p.variation.Ladders.More > p.Settings.MoreLevels {
		levels, points = mostCheckedLevels, mostCheckedPoints
	}
	const why = "decay needs a density matrix, whose work grows as the cube of its size: "
	if c, ok := p.Space.(eval.Coordinates); ok && c.Dim() > points {
		b.Fail(block.Pos, "use fewer points, or write the problem as matrices in the lowest levels; for a mere loss, an absorber will do",
			why+"the limit is %d points, and this problem has %d", points, c.Dim())
		b.Stop()
	} else if p.Dim > levels {
		b.Fail(block.Pos, "keep fewer levels", why+"the limit is %d levels, and this problem has %d", levels, p.Dim)
		b.Stop()
	}
}

// decayVaries reports whether a decay may differ among the members.
func (f *family) decayVaries() bool {
	return slices.ContainsFunc(setting.Blocks(f.program, "decay"), f.varies)
}

// checkStates refuses so many members like p if their states alone would pass the limit of memory.
func (f *family) checkStates(p *Problem, members int) ir.Diagnostics {
	count, size, states := len(p.Starts()), p.Dim, "states"
	if p.Decays {
		count, size, states = count*count, size*size, "density matrices"
	}
	bytes := 16 * float64(members) * float64(count) * float64(size)
	if mayShare := p.Decays && count == 1 && !f.decayVaries(); bytes <= MaxMemory || mayShare {
		return nil
	}
	cause, remedy := fmt.Sprintf("%d members take as many %s", members, states), "use fewer members, points or levels"
	if count > 1 {
		cause = fmt.Sprintf("%d members, each with a gate on %d levels, take %d %s", members, len(p.Starts()), members*count, states)
		remedy = "use fewer members, a smaller gate, or fewer levels in H0"
	}
	return ir.Diagnostics{setting.Errorf(f.ensembles[0].block.Pos, remedy, "%s of %d numbers: that is %.0f GB of memory, and the limit is %d GB",
		cause, size, bytes/(1<<30), MaxMemory>>30)}
}

// mostDecayCuts bounds the pieces on which a decay is smooth and slow, since each takes some substeps.
const mostDecayCuts = 20_000

// decay adds a decay block.
func (b *builder) decay(block *ir.Block) {
	rate, known := b.decayRate(block)
	if b.Stopped() {
		return
	}
	def := block.Setting("operator")
	l, at, err := b.Refined.MovingOperator(def, "the operator of decay", b.T)
	if !b.OK(err) || !known || rate.at == nil && rate.constant == 0 {
		return
	}
	if _, idle := setting.Constant(l); idle {
		b.Warn(def.Pos, "use an operator such as annihilate(n) or sigma_z; a loss of the norm belongs in an absorber",
			"this decay block has no effect, since its operator is a multiple of I")
		return
	}
	if rate.at == nil && at == nil {
		jump := operator.Scale(complex(math.Sqrt(rate.constant), 0), l)
		if b.canFollow(block, math.Pow(operator.Norm(jump), 2)*b.T) {
			b.problem.Jumps = append(b.problem.Jumps, jump)
		}
		return
	}

	d := &propagate.Decay{Operator: l, Cuts: append([]float64{0, b.T}, rate.cuts...)}
	d.At = func(t float64) (r float64, op operator.Operator, err error) {
		if r, op = rate.constant, l; rate.at != nil {
			r, err = rate.at(t)
		}
		if err == nil && at != nil {
			op, err = at(t)
		}
		return max(r, 0), op, err
	}
	if at != nil {
		for _, f := range b.Refined.FactorsInTime(def) {
			d.Cuts = append(d.Cuts, b.Outline(f.Pos, "the operator of decay", f.Outline(0, b.T)).Cuts...)
		}
	}
	slices.Sort(d.Cuts)
	if d.Cuts = slices.Compact(d.Cuts); len(d.Cuts) > mostDecayCuts && !b.Failed() {
		b.Fail(block.Pos, "check the units of its frequencies against those of T; of a table, use fewer rows",
			"this decay changes too often between 0 and T to be followed")
	}
	if b.Failed() {
		return
	}
	if lifetimes, err := countLifetimes(d); b.OK(err) && b.canFollow(block, lifetimes) {
		b.problem.Varying = append(b.problem.Varying, d)
	}
}

// A decayRate is a constant, unless it has a function of time with its cuts.
type decayRate struct {
	constant float64
	at       func(t float64) (float64, error)
	cuts     []float64
}

func (b *builder) decayRate(block *ir.Block) (rate decayRate, ok bool) {
	const remedy = "a gain is a decay with the adjoint operator, as in operator = dagger(a)"
	def := block.Setting("rate")
	if def == nil || b.Stopped() || !b.Written.IsFunction(def) {
		rate.constant, ok = b.Within(block, "rate", "0 or more", remedy, func(x float64) bool { return x >= 0 })
		return rate, ok
	}
	curve, _ := b.OfTime(def, "the rate")
	if curve == nil {
		return rate, false
	}
	outline := b.Outline(def.Pos, "the rate", curve.Outline(0, b.T))
	values := curve.Sample(outline.X)
	if i := slices.IndexFunc(values, math.IsNaN); i >= 0 {
		_, err := curve.At(outline.X[i])
		return rate, b.OK(err)
	}
	const roundOff = 1e-12
	least, most := floats.MinIdx(values), floats.Max(values)
	if values[least] < -roundOff*most {
		b.Fail(def.Pos, "use max(0, …); "+remedy, "the rate must be 0 or more, but is %.6g at t = %.6g", values[least], outline.X[least])
		return rate, false
	}
	if most == 0 {
		b.Warn(def.Pos, "check its units against those of T", "this decay block has no effect, since its rate is 0 from t = 0 to T")
		return rate, true
	}
	return decayRate{at: curve.At, cuts: outline.Cuts}, true
}

// countLifetimes estimates ∫ r ‖L‖² dt. It reads the decay at every cut and between them, so it finds where that has no value.
func countLifetimes(d *propagate.Decay) (sum float64, err error) {
	var norm float64
	for i, t := range d.Cuts {
		before := d.Cuts[max(0, i-1)]
		for _, at := range []float64{(before + t) / 2, t} {
			rate, l, err := d.At(at)
			if err != nil {
				return 0, err
			}
			if d.Operator == nil || norm == 0 {
				norm = operator.Norm(l)
			}
			sum += rate * norm * norm * (t - before) / 2
		}
	}
	return sum, nil
}

// canFollow refuses a decay of which T holds too many lifetimes.
func (b *builder) canFollow(block *ir.Block, lifetimes float64) bool {
	if !(lifetimes < MaxSteps) {
		b.Fail(setting.Place(block, "rate"), "check its units: a lifetime of 10 ns is rate = 1/(10 ns)",
			"this decay is too fast to follow: T holds about %.3g of its lifetimes, and the limit is %d", lifetimes, MaxSteps)
	}
	return lifetimes < MaxSteps
}
