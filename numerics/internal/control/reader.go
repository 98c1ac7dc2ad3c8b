package control

import (
	"math/rand/v2"
	"slices"

	"hgc/lang/ir"
	"hgc/numerics/internal/eval"
	"hgc/numerics/internal/eval/formula"
	"hgc/numerics/internal/setting"
)

// A Reader fills in a Set from the blocks of a program.
type Reader struct {
	*setting.Reader
	set   *Set
	knobs *Knobs
	// symbolic evaluates the formulas of the fields, in which the knobs are variables.
	symbolic *eval.Session
	system   Response
}

// NewReader begins with the knobs, which other blocks may use.
func NewReader(blocks *setting.Reader, s *Set) *Reader {
	c := &Knobs{t: blocks.T}
	r := &Reader{Reader: blocks, set: s, knobs: c}
	for _, block := range setting.Blocks(r.Program, "knob") {
		k := readKnob(blocks, block, len(c.neutral))
		c.List, c.neutral = append(c.List, k), append(c.neutral, k.Guess...)
		if len(c.neutral) > mostKnobValues {
			r.Fail(block.Pos, "use fewer points", "the knobs have too many values: the limit is %d in all", mostKnobValues)
			r.Stop()
			break
		}
	}
	return r
}

// Knobs lists those of the program.
func (r *Reader) Knobs() []*Knob { return r.knobs.List }

// Field adds a field block.
func (r *Reader) Field(block *ir.Block) {
	s, c := r.set, r.knobs
	f := Field{Origin: r.Origin(block), Operator: r.Observable(block), control: len(s.controls)}
	r.limits(block, &f)
	if _, ok := setting.Constant(f.Operator); ok {
		r.Warn(setting.Place(block, "operator"), "couple it through an operator such as X or sigma_x",
			"this field has no effect, since its operator is a multiple of I")
	}
	switch {
	case block.Setting("filter") != nil:
		s.controls = append(s.controls, readBand(r.Reader, block, f, len(s.Fields)))
	case r.T == 0:
	case block.Setting("pulse") != nil:
		c.fields = append(c.fields, formulaField{r.pulse(block.Setting("pulse")), len(s.Fields)})
	default:
		c.fields = append(c.fields, formulaField{r.laser(block), len(s.Fields)})
	}
	s.Fields = append(s.Fields, f)
}

// Close completes the set once all else has been read without an error. The first state decides
// how strong a natural field is. system is what the parameters change, in units in which 1 matters.
func (r *Reader) Close(psi0 []complex128, seed int64, system Response) {
	s := r.set
	if r.system = system; r.symbolic != nil && r.symbolic != r.Written {
		r.Refined.Warnings = append(r.Refined.Warnings, r.symbolic.Warnings...)
	}
	s.t, s.psi0, s.seed = r.T, psi0, seed
	for _, block := range setting.Blocks(r.Program, "limit") {
		r.jointLimit(block)
	}
	s.sizeLimits()
	if r.knobs.List == nil && r.knobs.fields == nil {
		return
	}
	r.closeKnobs()
	for _, f := range r.knobs.fields {
		s.Fields[f.index].control, s.Fields[f.index].fixed = len(s.controls), !r.knobs.turns(f)
	}
	s.knobs, s.controls = r.knobs, append(s.controls, r.knobs)
}

// closeKnobs checks the knobs against the fields.
func (r *Reader) closeKnobs() {
	c := r.knobs
	for _, k := range c.List {
		r.checkUse(k)
		c.low, c.high = append(c.low, k.Low...), append(c.high, k.High...)
	}
	r.measureScales()
	c.setScales()
	var err error
	if c.first, err = c.formulaWaves(c.neutral); !r.OK(err) {
		return
	}
	const draws = 5
	trials, random := [][]float64{c.neutral}, rand.New(rand.NewPCG(1, 1))
	for len(c.List) > 0 && len(trials) <= draws {
		trials = append(trials, c.random(random, nil))
	}
	for _, f := range c.fields {
		f.check(r, trials)
	}
}

