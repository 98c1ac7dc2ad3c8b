package table

import (
	"cmp"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"hgc/lang/ir"
	"hgc/numerics"
	"hgc/runtime/internal/table/header"
	"hgc/stdlib"
)

func isFieldAxis(h header.Heading) bool {
	return h.Axis() == header.TimeAxis || h.Axis() == header.OmegaAxis
}

// A FieldFile holds the fields of a problem in atomic units: their coefficients over ω
// if it is a Spectrum, and otherwise their values over t.
type FieldFile struct {
	Spectrum bool
	X        []float64     // strictly ascending
	Y        [][]float64   // Y[i] belongs to field block i
	Join     numerics.Join // of a pulse
}

// Fields reads a spectrum or a pulse for each field of a problem.
func Fields(file string, raw []byte, p numerics.Description, o Options) (*FieldFile, ir.Diagnostics) {
	if err := o.Check(); err != nil {
		return nil, ir.Diagnostics{{Pos: ir.Pos{File: file}, Message: err.Error()}}
	}
	t, f := &table{file: file, use: asFields, options: o}, &FieldFile{Join: numerics.Join(o.Join)}
	for _, band := range p.Fields {
		t.labels = append(t.labels, band.Name)
	}
	return f, t.run(raw, func() { t.takeFields(f, p.T) })
}

func (t *table) takeFields(f *FieldFile, T float64) {
	names := t.labels
	t.refuseOtherFields()
	if len(t.columns) < 1+len(names) {
		t.fail(t.lines[0], "it needs a column of t or omega, and one for each field", "the table has %s, but the problem has %s",
			count(len(t.columns), "column"), count(len(names), "field"))
	}
	assign := t.assignByHeader
	if t.options.Columns != "" {
		assign = t.assignByFlag
	}
	axis, values := assign(names, T)
	t.used, t.usedNames = append([]int{axis}, values...), append([]string{"t"}, names...)
	setAxis := t.setTimes
	if f.Spectrum = t.columns[axis].Axis() == header.OmegaAxis; f.Spectrum {
		t.usedNames[0], setAxis = "omega", t.setFrequencies
	}
	setAxis(f, t.fieldSamples(f, axis, values), T)
	t.warnOfUnusedUnit()
}

var notElectric = regexp.MustCompile(`^[AB]\(\d\)$`)

// refuseOtherFields refuses the vector potentials and magnetic fields that Octopus writes, unless --columns skips them.
func (t *table) refuseOtherFields() {
	given := t.options.headings()
	for i, c := range t.columns {
		switch skipped := t.options.Columns != "" && (i >= len(given) || isSkipped(given[i])); {
		case skipped || c.isLabel || !notElectric.MatchString(c.Name) || c.isZero():
		case c.Name[0] == 'B':
			t.fail(t.header, "give a file with the electric field, or skip this column with --columns", "%s is a magnetic field, and not an electric one", t.describe(i))
		default:
			t.fail(t.header, fmt.Sprintf("read it in the problem, as A = table(%q, %q), and write the field, which is -(1/c) dA/dt, as -derivative(A, t)/137.036", filepath.Base(t.file), c.Name),
				"%s is a vector potential, and not a field", t.describe(i))
		}
	}
}

// fieldSamples fills f.Y.
func (t *table) fieldSamples(f *FieldFile, axis int, values []int) samples {
	kind := stdlib.Time
	if f.Spectrum {
		kind = stdlib.Energy
		for _, i := range values {
			if u, ok := header.LookupUnit(t.columns[i].Unit); ok && u.Dimension != stdlib.AnyDimension {
				t.fail(t.header, "if they are in atomic units, "+t.sayUnit(i, "au")+"; or give the pulse over t instead",
					"%s is in %s, but the coefficients of a spectrum are a field times a time", t.describe(i), u.Name)
			}
		}
	}
	s := t.samples(axis, values, kind, stdlib.FieldStrength)
	for n, zs := range s.y {
		y := make([]float64, len(zs))
		for j, z := range zs {
			if imag(z) != 0 {
				t.fail(s.lines[j], "write the real field, with its carrier", "%s is complex, but a field is real", t.describe(values[n]))
			}
			y[j] = real(z)
		}
		f.Y = append(f.Y, y)
	}
	return s
}

