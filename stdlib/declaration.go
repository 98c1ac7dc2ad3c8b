package stdlib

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
		Places:  []string{"field.pulse", "field.laser", "field.peak", "field.mask"},
		Remedy:  "a knob may stand only in a field's pulse, laser, peak and mask; to vary anything else, define a plain number and scan it with hgc sweep",
	},
	"ensemble": {
		Example: "ensemble s { values = [0.9, 1, 1.1] }",
		Meaning: "varies over an ensemble",
		Places: []string{
			"H0", "mu", "psi0", "absorber.potential", "absorber.width", "field.operator", "decay.operator", "decay.rate",
			"emission.operator", "emission.allowed", "forbidden.operator", "boundary.operator", "track.operator",
			"final.operator", "final.state", "gate.matrix", "gate.levels", "ensemble.weight",
		},
		Remedy: "all members share T, the grid, the fields and the filters, so write a fixed number here; only operators, states and rates may vary",
	},
}