// formula returns a setting as an expression of x and the knobs. It is nil after an error.
func (r *Reader) formula(def *ir.Def, what string, x *formula.Node) *formula.Node {
	if r.symbolic == nil {
		r.symbolic = r.Written
		if r.knobs.List != nil {
			r.symbolic = r.Written.Within(r.Written.WithoutKnobs())
		}
		for _, k := range r.knobs.List {
			r.symbolic.SetKnob(k.Name, k.Knob)
		}
	}
	n, err := r.symbolic.Formula(def, what, x)
	inH0 := func(k *Knob) bool { return r.Program.Dependents(k.Name)["H0"] }
	if err != nil && ir.Uses(def.Body, r.Program.Dependents("H0")) && slices.ContainsFunc(r.knobs.List, inH0) {
		err = setting.Errorf(def.Pos, "write it in terms of the knobs themselves, or give it a knob of its own",
			"%s cannot follow H0 or its levels, since a knob changes them", what)
	}
	r.OK(err)
	return n
}

// family lays out a formula of x and the knobs. It is nil after an error.
func (r *Reader) family(pos ir.Pos, root, x *formula.Node) *formula.Family {
	knobs := make([]*formula.Knob, len(r.knobs.List))
	for i, k := range r.knobs.List {
		knobs[i] = k.Knob
	}
	f, err := r.symbolic.Family(pos, root, x, knobs, setting.CostlyUses/10)
	r.OK(err)
	return f
}

// checkUse holds a knob fixed if no field has it, and refuses one by which no field has a slope.
func (r *Reader) checkUse(k *Knob) {
	held, followed := false, false
	var edge formula.Switch
	for _, f := range r.knobs.fields {
		family := f.families()[0]
		if slices.Contains(family.Knobs(), k.Knob) {
			held, followed = true, followed || family.Follows(k.Knob)
			if i := slices.IndexFunc(family.Switches(), func(s formula.Switch) bool { return family.Turns(s, k.Knob) }); i >= 0 {
				edge = family.Switches()[i]
			}
		}
	}
	switch {
	case slices.Equal(k.Low, k.High) || k.Parameter:
	case !held:
		r.Warn(k.Pos, "remove it, or fix it with --set", "knob %s has no effect on any field, so it stays at its guess", k.Name)
		k.Low, k.High = k.Guess, k.Guess
	case !followed && edge.Name != "":
		r.Fail(edge.Pos, smoothEdge, "knob %s acts only through %s, which has no slope for the search to follow", k.Name, edge.Name)
	case !followed:
		r.Fail(k.Pos, "use it, or remove it", "knob %s has no effect on any field", k.Name)
	}
}

// checkPoints refuses a function whose points all lie outside the range in which a family reads it.
func (r *Reader) checkPoints(f *formula.Family, lo, hi float64, where, remedy string) {
	for _, k := range r.knobs.List {
		if k.Points != nil && f.ReadsAtVariable(k.Knob) && (k.Points[0] >= hi || k.Points[k.Count-1] <= lo) {
			r.Fail(k.Pos, remedy, "the points of knob %s lie from %.6g to %.6g, but %s from %.4g to %.4g", k.Name, k.Points[0], k.Points[k.Count-1], where, lo, hi)
		}
	}
}

// Reread reads again what may differ among the versions of a problem in its i-th field. The caller owns s.Fields.
func (s *Set) Reread(r *setting.Reader, i int, block *ir.Block, differing map[string]bool) {
	s.Fields[i].Operator = r.Observable(block)
	if def := block.Setting("filter"); def != nil && ir.Uses(def.Body, differing) {
		if filter, c := r.Band(block), s.Fields[i].control; filter != nil {
			s.controls = slices.Clone(s.controls)
			s.controls[c] = s.controls[c].(*Band).withFilter(filter)
		}
	}
}
