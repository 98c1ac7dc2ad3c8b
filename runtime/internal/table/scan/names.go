package scan

import (
	"slices"
	"strings"

	"hgc/runtime/internal/table/header"
)

// Names cuts a header into cells. Between blanks, a unit stays with the name before it.
func (d Separator) Names(s string) []string {
	cells := d.Split(nil, s)
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	if d != ' ' {
		return cells
	}
	var names []string
	open := false // the last name awaits more
	for _, cell := range cells {
		n := len(names)
		if n > 0 && (open || cell == "in" || cell == "/" || strings.HasPrefix(cell, "[") || strings.HasPrefix(cell, "(")) && len(names[n-1]) < header.MaxLength {
			names[n-1] += " " + cell
		} else {
			names = append(names, cell)
		}
		last := names[len(names)-1]
		open = cell == "in" || cell == "/" || strings.Count(last, "[") > strings.Count(last, "]") || strings.Count(last, "(") > strings.Count(last, ")")
	}
	return names
}

func NonEmpty(cells []string) []string {
	for i := range cells {
		cells[i] = strings.TrimSpace(cells[i])
	}
	return slices.DeleteFunc(cells, func(s string) bool { return s == "" })
}

// UnitRow returns the units on a line that holds one for each of width names, or nil.
func (d Separator) UnitRow(s string, width int) []string {
	for n, way := range [...]Separator{d, ' ', ' '} {
		cells := way.Split(nil, s)
		if n == 2 { // Octopus has a blank within the brackets of [Iter n.].
			cells = way.Names(strings.ReplaceAll(s, "[", "_ ["))
			for i := range cells {
				cells[i] = strings.TrimPrefix(cells[i], "_ ")
			}
		}
		for way != ' ' && len(cells) < width {
			cells = append(cells, "")
		}
		if len(cells) < width || len(NonEmpty(slices.Clone(cells[width:]))) > 0 || len(s) > header.MaxLength*width {
			continue
		}
		cells = cells[:width]
		sure, plausible := false, 0
		for i, cell := range cells {
			name, inner, bracketed := header.CutBrackets(cell)
			if bracketed = bracketed && name == ""; bracketed {
				cell = inner
			}
			if cell == "-" || cell == "1" {
				cell = ""
			}
			_, known := header.LookupUnit(cell)
			above, _, _ := strings.Cut(cell, "/")
			known = known && !slices.Contains([]string{"b", "H", "J"}, cell) || header.UnknownUnit.MatchString(above)
			if sure = sure || header.IsUnitWord(cell); known || bracketed || cell == "" {
				plausible++
			}
			cells[i] = cell
		}
		// "Energies in eV" is a remark, not a row of units. Between blanks, only one
		// unknown unit is accepted beside the known ones, and it must have a slash.
		if plausible == width || sure && (way != ' ' || plausible+1 == width && strings.Contains(s, "/")) && !slices.ContainsFunc(cells, isHeading) {
			return cells
		}
	}
	return nil
}

func isHeading(cell string) bool {
	return header.Parse(cell, "").Unit != "" || header.AxisOf(cell) != header.NoAxis
}
