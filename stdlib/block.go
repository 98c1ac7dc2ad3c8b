package stdlib

import "slices"

// A Block is a kind of block, such as field or solve.
type Block struct {
	Kind string
	// Repeats says that a problem may hold several, told apart by their labels.
	Repeats bool
	// Open blocks take settings of any name.
	Open     bool
	Settings []Setting
	// OneOf names the settings of which exactly one must be given.
	OneOf []string
	// AtMostOne names the settings that exclude each other.
	AtMostOne []string
}

// A Setting is one name that a block takes.
type Setting struct {
	Name string
	// Param is the usual name of the parameter, if the setting may be a function.
	Param    string
	Required bool
	// With lists the settings of which it needs one beside it, if any. Only then is it Required.
	With []string
	// Default is the default as the manual shows it; empty if there is none.
	Default string
	// Words lists the bare words that the setting takes instead of an expression.
	Words []string
	// Dimension and ParamDimension say what the value and the parameter measure.
	Dimension, ParamDimension Dimension
}

// Setting returns the setting of that name, or nil.
func (b *Block) Setting(name string) *Setting {
	for i := range b.Settings {
		if b.Settings[i].Name == name {
			return &b.Settings[i]
		}
	}
	return nil
}

// Blocks lists the kinds of block.
func Blocks() []Block { return slices.Clone(blocks) }

// LookupBlock returns the kind of block of that name, or nil. The caller must not change it.
func LookupBlock(kind string) *Block {
	for i := range blocks {
		if blocks[i].Kind == kind {
			return &blocks[i]
		}
	}
	return nil
}

