// Package space knows where a state lives: among the levels of a matrix problem, on
// the points of a line or a plane, or in a sphere.
//
// Every case implements Space, and those of the optional interfaces that it can. A new case
// has files of its own, a line in kinds, and its built-in names in lang/internal/lower/space.go.
package space

import (
	"hgc/lang/ir"
	"hgc/numerics/internal/eval"
	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/propagate"
	"hgc/numerics/internal/setting"
	"hgc/stdlib"
)

// A Space does not change, so goroutines may share it.
type Space interface {
	// Scheme chooses the propagator for a system in this space.
	Scheme(sys propagate.System) propagate.Scheme
	// Refinements lists the larger spaces in which a result should be the same.
	Refinements() []Refinement
	// Describe returns the size of the space, for states of length dim.
	Describe(dim int) Description
	// Views returns the tables and plots that only this space has.
	Views(Recording) []View
	// WaveFunction returns the form in which its states of length dim are written out.
	WaveFunction(dim int) WaveFunction
}

// These are all the optional interfaces, each with the spaces that have its ability.
var (
	_ = []Bounded{box{}, sphere{}}
	_ = []Fitting{box{}}
	_ = []Restrictive{sphere{}}
	_ = []eval.MultiSurface{box{}}
	_ = []eval.Radial{sphere{}}
	_ = []eval.Separable{sphere{}}
)

// A Description is the size of a space.
type Description struct {
	// Facts say it in words, for a listing or a report.
	Facts []Fact
	// OneAxis says that all fields act along one line, so that two of them make no polarization.
	OneAxis bool
	// The same in numbers, as the public API and the JSON of an inspection have it.
	Grid, GridY *Grid
	Surfaces    int
	Sphere      *Sphere
}

// A Fact is one row of a Description.
type Fact struct{ Name, Text string }

// angstroms converts a length.
func angstroms(length float64) float64 { return 10 * length / stdlib.Nanometre }

// A Refinement is one check of a space.
type Refinement struct {
	Name   string // the check's key in result.json
	With   string // what it changes, as in "twice the points"
	Remedy string // for a check that fails
	// Hint names a setting with which the check might not be needed.
	Hint string
	// Space is the refined space. If it is nil, Skipped says why, and Needless that the check does not apply.
	Space    Space
	Skipped  string
	Needless bool
	// Blind, if set, says what even the refined space cannot show. The check can then fail, but not pass.
	Blind string
	// Outer projects on the part of the unrefined space near the limit that the check moves.
	// A wave that goes there in both spaces may be wrong alike in both. It may be nil.
	Outer operator.Operator
	// Settings mend a failure, by their --set names. With Widens they double the box.
	Settings map[string]float64
	Widens   bool
	// Cheap says that the check takes less than one of the run's propagations, whatever its size.
	Cheap bool
	// Asymmetric says that the refined points may lack a mirror symmetry that the written ones have.
	Asymmetric bool
}

// A Bounded space has points, and edges that can be moved out or lined with an absorber.
type Bounded interface {
	eval.Coordinates
	// Wider is the refinement that grows in all directions at once.
	Wider() Refinement
	// Anchor returns the value of a coordinate that stays where it is when the space grows.
	Anchor(coordinate string) float64
	// Layer returns the diagonal of W for an absorbing layer of the width that the program
	// gives. H0 supplies the mass. An error is a diagnostic at pos.
	Layer(pos ir.Pos, h0 operator.Operator, width float64) ([]complex128, error)
	// ReachesEdge reports whether an absorber's potential is at work on an edge that can grow.
	ReachesEdge(w []complex128) bool
	// OnEdge reports whether an edge holds a state in the place of a potential, and what to do about it.
	OnEdge(psi []complex128) (remedy string, leans bool)
	// Warnings says which of the space's limits a state reaches. Each begins with its name.
	Warnings(name string, psi []complex128) []string
}

// A Restrictive space propagates only pure states, and only some dipoles and absorbers. An
// error is a diagnostic at pos.
type Restrictive interface {
	CheckDipole(pos ir.Pos, mu operator.Operator) error
	CheckAbsorber(pos ir.Pos, w []complex128) error
}

// A Fitting space can grow just where a wave needs it to.
type Fitting interface {
	// Fit serves the check of that name. It is nil if the check's own Settings are as good.
	Fit(check string) *Fit
}

// kinds holds the reader of each kind of block that declares a space. A reader gets all
// the blocks of its kind, and records their errors.
var kinds = map[string]func(r *setting.Reader, blocks []*ir.Block) Space{
	"sphere": readSphere,
	"grid":   readBox,
}

// Read returns the space that a program declares, or else refined if that is not nil. It
// gives the reader's sessions their coordinates.
func Read(r *setting.Reader, refined Space) Space {
	var written Space = levels{}
	for _, block := range r.Program.Blocks {
		if read := kinds[block.Kind]; read != nil {
			written = read(r, setting.Blocks(r.Program, block.Kind))
			break
		}
	}
	if r.Failed() {
		r.Written.BreakSpace(r.Diagnostics())
		r.Refined.BreakSpace(r.Diagnostics())
		return levels{}
	}
	if c, ok := written.(eval.Coordinates); ok {
		r.Written.SetSpace(c, false)
	}
	actual := written
	if refined != nil {
		actual = refined
	}
	if c, ok := actual.(eval.Coordinates); ok {
		r.Refined.SetSpace(c, refined != nil)
	}
	return actual
}
