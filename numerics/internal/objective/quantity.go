package objective

import (
	"math"

	"hgc/numerics/internal/term"
)

// A Quantity is what one block measures: a yield, a probability, a fluence. Over an ensemble it is the mean.
type Quantity struct {
	// Path is the block's kind and label, as in final.rest. Without a label it is final, or among several final.0.
	Path string `json:"path"`
	// Meaning says what it is in a few words, such as "yield" or "population at T".
	Meaning string `json:"meaning"`
	// Term names the part of J that it adds to, such as J_max. It is empty if there is none.
	Term  string  `json:"term,omitempty"`
	Value float64 `json:"value"`
	// NearOne marks a probability over one half. Its errors and Below are those of 1 − Value.
	NearOne bool `json:"near_one,omitempty"`
	// Below is set if the value cannot be told from round-off. All that is known is that its size lies below this.
	Below float64 `json:"below,omitempty"`
	// Change is the largest move of the value in any check, relative to itself or to 1 − Value. It is 0 without checks.
	Change float64 `json:"change,omitempty"`
	// Bound is nil unless the block has at_least or at_most.
	*Bound
}

// A Bound is what a problem demands of a quantity.
type Bound struct {
	AtLeast *float64 `json:"at_least,omitempty"`
	AtMost  *float64 `json:"at_most,omitempty"`
	Met     bool     `json:"met"`
	// Price is the derivative of the best J by the bound. It is 0 if the bound is slack, and nil without a search.
	Price *float64 `json:"price"`
}

// Quantities returns those of a result, without Below and Price. It is nil for a result from an older checkpoint.
func (f *Functional) Quantities(r term.Result) (all []Quantity) {
	if len(r.Blocks) != len(f.blocks) {
		return nil
	}
	given := func(x float64) *float64 {
		if math.IsInf(x, 0) {
			return nil
		}
		return &x
	}
	for i, b := range f.blocks {
		q := Quantity{Path: b.Path, Meaning: b.Meaning, Value: r.Blocks[i].Quantity, NearOne: b.NearOne(r.Blocks[i].Quantity)}
		if b.Reward != nil {
			q.Term = term.Kinds[b.Part].Name
		}
		if b.Bounded() {
			q.Bound = &Bound{AtLeast: given(b.Bounds.Low), AtMost: given(b.Bounds.High), Met: b.Meets(r.Blocks[i], term.BoundTolerance)}
		}
		all = append(all, q)
	}
	return all
}
