package cli

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"hgc/cmd/hgc/internal/terminal"
	"hgc/lang/ir"
	"hgc/runtime"
	"hgc/stdlib"
)

type inspectCmd struct {
	problemFlags
	scriptFlags
	threadFlags
	JSON  bool `xor:"listing" help:"Print the findings as JSON, in atomic units."`
	Quiet bool `short:"q" xor:"listing" help:"Only check: leave out the listing."`
}

func (*inspectCmd) Help() string {
	return `It writes nothing. Run it before a long solve, to see that the bands lie on the transitions that you mean.

Examples:

	hgc inspect hcl.hgc
	hgc inspect hcl.hgc --set 'T=1 ps' --json`
}

func (c *inspectCmd) run(ctx context.Context, a *app) error {
	o, err := c.options("")
	if err != nil {
		return err
	}
	if o.Threads, err = c.threads(); err != nil {
		return err
	}
	o.Scripts, o.Observer = c.Script, runtime.Observer{Warning: a.show, Log: a.stderr}
	a.warnIneffective(o, true)
	found, err := runtime.Inspect(ctx, o)
	if err != nil {
		return err
	}
	switch {
	case c.JSON:
		err = a.printJSON(found)
	case !c.Quiet:
		a.describe(found)
	}
	for _, text := range found.Warnings {
		a.show(runtime.Message{Diagnostic: ir.Diagnostic{Warning: true, Message: text}})
	}
	return err
}

func (a *app) printJSON(value any) error {
	text, err := json.MarshalIndent(value, "", "  ")
	if err == nil {
		a.stdout.Document(append(text, '\n'))
	}
	return err
}

func (a *app) heading(text string) { a.stdout.Styled(a.stdout.Paint(terminal.Bold, text) + "\n") }

// describe lists an inspection, with laboratory units beside the atomic ones.
func (a *app) describe(in *runtime.Inspection) {
	out, units := a.stdout, unitsFor(in)
	a.heading("System")
	var rows [][]string
	for _, fact := range in.Space {
		rows = append(rows, []string{fact.Name, fact.Text})
	}
	columns(out, "  ", append(rows,
		[]string{"T", fmt.Sprintf("%.6g (%s)", in.T, longTime(in.T))},
		[]string{"bin spacing", fmt.Sprintf("%.4g (%s)", in.Spacing, units.span(in.Spacing))}))

	a.heading("\nLowest levels")
	origin := "level " + in.LevelName(in.Initial)
	if len(in.Orbitals) > 0 {
		origin = in.LevelName(in.Initial)
	}
	rows = [][]string{append([]string{"n", " energy", " " + units[0].name, "above " + origin}, units.names()...)}
	for n, e := range in.Levels {
		above := e - in.Levels[in.Initial]
		rows = append(rows, append([]string{strconv.Itoa(n), signed(e), fmt.Sprintf("% .5g", e/units[0].size), fmt.Sprintf("%.6g", above)}, units.cells(above)...))
	}
	if len(in.Orbitals) > 0 {
		for i, name := range append([]string{"orbital"}, in.Orbitals...) {
			rows[i] = slices.Insert(rows[i], 1, name)
		}
	}
	columns(out, "  ", rows)

	for _, b := range in.Bands {
		a.describeBand(in, b, units)
	}

	a.describeKnobs(in.Knobs)

	members := ""
	if in.Members > 0 {
		members = " of " + count(in.Members, "member")
	}
	a.heading("\nCost")
	rows = [][]string{
		{"propagator", in.Propagator},
		{"steps", fmt.Sprintf("about %d for the guess; a stronger field may need more", in.Steps)},
		{"hgc eval", fmt.Sprintf("about %s on one core, with the checks and the report", duration(in.EvalSeconds))},
	}
	if in.RunSeconds > in.EvalSeconds {
		rows = append(rows, []string{"hgc solve", fmt.Sprintf("about %s an evaluation%s, and %s in all if the search runs to its limit",
			duration(in.EvaluationSeconds), members, duration(in.RunSeconds))})
	}
	columns(out, "  ", append(rows, []string{"memory", fmt.Sprintf("about %.0f MB for each start that runs at once", math.Ceil(float64(in.MemoryBytes)/1e6))}))
}

