package cli

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strconv"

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
	out := a.stdout
	a.heading("System")
	var rows [][]string
	for _, fact := range in.Space {
		rows = append(rows, []string{fact.Name, fact.Text})
	}
	columns(out, "  ", append(rows,
		[]string{"T", fmt.Sprintf("%.6g (%.4g fs)", in.T, in.T/stdlib.Femtosecond)},
		[]string{"bin spacing", fmt.Sprintf("%.4g (%s eV, %s cm⁻¹)", in.Spacing, electronVolts(in.Spacing), wavenumbers(in.Spacing))}))

	a.heading("\nLowest levels")
	origin := "level " + in.LevelName(in.Initial)
	if len(in.Orbitals) > 0 {
		origin = in.LevelName(in.Initial)
	}
	rows = [][]string{{"n", " energy", " eV", "above " + origin, "eV", "cm⁻¹"}}
	for n, e := range in.Levels {
		above := e - in.Levels[in.Initial]
		rows = append(rows, []string{strconv.Itoa(n), signed(e), fmt.Sprintf("% .5g", e/stdlib.ElectronVolt), fmt.Sprintf("%.6g", above), electronVolts(above), wavenumbers(above)})
	}
	if len(in.Orbitals) > 0 {
		for i, name := range append([]string{"orbital"}, in.Orbitals...) {
			rows[i] = slices.Insert(rows[i], 1, name)
		}
	}
	columns(out, "  ", rows)

	for _, b := range in.Bands {
		a.describeBand(in, b)
	}

	a.describeKnobs(in.Knobs)

	members := ""
	if in.Members > 0 {
		members = " of " + count(in.Members, "member")
	}
	a.heading("\nCost")
	columns(out, "  ", [][]string{
		{"propagator", in.Propagator},
		{"steps", fmt.Sprintf("%d for the guess; a stronger field may need more", in.Steps)},
		{"time", fmt.Sprintf("about %s an evaluation%s, and %s to the search's limit on one core", duration(in.EvaluationSeconds), members, duration(in.RunSeconds))},
		{"memory", fmt.Sprintf("about %.0f MB for each start that runs at once", math.Ceil(float64(in.MemoryBytes)/1e6))},
	})
}

func (a *app) describeBand(in *runtime.Inspection, b runtime.BandInfo) {
	out := a.stdout
	title := "\nBand of " + b.Kind
	if b.Name != b.Kind {
		title += " " + b.Name
	}
	a.heading(title)
	fmt.Fprintf(out, "  %s; the filter's weight lies from %.4g to %.4g\n  (%s to %s eV, %s to %s cm⁻¹)\n", count(b.Bins, "bin"), b.Low, b.High,
		electronVolts(b.Low), electronVolts(b.High), wavenumbers(b.Low), wavenumbers(b.High))
	if len(b.Transitions) == 0 {
		fmt.Fprintln(out, "  no transition between the lowest levels lies in or near it")
		return
	}
	rows := [][]string{{"levels", "frequency", "eV", "cm⁻¹", "nm", "strength", ""}}
	for _, t := range b.Transitions {
		place := "nearby"
		if t.Inside {
			place = "in the band"
		}
		rows = append(rows, []string{in.LevelName(t.Lower) + " ↔ " + in.LevelName(t.Upper), fmt.Sprintf("%.6g", t.Omega),
			electronVolts(t.Omega), wavenumbers(t.Omega), nanometres(t.Omega), fmt.Sprintf("%.3g", t.Strength), place})
	}
	columns(out, "  ", rows)
}

func electronVolts(energy float64) string { return fmt.Sprintf("%.4g", energy/stdlib.ElectronVolt) }

var perCentimetre, _ = stdlib.LookupUnit("cm^-1")

func wavenumbers(energy float64) string {
	return fmt.Sprintf("%.6g", energy/perCentimetre.Value)
}

// nanometres gives the wavelength of a photon.
func nanometres(omega float64) string {
	if omega <= 0 {
		return "-"
	}
	return fmt.Sprintf("%.5g", stdlib.Wavelength(omega)/stdlib.Nanometre)
}
