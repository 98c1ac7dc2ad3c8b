package dynamics

// A stage is a differentiable map on either side of the equation of motion:
//
//	the controls' fields ─▶ FieldStage ─▶ paths ─▶ SignalStage ─▶ the shots' signals
//
// The paths run a few at a time, and there may be too many to keep all their signals or
// slopes. So a stage hands out, or takes in, those of one path at a time. It serves one goroutine.

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A Layout is what a stage needs to know of a propagation.
type Layout struct {
	Members []Member
	// Shots holds the weight of each set of signals that comes out.
	Shots []float64
	Steps int
	// Offsets are the times within a step at which the fields are sampled.
	Offsets []float64
}

// NewFields returns zeros in the shape of the fields.
func (l Layout) NewFields() Fields {
	f := Fields{End: make([]float64, len(l.Members[0].Dipoles))}
	for range f.End {
		f.Stages = append(f.Stages, slices.Collect(slices.Chunk(make([]float64, len(l.Offsets)*l.Steps), l.Steps)))
	}
	return f
}

// shot returns the shot of a member's j-th start.
func (l Layout) shot(member, j int) int {
	return l.Members[member].Shot*len(l.Members[member].Starts) + j
}

// A FieldStage turns the controls' fields into those at each Member.Site.
type FieldStage interface {
	// Forward takes in the controls' fields.
	Forward(ctx context.Context, in Fields) error
	// Fields returns those at a site.
	Fields(site int) Fields
	// Slopes returns the place to which the derivatives of J by a site's fields are added. It is 0 after
	// Forward, and valid until the next call.
	Slopes(site int) Fields
	// Backward returns the derivative of J by the controls' fields.
	Backward(ctx context.Context) (Fields, error)
}

// Stages returns those of a solver whose Dynamics has a FieldStage. There is a SignalStage for each probe.
func Stages(s Solver) (FieldStage, []SignalStage) {
	e := s.(*ensembleSolver)
	return e.fieldStage, e.signalStages
}

// uniform is the FieldStage that gives every site the controls' fields.
type uniform struct {
	Layout
	fields, slopes Fields
}

func newUniform(l Layout) FieldStage { return &uniform{Layout: l} }

func (u *uniform) Forward(_ context.Context, in Fields) error {
	u.fields = in
	clear(u.slopes.End)
	for _, row := range slices.Concat(u.slopes.Stages...) {
		clear(row)
	}
	return nil
}

func (u *uniform) Fields(int) Fields { return u.fields }

func (u *uniform) Backward(context.Context) (Fields, error) { return u.slopes, nil }

func (u *uniform) Slopes(int) Fields {
	if u.slopes.End == nil { // only a gradient needs them
		u.slopes = u.NewFields()
	}
	return u.slopes
}

// A Source is the path that a signal comes from.
type Source struct {
	Member, Start int
	// Weight is the path's part in a mean. It is 0 for one that only a gate's fidelity needs.
	Weight float64
}

// A SignalStage joins one probe's signals on all paths into one for each shot.
type SignalStage interface {
	// Clear forgets the paths.
	Clear()
	// Add takes in a path's signal.
	Add(from Source, own Signal)
	// Forward returns the shots' signals. The caller may then fill in their Weights.
	Forward() []Signal
	// Weigh sets the Weights of a path's signal from those of the shots.
	Weigh(from Source, own Signal)
}

// mean is the SignalStage that averages within each shot.
type mean struct {
	Layout
	signals []Signal
}

func newMean(l Layout, samples int) *mean {
	m := &mean{Layout: l}
	for range l.Shots {
		m.signals = append(m.signals, Signal{Values: make([]float64, samples), Weights: make([]float64, samples)})
	}
	return m
}

func (m *mean) Clear() {
	for i := range m.signals {
		clear(m.signals[i].Values)
		m.signals[i].Size = 0
	}
}

// place returns the signal that a path adds to, and its factor there.
func (m *mean) place(from Source) (*Signal, float64) {
	shot := m.shot(from.Member, from.Start)
	return &m.signals[shot], from.Weight / m.Shots[shot]
}

func (m *mean) Add(from Source, own Signal) {
	out, share := m.place(from)
	floats.AddScaled(out.Values, share, own.Values)
	out.Size += share * own.Size
}

func (m *mean) Forward() []Signal { return m.signals }

func (m *mean) Weigh(from Source, own Signal) {
	out, share := m.place(from)
	floats.ScaleTo(own.Weights, share, out.Weights)
}
