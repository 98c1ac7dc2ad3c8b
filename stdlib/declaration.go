package stdlib

import "slices"

// A Declaration describes a kind of block whose label declares a name for the whole problem.
type Declaration struct {
	// Example shows such a block, and Meaning completes "… depends on NAME, which".
	Example, Meaning string
	// Places lists where the name may stand, directly or through definitions: top-level
	// names such as H0, and settings such as field.operator.
	Places []string
	// Remedy is for a use anywhere else.
	Remedy string
}

// LookupDeclaration returns what the label of a kind of block declares, or nil if it is only a label.
func LookupDeclaration(kind string) *Declaration { return declarations[kind] }

var declarations = map[string]*Declaration{
	"knob": {
		Example: "knob delay { low = 0; high = 20 fs }",
		Meaning: "is a knob",
		Places:  knobPlaces(),
		Remedy:  "write a fixed number here, since no knob may set T, the grid, or the bounds, guesses and settings of the search; hgc sweep can scan those",
	},
	"ensemble": {
		Example: "ensemble s { values = [0.9, 1, 1.1] }",
		Meaning: "varies over an ensemble",
		Places: []string{
			"H0", "mu", "psi0", "absorber.potential", "absorber.width", "field.operator", "decay.operator", "decay.rate",
			"emission.operator", "emission.allowed", "forbidden.operator", "boundary.operator", "track.operator",
			"final.operator", "final.state", "gate.matrix", "gate.levels", "ensemble.weight", "field.waist", "field.focus",
			"gas.from", "gas.to", "gas.density", "gas.pressure", "gas.temperature", "gas.polarizability", "gas.ionization",
		},
		Remedy: "all members share T, the grid, the fields and the filters, so write a fixed number here; only operators, states, rates, and a gas with its beams may vary",
	},
}

// knobPlaces lists all places but those that say what a search is over, and what it must keep to.
func knobPlaces() []string {
	places := []string{"H0", "mu", "psi0"}
	for _, b := range blocks {
		for _, s := range b.Settings {
			switch {
			case slices.Contains([]string{"grid", "sphere", "knob", "limit", "solve", "script"}, b.Kind):
			case slices.Contains([]string{"at_least", "at_most", "power", "points", "species", "rings", "slices"}, s.Name):
			case b.Kind != "field" || slices.Contains([]string{"operator", "filter", "pulse", "laser", "peak", "mask", "waist", "focus"}, s.Name):
				places = append(places, b.Kind+"."+s.Name)
			}
		}
	}
	return places
}
