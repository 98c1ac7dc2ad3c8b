package table

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"hgc/numerics"
	"hgc/runtime/internal/table/header"
	"hgc/runtime/internal/table/scan"
)

// Options settle what a file of fields leaves open. Each is the flag of the same name.
type Options struct {
	// Columns says what each column is, such as t[fs],field,skip.
	Columns string `json:"columns,omitempty"`
	// Times is "nodes" if a value holds at its time, or "starts" if it holds until the next.
	Times string `json:"times,omitempty"`
	// Decimal is "point" or "comma".
	Decimal string `json:"decimal,omitempty"`
	// Empty is "skip", to leave out a row with an empty cell, or "zero".
	Empty string `json:"empty,omitempty"`
	// Pad takes the field as 0 where a pulse does not cover 0 to T.
	Pad bool `json:"pad,omitempty"`
	// Crop drops what a pulse has before 0 or after T.
	Crop bool `json:"crop,omitempty"`
	// Join is the curve between the rows: "spline", "monotone", "lines" or "steps".
	Join string `json:"join,omitempty"`
	// Transpose reads each row of the file as a column.
	Transpose bool `json:"transpose,omitempty"`
}

// choices are the values of the options that take one of a few.
var choices = map[string][]string{
	"times": {"nodes", "starts"}, "decimal": {"point", "comma"}, "empty": {"skip", "zero"}, "spectrum": {"amplitude", "power"}, "per": {"wavelength", "frequency"},
	"join": {string(numerics.JoinSpline), string(numerics.JoinMonotone), string(numerics.JoinLines), string(numerics.JoinSteps)},
}

func checkChoice(prefix, name, value string) error {
	all := choices[name]
	if n := len(all) - 1; n > 0 && !slices.Contains(all, value) {
		return fmt.Errorf("%s%s takes %s or %s, not %s", prefix, name, strings.Join(all[:n], ", "), all[n], scan.Quote(value))
	}
	return nil
}

// Check reports a value that means nothing, whatever the file.
func (o Options) Check() error {
	for _, f := range [][2]string{{"times", o.Times}, {"decimal", o.Decimal}, {"empty", o.Empty}, {"join", o.Join}} {
		if err := checkChoice("--", f[0], f[1]); f[1] != "" && err != nil {
			return err
		}
	}
	switch {
	case o.Columns != "" && !slices.ContainsFunc(o.headings(), isFieldAxis):
		return errors.New("--columns must name t or omega, as in --columns t,field")
	case o.Times == "starts" && o.Join != "" && o.Join != string(numerics.JoinSteps):
		return errors.New("--times starts holds each value until the next time; leave out --join")
	}
	return nil
}

func (o Options) headings() []header.Heading {
	var hs []header.Heading
	for text := range strings.SplitSeq(o.Columns, ",") {
		// A letter in brackets is a unit here, and any other ending is part of the name.
		h := header.Parse(text, "")
		h.Doubt = header.NoDoubt
		hs = append(hs, h)
	}
	return hs
}

func isSkipped(h header.Heading) bool {
	return h.Text == "skip" || h.Text == "-" || h.Text == "_" || h.Text == ""
}

// callOptions are the strings that follow the path in a call of table or read_matrix.
type callOptions struct {
	Options
	units      [2]string // of the argument and of the values
	argument   string    // the name or the number of its column
	spectrum   string    // "amplitude" or "power"
	per        string    // what the power is a density in: "wavelength" or "frequency"
	background float64
}

var (
	optionForm      = regexp.MustCompile(`^\s*(?:--)?([a-z]+)(?:(?:\s*=\s*|\s+)(.*?))?\s*$`)
	functionOptions = []string{"units", "columns", "argument", "decimal", "empty", "join", "times", "pad", "transpose", "spectrum", "per", "background"}
	matrixOptions   = []string{"units", "decimal", "empty", "transpose"}
)