var blocks = []Block{
	{Kind: "grid", Repeats: true, Settings: []Setting{
		{Name: "from", Required: true, Dimension: Length},
		{Name: "to", Required: true, Dimension: Length},
		{Name: "points", Required: true, Dimension: Plain},
		{Name: "periodic", Default: "false"},
		{Name: "wall", Words: []string{"left", "right"}},
	}},
	{Kind: "sphere", Settings: []Setting{
		{Name: "radius", Required: true, Dimension: Length},
		{Name: "points", Required: true, Dimension: Plain},
		{Name: "l_max", Required: true, Dimension: Plain},
		{Name: "m", Default: "0", Dimension: Plain},
	}},
	{Kind: "absorber", OneOf: []string{"width", "potential"}, Settings: []Setting{
		{Name: "width", Dimension: Length},
		{Name: "potential", Param: "x", Dimension: Energy, ParamDimension: Length},
		{Name: "stretch", Default: "1", Dimension: Plain},
	}},
	{Kind: "field", Repeats: true, OneOf: []string{"filter", "pulse", "laser"}, AtMostOne: []string{"guess", "guess_pulse"}, Settings: []Setting{
		{Name: "operator", Default: "mu"},
		{Name: "filter", Param: "w", ParamDimension: Energy},
		{Name: "cutoff", Dimension: Energy, With: []string{"filter", "laser"}},
		{Name: "guess", Param: "w", ParamDimension: Energy, With: []string{"filter"}},
		{Name: "guess_pulse", Param: "t", ParamDimension: Time, Dimension: FieldStrength, With: []string{"filter"}},
		{Name: "limit", Param: "t", ParamDimension: Time, Dimension: FieldStrength},
		{Name: "low", Param: "t", ParamDimension: Time, Dimension: FieldStrength},
		{Name: "high", Param: "t", ParamDimension: Time, Dimension: FieldStrength},
		{Name: "zero_ends", Default: "false", With: []string{"filter"}},
		{Name: "zero_area", Default: "false", With: []string{"filter"}},
		{Name: "pulse", Param: "t", ParamDimension: Time, Dimension: FieldStrength},
		{Name: "laser", Param: "w", ParamDimension: Energy},
		{Name: "peak", Required: true, Dimension: FieldStrength, With: []string{"laser"}},
		{Name: "mask", Param: "w", ParamDimension: Energy, Default: "1", With: []string{"laser"}},
		{Name: "waist", Dimension: Length},
		{Name: "focus", Default: "0", Dimension: Length},
		{Name: "at_least"},
		{Name: "at_most"},
	}},
	{Kind: "limit", Repeats: true, Settings: []Setting{
		{Name: "fields"},
		{Name: "modulus", Param: "t", ParamDimension: Time, Dimension: FieldStrength, Required: true},
	}},
	{Kind: "knob", Repeats: true, Settings: []Setting{
		{Name: "guess", Param: "x"},
		{Name: "low", Param: "x"},
		{Name: "high", Param: "x"},
		{Name: "scale"},
		{Name: "from"},
		{Name: "to"},
		{Name: "points", Dimension: Plain},
	}},
	{Kind: "emission", Repeats: true, Settings: []Setting{
		{Name: "operator", Default: "mu"},
		{Name: "allowed", Default: "I"},
		{Name: "filter", Param: "w", ParamDimension: Energy, Required: true},
		{Name: "cutoff", Dimension: Energy},
		{Name: "window", Param: "t", ParamDimension: Time, Default: "1"},
		{Name: "power", Default: "false"},
		{Name: "signal", Words: []string{"dipole", "velocity", "acceleration"}},
		{Name: "aperture", Dimension: Plain},
		{Name: "reward", Param: "y", Default: "y"},
		{Name: "at_least"},
		{Name: "at_most"},
	}},
	{Kind: "forbidden", Repeats: true, Settings: []Setting{
		{Name: "operator", Required: true},
		{Name: "gamma", Default: "1"},
		{Name: "at_least"},
		{Name: "at_most"},
	}},
	{Kind: "boundary", Repeats: true, Settings: []Setting{
		{Name: "operator", Default: "mu"},
		{Name: "kappa", Required: true},
		{Name: "at_least"},
		{Name: "at_most"},
	}},
	{Kind: "final", Repeats: true, OneOf: []string{"operator", "state"}, Settings: []Setting{
		{Name: "operator"},
		{Name: "state"},
		{Name: "reward", Param: "p", Default: "p"},
		{Name: "at_least"},
		{Name: "at_most"},
	}},
	{Kind: "track", Repeats: true, Settings: []Setting{
		{Name: "operator", Param: "t", ParamDimension: Time, Required: true},
		{Name: "weight", Param: "t", ParamDimension: Time, Default: "1/T"},
		{Name: "at_least"},
		{Name: "at_most"},
	}},
	{Kind: "gate", Settings: []Setting{
		{Name: "matrix", Required: true},
		{Name: "levels"},
		{Name: "reward", Param: "p", Default: "p"},
		{Name: "at_least"},
		{Name: "at_most"},
	}},
	{Kind: "decay", Repeats: true, Settings: []Setting{
		{Name: "operator", Param: "t", ParamDimension: Time, Required: true},
		{Name: "rate", Param: "t", ParamDimension: Time, Default: "1"},
	}},
	{Kind: "ensemble", Repeats: true, OneOf: []string{"values", "points"}, Settings: []Setting{
		{Name: "values"},
		{Name: "from"},
		{Name: "to"},
		{Name: "points", Dimension: Plain},
		{Name: "weight", Param: "x", Default: "1"},
		{Name: "average", Default: "scores", Words: []string{"scores", "signals"}},
	}},
	{Kind: "gas", OneOf: []string{"density", "pressure"}, Settings: []Setting{
		{Name: "from", Required: true, Dimension: Length},
		{Name: "to", Required: true, Dimension: Length},
		{Name: "density", Param: "z", Dimension: Density, ParamDimension: Length},
		{Name: "pressure", Param: "z", Dimension: Pressure, ParamDimension: Length},
		{Name: "temperature", Default: "293 K", Dimension: Energy, With: []string{"pressure"}},
		{Name: "species"},
		{Name: "polarizability", Param: "w", ParamDimension: Energy},
		{Name: "ionization", Param: "e", ParamDimension: FieldStrength},
		{Name: "electrons", Default: "1", Dimension: Plain},
		{Name: "rings", Dimension: Plain},
		{Name: "slices", Dimension: Plain},
	}},
	{Kind: "solve", Settings: []Setting{
		{Name: "method", Default: "bfgs", Words: []string{"bfgs", "relaxation", "global"}},
		{Name: "K", Default: "1"},
		{Name: "tolerance", Default: "1e-4", Dimension: Plain},
		{Name: "iterations", Default: "1000", Dimension: Plain},
		{Name: "evaluations", Dimension: Plain},
		{Name: "minutes", Dimension: Plain},
		{Name: "accuracy", Default: "1e-5", Dimension: Plain},
		{Name: "steps", Dimension: Plain},
		{Name: "starts", Default: "1", Dimension: Plain},
		{Name: "seed", Default: "1", Dimension: Plain},
		{Name: "refine", Default: "false"},
		{Name: "truncated", Default: "true"},
		{Name: "more_levels", Default: "0", Dimension: Plain},
	}},
	{Kind: "script", Repeats: true, Open: true},
}
