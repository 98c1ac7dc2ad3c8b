package term

import "math"

// Values holds a number for each of the Kinds.
type Values [len(Kinds)]float64

// A Result is the score of one field. It is saved in checkpoints.
type Result struct {
	Terms Values `json:"terms"`
	// Noise estimates the round-off of each part.
	Noise Values `json:"noise"`
	// Size sums the sizes of all the blocks' terms, which may cancel in J.
	Size  float64 `json:"size"`
	Norm  float64 `json:"norm"`
	Steps int     `json:"steps"`
	// Blocks are in the order of the problem's. An older checkpoint lacks the fluences, and
	// has no true quantity but the yields.
	Blocks []Share `json:"blocks,omitempty"`
}

// A Share is one block's part of a Result. Each number is a mean over the shots of an ensemble.
type Share struct {
	Part     int     `json:"part"` // in Kinds
	Quantity float64 `json:"yield"`
	Noise    float64 `json:"noise"` // an estimate of the quantity's round-off
	Value    float64 `json:"value"` // the reward
	// Size is what an error in the value is held against. For log(y) that is 1, whereas the
	// value itself depends on the units of y.
	Size float64 `json:"size"`

	// These serve to compare two results that have just been computed, and are not saved.
	sensitivity float64 // the change of the value for each change of the quantity by its Scale
	least       float64 // the least Scale of any shot that has a reward of its own
	slope       float64 // of the reward in the first shot
	shots       int
	uneven      bool // the slope differs among the shots
	undefined   bool // the reward has no value
}

// Least returns the smallest Scale that the block depends on.
func (s Share) Least(b Block) float64 {
	if s.uneven {
		return min(s.least, b.Scale(s.Quantity))
	}
	return b.Scale(s.Quantity)
}

// Undefined reports whether the reward has no value.
func (s Share) Undefined() bool { return s.undefined }

// AddPenalty adds a control's part of J_penal.
func (r *Result) AddPenalty(value float64) {
	r.Terms[Penalty] += value
	r.Size += math.Abs(value)
}

// AddShot adds the quantity of block i in one shot, and its reward. It returns the reward's
// slope. If the reward has no value, the quantity alone is added.
func (r *Result) AddShot(i int, b Block, weight, q, noise float64) (slope float64, err error) {
	s := &r.Blocks[i]
	s.Part, s.Quantity, s.Noise = b.Part, s.Quantity+weight*q, s.Noise+weight*noise
	if b.Reward == nil {
		return 0, nil
	}
	value := q
	if finite(q) {
		if value, slope, err = b.Reward(q); err != nil {
			s.undefined = true
			return 0, err
		}
	}
	if s.shots++; s.shots == 1 {
		s.slope, s.least = slope, b.Scale(q)
	}
	s.least, s.uneven = min(s.least, b.Scale(q)), s.uneven || slope != s.slope
	sensitivity := math.Abs(slope) * b.Scale(q)
	size := min(math.Abs(slope*q), max(math.Abs(value), sensitivity))
	if !Kinds[b.Part].Reward {
		size = math.Abs(value)
	}
	s.Value, s.Size, s.sensitivity = s.Value+weight*value, s.Size+weight*size, s.sensitivity+weight*sensitivity
	r.Terms[b.Part] += weight * value
	r.Noise[b.Part] += weight * (math.Abs(slope)*noise + 4e-16*math.Abs(value))
	r.Size += weight * max(size, math.Abs(value))
	return slope, nil
}

// J sums the terms.
func (r Result) J() float64 {
	var sum float64
	for _, v := range r.Terms {
		sum += v
	}
	return sum
}

// Finite reports whether the propagation held. It may not, with a strong field and a long step.
func (r Result) Finite() bool {
	sum := r.Size + r.Norm
	for _, b := range r.Blocks {
		sum += b.Quantity
	}
	return finite(sum)
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

// Resolution is the size below which a gain in J means nothing.
func (r Result) Resolution() float64 {
	sum := 1e-12 * r.Size
	for _, v := range r.Noise {
		sum += 2 * v
	}
	return sum
}

// Yields returns those of the emission blocks.
func (r Result) Yields() (yields []float64) {
	for _, b := range r.Blocks {
		if b.Part == emission {
			yields = append(yields, b.Quantity)
		}
	}
	return yields
}

// A Choice picks some of the Kinds.
type Choice func(Kind) bool

// Rewards picks the kinds that say what a field achieves.
func Rewards(k Kind) bool { return k.Reward }

// Compare sums over some parts how far other lies from r beyond r's noise, and r's sizes.
func (r Result) Compare(other Result, parts Choice) (distance, size float64) {
	for k, kind := range Kinds {
		if parts(kind) {
			distance += max(0, math.Abs(r.Terms[k]-other.Terms[k])-r.Noise[k])
			size += r.sizeOf(k)
		}
	}
	return distance, size
}

// ErrorOfJ returns how far the terms of J lie from those of a finer result, relative to their
// summed sizes. It excuses the measured round-off, and the drift of the norm up to a share of 1e-9.
func (r Result) ErrorOfJ(finer Result, roundOff []RoundOff) float64 {
	var excused Values
	for i, b := range finer.Blocks {
		if b.undefined || r.Blocks[i].undefined {
			return 0 // the quantities decide
		}
		excused[b.Part] += roundOff[i].Value
	}
	var distance, size float64
	for k := range Kinds {
		size += finer.sizeOf(k)
		distance += max(0, math.Abs(r.Terms[k]-finer.Terms[k])-excused[k]-min(finer.Noise[k], 1e-9*finer.sizeOf(k)))
	}
	return ratio(distance, size)
}

// sizeOf returns what an error in a part is held against.
func (r Result) sizeOf(part int) (size float64) {
	nonlinear := false
	for _, b := range r.Blocks {
		if b.Part == part {
			size, nonlinear = size+b.Size, nonlinear || math.Abs(b.Size-math.Abs(b.Value)) > 1e-9*b.Size
		}
	}
	if nonlinear && part == emission { // the value of log(y) depends on the units of y
		return size
	}
	return math.Abs(r.Terms[part])
}