func isOption(text string) bool {
	m := optionForm.FindStringSubmatch(text)
	return m != nil && (slices.Contains(functionOptions, m[1]) || strings.Contains(text, "="))
}

// parseOptions reads options such as "decimal=comma", which may also be written as flags.
func parseOptions(texts, allowed []string) (c callOptions, err error) {
	var seen []string
	var units []string
	for _, text := range texts {
		m := optionForm.FindStringSubmatch(text)
		if m == nil || !slices.Contains(allowed, m[1]) {
			return c, fmt.Errorf(`%s is not an option; write each as in "decimal=comma", from %s`, scan.Quote(text), strings.Join(allowed, ", "))
		}
		name, value := m[1], strings.Trim(m[2], "'")
		switch isSwitch := name == "pad" || name == "transpose"; {
		case slices.Contains(seen, name):
			return c, fmt.Errorf("the option %s is given twice", name)
		case isSwitch && value != "":
			return c, fmt.Errorf("the option %s takes no value; write %q", name, name)
		case !isSwitch && value == "":
			return c, fmt.Errorf(`the option %s needs a value, as in "%[1]s=…"`, name)
		}
		if err := checkChoice("", name, value); err != nil {
			return c, err
		}
		seen = append(seen, name)
		switch name {
		case "pad":
			c.Pad = true
		case "transpose":
			c.Transpose = true
		case "units":
			units = strings.Split(strings.ReplaceAll(value, " ", ""), ",")
		case "background":
			if c.background, err = strconv.ParseFloat(value, 64); err != nil || c.background-c.background != 0 {
				return c, fmt.Errorf("background takes a number, not %s", scan.Quote(value))
			}
		default:
			*map[string]*string{
				"columns": &c.Columns, "argument": &c.argument, "decimal": &c.Decimal, "empty": &c.Empty, "join": &c.Join, "times": &c.Times, "spectrum": &c.spectrum, "per": &c.per,
			}[name] = value
		}
	}
	isMatrix := !slices.Contains(allowed, "join")
	switch {
	case c.Times == "starts" && c.Join != "":
		return c, errors.New("times=starts holds each value until the next row; leave out join")
	case c.background != 0 && c.spectrum == "":
		return c, errors.New("background needs the option spectrum; otherwise subtract it in the problem")
	case c.per != "" && c.spectrum == "":
		return c, errors.New("per needs the option spectrum")
	case isMatrix && c.Empty == "skip":
		return c, errors.New(`a matrix cannot leave out a row; write "empty=zero"`)
	case isMatrix && len(units) > 1:
		return c, errors.New(`a matrix has one unit, as in "units=eV"`)
	case !isMatrix && (len(units) > 2 || len(units) == 1 && c.spectrum == ""):
		return c, errors.New(`units takes the unit of the argument and that of the values, as in "units=angstrom,eV"; leave one empty to keep the file's`)
	case c.Times == "starts":
		c.Join = string(numerics.JoinSteps)
	}
	for i, unit := range units {
		if _, known := header.LookupUnit(unit); !known && unit != "" {
			return c, fmt.Errorf("%s is not a known unit; write au to take the numbers as they stand", scan.Quote(unit))
		}
		c.units[i] = unit
	}
	return c, nil
}

// give tells the user how to set an option: as a flag for a field's file, and as a
// string for table and read_matrix.
func (t *table) give(name, value string) string {
	if t.use.hasFlags() {
		return "give " + flag(name, value)
	}
	if value != "" {
		name += "=" + value
	}
	return `add "` + name + `" to the call`
}

var safeForShell = regexp.MustCompile(`^[\pL\pN_,./…-]*$`)

// flag writes a flag so that it can be pasted into a shell.
func flag(name, value string) string {
	if !safeForShell.MatchString(value) {
		value = "'" + strings.ReplaceAll(value, "'", `'\''`) + "'"
	}
	return strings.TrimSpace("--" + name + " " + value)
}