func (a *app) describeBand(in *runtime.Inspection, b runtime.BandInfo, units energyUnits) {
	out := a.stdout
	title := "\nBand of " + b.Kind
	if b.Name != b.Kind {
		title += " " + b.Name
	}
	a.heading(title)
	fmt.Fprintf(out, "  %s; the filter's weight lies from %.4g to %.4g\n  (%s)\n", count(b.Bins, "bin"), b.Low, b.High, units.span(b.Low, b.High))
	if len(b.Transitions) == 0 {
		fmt.Fprintln(out, "  no transition between the lowest levels lies in or near it")
		return
	}
	rows := [][]string{slices.Concat([]string{"levels", "frequency"}, units.names(), []string{"nm", "strength", ""})}
	for _, t := range b.Transitions {
		place := "nearby"
		if t.Inside {
			place = "in the band"
		}
		rows = append(rows, slices.Concat([]string{in.LevelName(t.Lower) + " ↔ " + in.LevelName(t.Upper), fmt.Sprintf("%.6g", t.Omega)},
			units.cells(t.Omega), []string{nanometres(t.Omega), fmt.Sprintf("%.3g", t.Strength), place}))
	}
	columns(out, "  ", rows)
}

// energyUnits are the laboratory's units in which a listing repeats each energy.
type energyUnits []struct {
	name   string
	size   float64
	digits int
}

// unitsFor returns eV and cm⁻¹, or a frequency for a problem that lies below a terahertz.
func unitsFor(in *runtime.Inspection) energyUnits {
	highest := in.Spacing
	for _, e := range in.Levels {
		highest = max(highest, e-in.Levels[0])
	}
	for _, b := range in.Bands {
		highest = max(highest, b.High)
	}
	if u := fittingUnit(highest, "Hz", "kHz", "MHz", "GHz", "THz"); u.Name != "THz" {
		return energyUnits{{u.Name, u.Value, 6}}
	}
	wavenumber, _ := stdlib.LookupUnit("cm^-1")
	return energyUnits{{"eV", stdlib.ElectronVolt, 4}, {"cm⁻¹", wavenumber.Value, 6}}
}

// fittingUnit returns the largest of some ascending units that x reaches, or else the first.
func fittingUnit(x float64, names ...string) (unit stdlib.Unit) {
	for i, name := range names {
		if u, _ := stdlib.LookupUnit(name); i == 0 || x >= 0.99995*u.Value {
			unit = u
		}
	}
	return unit
}

func longTime(t float64) string {
	u := fittingUnit(t, "fs", "ps", "ns", "us", "ms", "s")
	return fmt.Sprintf("%.4g %s", t/u.Value, u.Name)
}

func (units energyUnits) names() (names []string) {
	for _, u := range units {
		names = append(names, u.name)
	}
	return names
}

func (units energyUnits) cells(energy float64) (cells []string) {
	for _, u := range units {
		cells = append(cells, fmt.Sprintf("%.*g", u.digits, energy/u.size))
	}
	return cells
}

// span writes an energy, or a range of two, in each unit.
func (units energyUnits) span(ends ...float64) string {
	var texts []string
	for i, u := range units {
		var numbers []string
		for _, energy := range ends {
			numbers = append(numbers, units.cells(energy)[i])
		}
		texts = append(texts, strings.Join(numbers, " to ")+" "+u.name)
	}
	return strings.Join(texts, ", ")
}

// nanometres gives the wavelength of a photon.
func nanometres(omega float64) string {
	if omega <= 0 {
		return "-"
	}
	return fmt.Sprintf("%.5g", stdlib.Wavelength(omega)/stdlib.Nanometre)
}