// assignByHeader returns the column of t or ω, and that of each field.
func (t *table) assignByHeader(names []string, T float64) (axis int, values []int) {
	axis = slices.IndexFunc(t.columns, func(c column) bool { return isFieldAxis(c.Heading) })
	at := cmp.Or(t.header, t.lines[0])
	if axis < 0 {
		pulse := t.suggestColumns(0, "t", names, nil)
		if t.options.Times == "" && t.looksLikeSlotStarts(0, T) {
			pulse += " --times starts"
		}
		remedy := fmt.Sprintf("for a pulse give %s, and for a spectrum %s", pulse, t.suggestColumns(0, "omega", names, nil))
		switch {
		case len(t.columns) > 10 && len(t.lines) <= 1+len(names):
			t.fail(at, "if each row is a quantity, "+t.give("transpose", ""), "the table has %s of %d numbers", count(len(t.lines), "row"), len(t.columns))
		case t.header == 0:
			t.fail(at, remedy, "no header says whether this is a pulse or a spectrum")
		}
		t.fail(at, remedy, "the header has neither t nor omega, to tell a pulse from a spectrum")
	}
	var others []int
	for i, c := range t.columns {
		if i != axis && (slices.Contains(names, c.Text) || !c.isCounter() && (!isImaginaryPart(c.Name) || !c.isZero())) {
			others = append(others, i)
		}
	}
	// Of a vector's components, those that are 0 throughout are no fields.
	components := slices.DeleteFunc(slices.Clone(others), func(i int) bool { return t.columns[i].isZero() && component.MatchString(t.columns[i].Name) })
	if len(components) == len(names) && t.matchFields(names, axis) == nil {
		others = components
	}
	values = t.matchFields(names, axis)
	if values == nil && len(names) == 1 && len(others) == 1 && !isDerived(t.columns[others[0]].Name) {
		values = others
	}
	if len(values) == len(others) && values != nil && t.namesInHeader == len(t.columns) {
		return axis, values
	}
	// The fields are likely to be the first columns of numbers after the axis.
	likely := slices.DeleteFunc(components, func(i int) bool { return i < axis || t.columns[i].bad != 0 })
	if values == nil && len(likely) >= len(names) {
		values = likely[:len(names)]
	}
	flag := t.suggestColumns(axis, t.columns[axis].Name, names, values)
	if !isFieldAxis(header.Heading{Name: t.columns[axis].Name}) {
		flag = t.suggestColumns(axis, "omega", names, values)
	}
	if t.options.Times == "" && t.columns[axis].Axis() == header.TimeAxis && t.looksLikeSlotStarts(axis, T) {
		flag += " --times starts"
	}
	remedy := "say what each column is, as in " + flag
	for _, i := range others {
		if isImaginaryPart(t.columns[i].Name) {
			t.fail(at, "write the real field, with its carrier, or drop this part with "+flag, "%s is not zero, but a field is real", t.describe(i))
		}
	}
	switch {
	case t.namesInHeader != len(t.columns):
		t.fail(at, remedy, "the header names %s, but the rows have %d", count(t.namesInHeader, "column"), len(t.columns))
	case len(others) > len(names):
		t.fail(at, remedy, "the table has %s beside %s, but the problem has %s", count(len(others), "column"), t.columns[axis].Name, count(len(names), "field"))
	case len(names) == 1 && len(others) == 1:
		t.fail(at, "if it is, give "+flag, "%s does not seem to be the field itself", t.describe(others[0]))
	}
	t.fail(at, remedy, "the header does not name the problem's fields, %s", strings.Join(names, " and "))
	return axis, values
}

