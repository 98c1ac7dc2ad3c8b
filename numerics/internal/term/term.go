// Package term turns signals into physical quantities, and those into J.
//
// Each block of a problem has one quantity: a yield, a probability, a fluence. A Term says
// which operators to watch, and computes the quantity and its derivative from their signals.
// A Block adds what the user wants of it: a reward, bounds, or both. J, the choice of the
// time step, the checks and the search are functions of the quantities, and name no kind of block.
package term

import (
	"math"
	"slices"
	"strconv"

	"hgc/lang/ir"
	"hgc/numerics/internal/dynamics"
	"hgc/numerics/internal/operator"
	"hgc/numerics/internal/setting"
)

// A Kind is one of the named parts of J.
type Kind struct {
	Name    string // in the results
	Meaning string // beside the name in a table
	Phrase  string // in a sentence
	// Reward tells a part that says what a field achieves from a penalty.
	Reward bool
	blocks readers
}

// A reader returns a block's Term, Meaning, Reward and Range.
type readers map[string]func(*setting.Reader, *ir.Block) Block

// Kinds is the one list of the parts of J. Checkpoints depend on its order, so a new kind goes last.
var Kinds = [...]Kind{
	{"J_max", "emission", "the emission", true, readers{"emission": readEmission}},
	Penalty: {"J_penal", "cost of the field", "the field's penalty", false, nil},
	{"J_forb", "forbidden states", "the forbidden penalty", false, readers{"forbidden": readForbidden}},
	{"J_bound", "motion at T", "the boundary penalty", false, readers{"boundary": readBoundary}},
	{"J_final", "final state", "the final reward", true, readers{"final": readFinal, "gate": readGate}},
	{"J_track", "tracking", "the tracking reward", true, readers{"track": readTrack}},
}

// Penalty is the kind that the controls supply, since it depends on no signal.
const Penalty = 1

const emission = 0 // in Kinds

// Index returns the place of a name in Kinds, or −1.
func Index(name string) int {
	return slices.IndexFunc(Kinds[:], func(k Kind) bool { return k.Name == name })
}

// A Term measures one block's quantity. Goroutines may share it.
type Term interface {
	// Probes lists what the term watches. The first is the one that is plotted.
	Probes() []dynamics.Probe
	Scorer(Nodes) (Scorer, error)
}

// A Scorer returns a quantity from the signals of its probes, with an estimate of its round-off.
// With weigh, it sets the signals' Weights to the quantity's derivatives. It serves one goroutine.
type Scorer func(signals []dynamics.Signal, weigh bool) (quantity, noise float64, err error)

// Nodes are the Steps + 1 evenly spaced times at which signals are known.
type Nodes struct {
	Steps int
	T     float64
	DT    []float64 // the weights of a time integral
}

// linearNoise is the fraction of its operator's size to which a signal is trusted.
// Round-off moves the norm by up to 5e-15 in a step, and often the same way in each.
func (n Nodes) linearNoise() float64 { return 2e-14 * float64(n.Steps+50) }

const (
	// spectralNoise is the same for a signal's spectrum, which so slow a drift barely enters.
	spectralNoise = 1e-14
	// faint is the least size that an operator is taken to have, since one that vanishes
	// on the state, such as 1 − inside(X), may do so by cancellation.
	faint = 1e-3
)

// A Block is a quantity with what the user wants of it.
type Block struct {
	Term // nil for a fluence, which depends on no signal
	setting.Origin
	// Path names the quantity: final.rest, or final if it is the only one, or else final.0.
	Path string
	// Meaning says what the quantity is, in a few words.
	Meaning string
	Part    int // in Kinds
	// Reward is nil if the block adds nothing to J.
	Reward Reward
	// Bounds holds at_least and at_most.
	Bounds Interval
	// Range returns an interval that holds every value that the quantity can take.
	Range func() Interval
	// Probability, if set, reports whether the quantity cannot pass 1.
	Probability func() bool
	// Mask, if set, stands on both sides of every operator that the term watches.
	Mask operator.Operator
}

// Scale returns what an error in the quantity is held against: its size, or its distance
// from 1 if it is a probability near 1.
func (b Block) Scale(q float64) float64 {
	if b.NearOne(q) {
		return math.Abs(1 - q)
	}
	return math.Abs(q)
}

// NearOne reports whether q is a probability that is better told as 1 − q.
func (b Block) NearOne(q float64) bool { return q > 0.5 && b.Probability != nil && b.Probability() }

// Probes returns those of the term, within the mask.
func (b Block) Probes() []dynamics.Probe {
	probes := b.Term.Probes()
	if b.Mask == nil {
		return probes
	}
	masked := func(op operator.Operator, err error) (operator.Operator, error) {
		if op == nil || err != nil {
			return nil, err
		}
		return operator.Mul(b.Mask, operator.Mul(op, b.Mask)), nil
	}
	for i, p := range probes {
		probes[i].Operator, _ = masked(p.Operator, nil)
		probes[i].At = func(t float64) (operator.Operator, error) { return masked(p.At(t)) }
		if p.Sampled != nil {
			probes[i].Sampled = func(steps int) func(int) (operator.Operator, error) {
				at := p.Sampled(steps)
				return func(node int) (operator.Operator, error) { return masked(at(node)) }
			}
		}
	}
	return probes
}

// Read adds a block's term, if it has one, to a list that is in the order of Kinds.
func Read(terms []Block, r *setting.Reader, block *ir.Block) []Block {
	for part, kind := range Kinds {
		if read := kind.blocks[block.Kind]; read != nil {
			terms = append(terms, read(r, block).complete(r, block, part))
		}
	}
	slices.SortStableFunc(terms, func(a, b Block) int { return a.Part - b.Part })
	return terms
}

// complete adds what all kinds of block have in common.
func (b Block) complete(r *setting.Reader, block *ir.Block, part int) Block {
	b.Origin, b.Part, b.Path = r.Origin(block), part, block.Kind
	if same := setting.Blocks(r.Program, block.Kind); block.Label != "" {
		b.Path += "." + block.Label
	} else if len(same) > 1 {
		b.Path += "." + strconv.Itoa(slices.Index(same, block))
	}
	if b.Bounds = readBounds(r, block); b.Bounded() && !hasAny(block, "reward", "weight", "gamma", "kappa") {
		b.Reward = nil
	}
	return b
}

func hasAny(block *ir.Block, names ...string) bool {
	return slices.ContainsFunc(names, func(name string) bool { return block.Setting(name) != nil })
}

// warnIfIdle warns of a block whose operator has the same mean in every state.
func warnIfIdle(r *setting.Reader, block *ir.Block, op operator.Operator) {
	switch c, ok := setting.Constant(op); {
	case ok && c == 0:
		r.Warn(setting.Place(block, "operator"), "check that its region or levels lie inside the problem, and its units",
			"this %s block has no effect, since its operator is 0", block.Kind)
	case ok && len(setting.Blocks(r.Program, "absorber")) == 0:
		r.Warn(setting.Place(block, "operator"), "use an operator that tells states apart, or add an absorber",
			"this %s block has no effect on the field, since its operator is a multiple of I and the norm stays 1", block.Kind)
	}
}
