package control

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hgc/lang/ir"
	"hgc/numerics/internal/eval/formula"
	"hgc/numerics/internal/setting"
	"hgc/numerics/internal/spline"
)

const (
	mostPoints     = 2000 // of one knob
	mostKnobValues = 10_000
	// largestValue bounds what a file may give, so that no square overflows.
	largestValue = 1e100
	// finestScale is the least scale beside a value that leaves the search some digits.
	finestScale = 1e-9
	// randomPoints is the most values of a function that a random start draws independently.
	// A rougher one would only scatter a pulse out of its time.
	randomPoints = 12
)

// A Knob is a number that the search chooses, or a spline through such numbers.
type Knob struct {
	*formula.Knob
	Name string
	Pos  ir.Pos
	// Points are where a function has its values. They are nil for a number.
	Points []float64
	// Unit and PointUnit are those in which the file gives the values and the points, if any.
	Unit, PointUnit  string
	Guess, Low, High []float64 // a missing bound is infinite
	Scale            float64
	// Parameter says that it stands outside the formulas of the fields, or there too.
	Parameter bool
	// measured says that its block gives no hint of its scale, so that it comes from its effect.
	measured bool
}

// readKnob returns a knob whose values begin at an index. After an error it is still fit to be evaluated.
func readKnob(r *setting.Reader, block *ir.Block, first int) *Knob {
	k := &Knob{Knob: formula.NumberKnob(first), Name: block.Label, Pos: block.Pos}
	if declared, ok := r.Program.Defs[k.Name].Body.(*ir.Declared); ok {
		k.Unit, k.PointUnit = declared.Unit, declared.PointUnit
	}
	if block.Setting("points") != nil {
		k.readPoints(r, block)
	}
	var given [3]bool
	k.Low, given[0] = k.readValues(r, block, "low", math.Inf(-1))
	k.High, given[1] = k.readValues(r, block, "high", math.Inf(1))
	k.Guess, given[2] = k.readValues(r, block, "guess", 0)
	if given[0] && given[1] {
		for i := range k.Guess {
			if k.Scale = max(k.Scale, k.High[i]-k.Low[i]); !given[2] {
				k.Guess[i] = (k.Low[i] + k.High[i]) / 2
			}
		}
	}
	size := floats.Norm(k.Guess, math.Inf(1))
	k.measured = k.Scale == 0 && size == 0 && block.Setting("scale") == nil
	k.Scale = cmp.Or(k.Scale, size, 1)
	if scale, ok := r.Within(block, "scale", "positive and below 1e100", "it is the size of a change that matters",
		func(x float64) bool { return x > 0 && x < largestValue }); ok {
		if k.Scale = scale; scale < finestScale*size {
			r.Fail(setting.Place(block, "scale"), "let the knob be the distance from a fixed number",
				"the scale of %s is %.3g, which is lost in round-off beside its value of %.6g", k.Name, scale, size)
		}
	}
	k.checkBounds(r, block)
	return k
}

func (k *Knob) readPoints(r *setting.Reader, block *ir.Block) {
	from, okFrom := r.Real(block, "from")
	to, okTo := r.Real(block, "to")
	n := r.Whole(block, "points", 2, mostPoints, "use fewer; the spline fills in between them")
	if okFrom && okTo && !(to-from > 1e-9*max(math.Abs(from), math.Abs(to), 1/largestValue) && to-from < largestValue) {
		r.Fail(setting.Place(block, "to"), "swap them if need be; the longer wavelength is the lower frequency",
			"to must lie above from, but they are %.6g and %.6g", to, from)
		okTo = false
	}
	if !okFrom || !okTo || n == 0 {
		from, to, n = 0, 1, 2
	}
	k.Knob = formula.SplineKnob(k.Name, k.First, n, from, to)
	k.Points = k.Table.Rows()
}

// readValues returns a setting at each of the knob's points: a number, a function or a list.
func (k *Knob) readValues(r *setting.Reader, block *ir.Block, name string, absent float64) (values []float64, given bool) {
	values = slices.Repeat([]float64{absent}, k.Count)
	def, what := block.Setting(name), name+" of "+k.Name
	if def == nil {
		return values, false
	}
	var at func(i int) (float64, error)
	switch list, isList := def.Body.(*ir.List); {
	case k.Points == nil:
		at = func(int) (float64, error) { return r.Written.Real(def, what) }
	case isList && len(list.Items) != k.Count:
		r.Fail(def.Pos, "give one for each point", "%s has %d points, but this list has %d values", k.Name, k.Count, len(list.Items))
		return values, false
	case isList:
		at = func(i int) (float64, error) {
			return r.Written.Real(&ir.Def{Pos: list.Items[i].Position(), Params: def.Params, Body: list.Items[i]}, what)
		}
	default:
		curve := r.Curve(def, what, append(slices.Clip(def.Params), "x")[0])
		if curve == nil || !r.OK(r.Written.Charge(curve, k.Count)) {
			return values, false
		}
		at = func(i int) (float64, error) { return curve.At(k.Points[i]) }
	}
	read := make([]float64, k.Count)
	for i := range read {
		var err error
		if read[i], err = at(i); !r.OK(err) {
			return values, false
		}
		if math.Abs(read[i]) > largestValue {
			r.Fail(def.Pos, "check its units; a bound may be left out", "%s is %.3g, and the limit is %g", what, read[i], largestValue)
			return values, false
		}
	}
	return read, true
}

func (k *Knob) checkBounds(r *setting.Reader, block *ir.Block) {
	show := UnitNamed(k.Unit).show
	for i, guess := range k.Guess {
		low, high, where := k.Low[i], k.High[i], ""
		if k.Points != nil {
			where = " at " + UnitNamed(k.PointUnit).show(k.Points[i])
		}
		slack := 1e-12 * max(math.Abs(guess), k.Scale)
		switch {
		case low > high+slack:
			r.Fail(setting.Place(block, "low"), "swap them", "the bounds of %s are in the wrong order%s: low is %s, and high is %s", k.Name, where, show(low), show(high))
			return
		case (guess < low-slack || guess > high+slack) && !r.Failed():
			r.Fail(setting.Place(block, "guess"), "move it inside, or widen the bounds",
				"the guess of %s is %s%s, outside its bounds, %s to %s", k.Name, show(guess), where, show(low), show(high))
			return
		case high-low <= slack:
			k.High[i] = low
		}
		k.Guess[i] = min(max(guess, low), k.High[i])
	}
}

// Of returns the knob's part of a row.
func (k *Knob) Of(row []float64) []float64 { return row[k.First:][:k.Count] }

// fixed reports whether a value has no room to change.
func (k *Knob) fixed(i int) bool { return k.Low[i] == k.High[i] }

// random draws values evenly from within a scale of the guess, and inside the bounds.
func (k *Knob) random(random *rand.Rand) []float64 {
	shares := make([]float64, min(k.Count, randomPoints))
	for i := range shares {
		shares[i] = random.Float64()
	}
	if k.Count > len(shares) {
		coarse := spline.Natural(0, float64(k.Count-1), shares)
		shares = make([]float64, k.Count)
		for i := range shares {
			shares[i] = real(coarse.At(float64(i), 0))
		}
	}
	for i, share := range shares {
		low, high := max(k.Low[i], k.Guess[i]-k.Scale), min(k.High[i], k.Guess[i]+k.Scale)
		shares[i] = min(max(low+share*(high-low), k.Low[i]), k.High[i])
	}
	return shares
}