// assignByFlag does the same from --columns. A unit there replaces the header's.
func (t *table) assignByFlag(names []string, _ float64) (axis int, values []int) {
	hs := t.options.headings()
	if len(hs) != len(t.columns) {
		t.fail(t.lines[0], "name each one, with skip for any that is not wanted, as in "+t.suggestColumns(0, hs[slices.IndexFunc(hs, isFieldAxis)].Text, names, nil), "--columns names %s, but the table has %d", count(len(hs), "column"), len(t.columns))
	}
	axis = slices.IndexFunc(hs, isFieldAxis)
	var others []int
	for i, h := range hs {
		// The header may have taken the end of a label, such as pump_fs, for a unit.
		if c := &t.columns[i]; slices.Contains(names, c.Text) {
			c.Heading = h
		} else {
			c.rename(h)
		}
		if i != axis && (!isSkipped(h) || slices.Contains(names, h.Text)) {
			others = append(others, i)
		}
	}
	values = t.matchFields(names, axis)
	if values == nil && len(others) == len(names) && !slices.ContainsFunc(others, func(i int) bool { return !strings.EqualFold(t.columns[i].Name, "field") }) {
		values = others
	}
	if values == nil || len(values) != len(others) {
		t.fail(0, "write it like "+t.suggestColumns(axis, hs[axis].Text, names, nil),
			"--columns must name each field once (%s), and call any other column skip", strings.Join(names, ", "))
	}
	return axis, values
}

// matchFields returns the column of each name, or nil unless each has one to itself.
func (t *table) matchFields(names []string, axis int) []int {
	var values []int
	for _, name := range names {
		found := t.find(name, axis)
		if len(found) != 1 || slices.Contains(values, found[0]) {
			return nil
		}
		values = append(values, found[0])
	}
	for n, i := range values {
		if c := &t.columns[i]; c.Text == names[n] && header.Parse(c.Text, "").Unit == c.Unit {
			c.Unit, c.Doubt, c.isLabel = "", header.NoDoubt, true
		}
	}
	return values
}

// suggestColumns writes a --columns that fits the table, with the fields in the given columns
// or else in the first ones.
func (t *table) suggestColumns(axis int, axisName string, names []string, values []int) string {
	const most = 64
	var words []string
	next := 0
	for i := range min(len(t.columns), most) {
		word := "skip"
		if n := slices.Index(values, i); n >= 0 {
			word = names[n]
		} else if i == axis {
			word = axisName
		} else if values == nil && next < len(names) {
			word = names[next]
			next++
		}
		words = append(words, word)
	}
	if len(t.columns) > most {
		words = append(words, "…")
	}
	return flag("columns", strings.Join(words, ","))
}

// component matches E(1), Ex and field_y.
var component = regexp.MustCompile(`(?i)^(e|a|b|f|field)_?(\(\d\)|[xyz])$`)

func (c column) isZero() bool {
	return !slices.ContainsFunc(c.values, func(z complex128) bool { return z != 0 })
}

// isOctopus recognizes the files that Octopus writes into td.general.
func (t *table) isOctopus() bool { return t.columns[0].Unit == "Iter n." }

func isImaginaryPart(name string) bool {
	name = strings.ToLower(name)
	return name == "im" || strings.HasPrefix(name, "imag") || strings.HasPrefix(name, "im(") || strings.HasPrefix(name, "im_") || strings.HasPrefix(name, "im ")
}

// isDerived recognizes the name of something that is made from a field, or made by it.
func isDerived(name string) bool {
	name = strings.ToLower(name)
	return isImaginaryPart(name) || slices.ContainsFunc([]string{"intensity", "envelope", "phase", "power", "abs", "dipole", "emission", "vector", "magnetic"},
		func(word string) bool { return strings.HasPrefix(name, word) })
}
