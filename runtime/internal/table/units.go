package table

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"hgc/runtime/internal/table/header"
	"hgc/runtime/internal/table/scan"
	"hgc/stdlib"
)

// unitOf returns the value in atomic units of column i's unit.
func (t *table) unitOf(i int, want stdlib.Dimension) float64 {
	c, at := t.columns[i], t.header
	if t.options.Columns != "" {
		at = 0
	}
	u, known := header.LookupUnit(cmp.Or(c.Unit, c.Word))
	switch c.Doubt {
	case header.Ambiguous:
		t.fail(at, fmt.Sprintf("if it is a label, %s; if it is the unit, %s", t.sayUnit(i, "au"), t.sayUnit(i, u.Name)),
			"the %s in %s may be a label, or the unit %s", c.Word, t.describe(i), u.Name)
	case header.MayBeLabel:
		t.warn(at, fmt.Sprintf("if it is a label, %s; to confirm the unit, %s", t.sayUnit(i, "au"), t.sayUnit(i, u.Name)),
			"the %s in %s is read as the unit %s", c.Word, t.describe(i), u.Name)
	case header.MayBeUnit:
		remedy := "if it is none, " + t.sayUnit(i, "au") + ", or else the unit in place of au"
		if known {
			remedy = fmt.Sprintf("if it means %s, %s; if it is no unit, %s", u.Name, t.sayUnit(i, u.Name), t.sayUnit(i, "au"))
		}
		t.warn(at, remedy, "%s in %s may be a unit, but the numbers are read as atomic units", scan.Quote(c.Word), t.describe(i))
	}
	if c.Unit == "" {
		return 1
	}
	var names []string
	for _, u := range header.Units() {
		if kind := cmp.Or(want, header.QuantityOf(c.Name)); u.Dimension != stdlib.AnyDimension && (kind == stdlib.AnyDimension || u.Dimension == kind) {
			names = append(names, u.Name)
		}
	}
	remedy := func() string {
		return "to take the numbers as they stand, " + t.sayUnit(i, "au") + "; in place of au, one of " + strings.Join(names, ", ") + " converts them"
	}
	switch {
	case !known:
		t.fail(at, remedy(), "%s in %s is not a known unit", scan.Quote(c.Unit), t.describe(i))
	case want == stdlib.AnyDimension || u.Dimension == stdlib.AnyDimension || u.Dimension == want:
	case want == stdlib.FieldStrength && u.Dimension == stdlib.Energy: // with a dipole that is a pure number
	case u.Dimension == stdlib.Plain:
		t.fail(at, remedy(), "%s is in %s, which is not %s", t.describe(i), scan.Quote(c.Unit), want)
	default:
		t.fail(at, remedy(), "%s is %s, not %s", t.describe(i), u.Dimension, want)
	}
	return u.Value
}

// sayUnit tells the user how to give column i a unit. It keeps the units given so far.
func (t *table) sayUnit(i int, unit string) string {
	switch t.use {
	case asKnobs:
		return "write [" + unit + "] after the column's name"
	case asMatrix:
		return t.give("units", unit)
	case asFunction:
		units := t.call.units
		units[min(slices.Index(t.used, i), 1)] = unit
		return t.give("units", units[0]+","+units[1])
	}
	words := slices.Repeat([]string{"skip"}, len(t.columns))
	given := t.options.headings()
	for n, j := range t.used {
		words[j] = t.usedNames[n]
		if j == i {
			words[j] += "[" + unit + "]"
		} else if t.options.Columns != "" && given[j].Unit != "" && !t.columns[j].isLabel {
			words[j] += "[" + given[j].Unit + "]"
		}
	}
	return t.give("columns", strings.Join(words, ","))
}

// warnOfUnusedUnit warns if the text above the rows speaks of a unit, while a column
// in use has none.
func (t *table) warnOfUnusedUnit() {
	bare := slices.DeleteFunc(slices.Clone(t.used), func(i int) bool { return t.columns[i].Unit != "" || t.columns[i].Doubt != header.NoDoubt })
	if len(bare) == 0 {
		return
	}
	explained := func(u stdlib.Unit) bool {
		return slices.ContainsFunc(t.columns, func(c column) bool {
			own, _ := header.LookupUnit(c.Unit)
			return own.Dimension == u.Dimension && (t.use != asMatrix || len(bare) < len(t.used))
		})
	}
	for _, l := range t.preamble {
		if l.Number == t.header && slices.ContainsFunc(t.columns, func(c column) bool { return c.Unit != "" || c.isLabel || c.Doubt != header.NoDoubt }) || l.Number == t.unitLine {
			continue
		}
		word, u := header.MentionedUnit(l.Text[:min(len(l.Text), 10*header.MaxLength)], explained)
		if word == "" {
			continue
		}
		// A length or a time is most often the argument's unit.
		i, forArgument := bare[len(bare)-1], u.Dimension == stdlib.Length || u.Dimension == stdlib.Time || t.use == asFields && u.Dimension == stdlib.Energy
		if forArgument {
			i = bare[0]
		}
		if answered := t.call.units != [2]string{} || strings.Contains(t.options.Columns, "["); answered && forArgument != (i == t.used[0]) {
			continue
		}
		remedy := "if they are atomic units, " + t.sayUnit(i, "au") + ", or else their unit in place of au"
		if u.Value != 0 {
			word, remedy = u.Name, fmt.Sprintf("if %s is in that unit, %s; if not, write au in its place", t.subject(i), t.sayUnit(i, u.Name))
		}
		t.warn(l.Number, remedy, "this line mentions %s, but the numbers are read as atomic units", strings.Trim(scan.Quote(word), `"`))
		return
	}
}

func (t *table) subject(i int) string {
	if t.use == asMatrix {
		return "the matrix"
	}
	return t.describe(i)
}
