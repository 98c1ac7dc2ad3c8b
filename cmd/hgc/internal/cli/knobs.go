package cli

import (
	"fmt"
	"slices"
	"strings"

	"hgc/runtime"
	"hgc/stdlib"
)

// laboratory lists the knobs, the masks, the bursts and the gas of a result.
func (a *app) laboratory(r *runtime.Result) {
	const most = 40
	if knobs := r.KnobDetails; len(knobs) > 0 {
		rows := [][]string{{"knob", " value"}}
		if slices.ContainsFunc(knobs, func(k runtime.KnobValue) bool { return k.Fall != nil }) {
			rows[0] = append(rows[0], "if off by", "J falls by")
		}
		for _, k := range knobs[:min(len(knobs), most)] {
			row := []string{k.Name, knobValue(k)}
			if k.Fall != nil {
				row = append(row, inUnit("%.3g", runtime.Misadjustment*k.Scale, k.Unit), fmt.Sprintf("%.2g", *k.Fall))
			}
			rows = append(rows, row)
		}
		a.block(rows)
		if len(knobs) > most {
			fmt.Fprintf(a.stdout, "  and %d more, in knobs.csv\n", len(knobs)-most)
		}
	}
	var rows [][]string
	for _, m := range r.Masks {
		rows = append(rows, []string{named("mask", m.Field, len(r.Masks)), fmt.Sprintf("GDD %.4g fs², TOD %.4g fs³ at %s nm; the pulse lasts %.4g fs, unshaped %.4g fs",
			m.GDD, m.TOD, nanometres(m.Centre), m.Duration, m.Shortest)})
	}
	for _, b := range r.Bursts {
		if b.Share > 0.5 { // otherwise it is one of a train
			rows = append(rows, []string{named("burst", b.Emission, len(r.Bursts)), fmt.Sprintf("width %s, at t = %.4g fs, with %.1f%% of the band's light",
				shortTime(b.Width), b.Time/stdlib.Femtosecond, 100*b.Share)})
		}
	}
	a.block(rows)
	a.gas(r)
}

// named tells one of several things by its name.
func named(what, name string, of int) string {
	if of > 1 {
		return what + " of " + name
	}
	return what
}

// describeKnobs lists the knobs of an inspection.
func (a *app) describeKnobs(knobs []runtime.KnobValue) {
	if knobs == nil {
		return
	}
	a.heading("\nKnobs")
	rows := [][]string{{"name", " guess", "scale"}}
	for _, k := range knobs {
		rows = append(rows, []string{k.Name, knobValue(k), inUnit("%.4g", k.Scale, k.Unit)})
	}
	columns(a.stdout, "  ", rows)
}

func shortTime(t float64) string {
	if t < 0.9995*stdlib.Femtosecond {
		return fmt.Sprintf("%.3g as", 1000*t/stdlib.Femtosecond)
	}
	return fmt.Sprintf("%.4g fs", t/stdlib.Femtosecond)
}

func inUnit(format string, x float64, u runtime.Unit) string {
	return strings.TrimSpace(fmt.Sprintf(format, u.Of(x)) + " " + u.Name)
}

func knobValue(k runtime.KnobValue) string {
	if k.Points != nil {
		text := fmt.Sprintf("% .4g to %s at %d points", k.Unit.Of(slices.Min(k.Values)), inUnit("%.4g", slices.Max(k.Values), k.Unit), len(k.Points))
		if n := k.AtLow + k.AtHigh; n > 0 {
			text += fmt.Sprintf(", %d at a bound", n)
		}
		return text
	}
	text := inUnit("% .6g", k.Values[0], k.Unit)
	if !strings.HasPrefix(text, "-") {
		text = " " + text
	}
	switch {
	case k.AtLow > 0:
		text += ", its lower bound"
	case k.AtHigh > 0:
		text += ", its upper bound"
	}
	return text
}
