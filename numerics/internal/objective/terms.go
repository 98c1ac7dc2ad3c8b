package objective

import (
	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"hgc/numerics/internal/model"
	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/pulse"
	"hgc/numerics/internal/series"
)

// A term is one block's share of J.
type term interface {
	kind() Kind
	// value reads the propagation that has just ended. A value under noise cannot be told from zero.
	value(o *Objective) (value, noise float64, err error)
	// feed gives the derivative of that value to the adjoint: through the weights of
	// its own probe, and through the source.
	feed(o *Objective, s *source)
}

// A source gathers how J depends on the last state, and directly on the field.
type source struct {
	seed   []complex128 // ∂J/∂ψ*(T)
	direct [][]float64  // ∂J/∂e at fixed ψ
}

// A termMaker sets a term up for an objective's steps.
type termMaker func(o *Objective) (term, error)

// linearNoise is the fraction of its operator's size to which a signal is trusted.
// Round-off moves the norm by up to 5e-15 in a step, and often the same way in each.
func (o *Objective) linearNoise() float64 { return 2e-14 * float64(o.Steps+50) }

const (
	// squaredNoise is the same for a signal's spectrum, which so slow a drift barely enters.
	squaredNoise = 1e-9
	// faint is the least size that an operator is taken to have, since one that vanishes
	// on the state, such as 1 − inside(X), may do so by cancellation.
	faint = 1e-3
)

// termsOf is the table of blocks. watch adds a probe, and returns its index.
func termsOf(p *model.Problem, watch func(operator.Operator) int) []termMaker {
	makers := []termMaker{func(*Objective) (term, error) { return penalty{}, nil }}
	for _, b := range p.Emissions {
		probe, size := watch(b.Operator), sizeOn(b.Operator, p.Psi0)
		makers = append(makers, func(o *Objective) (term, error) { return newEmission(o, b, probe, size), nil })
	}
	for _, b := range p.Forbidden {
		probe, size := watch(b.Operator), sizeOn(b.Operator, p.Psi0)
		makers = append(makers, func(o *Objective) (term, error) {
			weights := floats.ScaleTo(make([]float64, len(o.dt)), -b.Gamma, o.dt)
			return newIntegral(Forb, probe, weights, size), nil
		})
	}
	for _, b := range p.Boundaries {
		makers = append(makers, func(*Objective) (term, error) { return &boundary{Boundary: b}, nil })
	}
	for _, b := range p.Finals {
		makers = append(makers, func(*Objective) (term, error) { return &final{Final: b}, nil })
	}
	for _, b := range p.Tracks {
		if b.Operator == nil {
			makers = append(makers, func(o *Objective) (term, error) { return newPursuit(o, b) })
			continue
		}
		probe, size := watch(b.Operator), sizeOn(b.Operator, p.Psi0)
		makers = append(makers, func(o *Objective) (term, error) {
			weights, err := pulse.Weighted(o.Steps, p.T, b.Weight)
			return newIntegral(Track, probe, weights, size), err
		})
	}
	return makers
}

// sizeOn returns ‖Oψ‖, the scale of an operator where the state lives.
func sizeOn(o operator.Operator, psi []complex128) float64 {
	return cmplxs.Norm(operator.Apply(o, psi), 2)
}

// penalty is −Σ Δ_k e_k²/f_k, over all fields.
type penalty struct{}

func (penalty) kind() Kind { return Penal }

func (penalty) value(o *Objective) (value, noise float64, err error) {
	p := o.plan.Problem
	for c, field := range p.Fields {
		for k, f := range field.Filter {
			if f > 0 {
				value -= pulse.Delta(k, p.T) * o.e[c][k] * o.e[c][k] / f
			}
		}
	}
	return value, 0, nil
}

func (penalty) feed(o *Objective, s *source) {
	p := o.plan.Problem
	for c, field := range p.Fields {
		for k, f := range field.Filter {
			if f > 0 {
				s.direct[c][k] -= 2 * pulse.Delta(k, p.T) * o.e[c][k] / f
			}
		}
	}
}

// emission is ½ Σ Δ_k g_k C[⟨AOA⟩]_k².
type emission struct {
	probe    int
	plan     *series.Plan
	gain     []float64 // Δ_k g_k 2/π
	spectrum []float64 // C/√(2/π), and then its product with gain
	weighted [][]float64
	noise    float64
}

func newEmission(o *Objective, b model.Emission, probe int, size float64) *emission {
	bins, T := len(b.Filter), o.plan.Problem.T
	t := &emission{
		probe: probe, plan: series.New(o.Steps, bins, []float64{0}),
		gain: make([]float64, bins), spectrum: make([]float64, bins),
		weighted: [][]float64{make([]float64, o.Steps+1)},
	}
	for k, g := range b.Filter {
		t.gain[k] = pulse.Delta(k, T) * g * pulse.Norm * pulse.Norm
	}
	doubt := squaredNoise * size * T
	t.noise = floats.Norm(t.gain, 1) * doubt * doubt / 2
	return t
}

func (*emission) kind() Kind { return Max }

func (t *emission) value(o *Objective) (value, noise float64, err error) {
	floats.MulTo(t.weighted[0], o.dt, o.Driver.Signals[t.probe])
	t.plan.Analyze(t.spectrum, t.weighted)
	for k, c := range t.spectrum {
		t.spectrum[k] = t.gain[k] * c
		value += t.spectrum[k] * c / 2
	}
	return value, t.noise, nil
}

func (t *emission) feed(o *Objective, _ *source) {
	t.plan.Synthesize(t.weighted, t.spectrum)
	floats.MulTo(o.Driver.Weights[t.probe], o.dt, t.weighted[0])
}

// integral is ∫ w(t) ⟨O⟩ dt: a forbidden region, or a track whose operator stands still.
type integral struct {
	part    Kind
	probe   int
	weights []float64
	size    float64
}

func newIntegral(part Kind, probe int, weights []float64, size float64) integral {
	return integral{part, probe, weights, max(faint, size) * floats.Norm(weights, 1)}
}

func (t integral) kind() Kind { return t.part }

func (t integral) value(o *Objective) (value, noise float64, err error) {
	return floats.Dot(t.weights, o.Driver.Signals[t.probe]), o.linearNoise() * t.size, nil
}

func (t integral) feed(o *Objective, _ *source) { copy(o.Driver.Weights[t.probe], t.weights) }

// pursuit is ∫ w(t) ⟨O(t)⟩ dt.
type pursuit struct{ moving int }

// pursuitBudget bounds the multiply-adds, and so roughly the memory, of the operators
// O(t) that are kept from one evaluation to the next.
const pursuitBudget = 4 << 20

func newPursuit(o *Objective, b model.Track) (term, error) {
	T := o.plan.Problem.T
	weights, err := pulse.Weighted(o.Steps, T, b.Weight)
	if err != nil {
		return nil, err
	}
	kept, spent := make([]operator.Applier, o.Steps+1), 0.0
	moving := o.Driver.Watch(func(node int) (operator.Applier, error) {
		if kept[node] != nil {
			return kept[node], nil
		}
		op, err := b.At(T * (float64(node) / float64(o.Steps)))
		if err != nil {
			return nil, err
		}
		apply := op.Applier()
		if spent < pursuitBudget {
			kept[node], spent = apply, spent+operator.Cost(op)
		}
		return apply, nil
	})
	copy(o.Driver.Moving[moving].Weights, weights)
	return pursuit{moving}, nil
}

func (pursuit) kind() Kind { return Track }

func (t pursuit) value(o *Objective) (value, noise float64, err error) {
	m := o.Driver.Moving[t.moving]
	return floats.Dot(m.Weights, m.Signal), o.linearNoise() * floats.Norm(m.Weights, 1), nil
}

func (pursuit) feed(*Objective, *source) {} // its weights never change
