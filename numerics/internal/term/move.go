package term

import "math"

const (
	// A quantity is resolved if it is this many times its round-off, which then moves it by a quarter of 1%.
	resolved = 400
	// A penalty under this share of the rewards is held against that share, and not against itself.
	negligible = 1e-5
)

// RoundOff is by how much a block's quantity and its reward were seen to change with the rounding alone.
type RoundOff struct{ Quantity, Value float64 }

// Floor returns the Scale under which the quantity cannot be told from round-off.
func (r RoundOff) Floor() float64 { return resolved * r.Quantity }

// A Pair is the results of one field in two discretizations.
type Pair struct {
	Blocks []Block
	A, B   Result
}

// Distance returns how far the quantity of block i moves.
func (p Pair) Distance(i int) float64 {
	return math.Abs(p.A.Blocks[i].Quantity - p.B.Blocks[i].Quantity)
}

// Move returns how far the quantity of block i moves, relative to its Scale, beyond what is excused.
//
// Where a reward is not linear and is averaged over shots, a shot whose quantity is faint may
// count as much as any. So their moves are then also weighted as the reward weights them.
func (p Pair) Move(i int, excused RoundOff) float64 {
	block, a, b := p.Blocks[i], p.A.Blocks[i], p.B.Blocks[i]
	// A probability that goes from near 0 to near 1 has a small Scale at both ends.
	move := ratio(p.Distance(i)-excused.Quantity, max(block.Scale(a.Quantity), block.Scale(b.Quantity), p.Distance(i)/2))
	if a.uneven && b.uneven && !a.undefined && !b.undefined {
		move = max(move, ratio(math.Abs(a.Value-b.Value)-excused.Value-4e-16*math.Abs(a.Value), max(a.sensitivity, b.sensitivity)))
	}
	return move
}

func ratio(distance, scale float64) float64 {
	if distance <= 0 {
		return 0
	}
	return distance / max(scale, 1e-12*distance)
}

// Penalized reports whether J only asks block i to be small: it is a penalty, or an emission that is being suppressed.
func (p Pair) Penalized(i int) bool {
	block, a, b := p.Blocks[i], p.A.Blocks[i], p.B.Blocks[i]
	suppressed := block.Part == emission && a.Value <= 0 && b.Value <= 0 && a.Size <= -a.Value*(1+1e-9) && a.Size >= -a.Value*(1-1e-9)
	return !block.Bounded() && block.Reward != nil && a.Value+b.Value < 0 && (suppressed || !Kinds[block.Part].Reward)
}

// Importance returns the factor on a Move of block i. It is 1, except for a quantity that is as
// good as 0 for its purpose: a penalty that is negligible, or a rate of change well within its bounds.
func (p Pair) Importance(i int) float64 {
	block, a, b := p.Blocks[i], p.A.Blocks[i], p.B.Blocks[i]
	switch {
	case p.Penalized(i):
		return min(1, ratio(max(a.Size, b.Size), negligible*p.A.rewards()))
	case block.Bounded() && block.Bounds.Low < 0 && block.Bounds.High > 0 && !math.IsInf(block.Bounds.High-block.Bounds.Low, 0):
		return min(1, max(math.Abs(a.Quantity), math.Abs(b.Quantity))/min(-block.Bounds.Low, block.Bounds.High))
	}
	return 1
}

// MoveAtBound returns how far the quantity of a bounded block moves beyond what is excused,
// relative to the nearest bound's Scale or to its distance from that bound.
func (p Pair) MoveAtBound(i int, excused RoundOff) float64 {
	block, q := p.Blocks[i], p.B.Blocks[i].Quantity
	bound := block.NearestBound(q)
	return ratio(p.Distance(i)-excused.Quantity, max(block.Scale(bound), math.Abs(q-bound), block.Scale(q)))
}

// Effect returns how far the reward of block i moves, relative to all the rewards.
func (p Pair) Effect(i int) float64 {
	return math.Abs(p.A.Blocks[i].Value-p.B.Blocks[i].Value) / max(p.A.rewards(), p.B.rewards(), 1e-300)
}

// MoveOfJ returns how far J moves, relative to itself, given each block's Move. If its terms
// cancel to under a tenth of their sizes, it is held against that tenth. A reward is taken to
// move by no larger a share than its quantity, so a steep one does not magnify a move.
func (p Pair) MoveOfJ(moves []float64) float64 {
	var sum float64
	for i, move := range moves {
		a, b := p.A.Blocks[i], p.B.Blocks[i]
		if most := move * max(math.Abs(a.Value), math.Abs(b.Value)); !a.undefined && !b.undefined {
			sum += max(-most, min(b.Value-a.Value, most))
		}
	}
	return ratio(math.Abs(sum), max(math.Abs(p.A.J()), math.Abs(p.B.J()), p.A.Size/10))
}

// rewards sums the sizes of the blocks that say what a field achieves.
func (r Result) rewards() (size float64) {
	for _, b := range r.Blocks {
		if Kinds[b.Part].Reward {
			size += b.Size
		}
	}
	return size
}

// Deviation returns by how much another result of the same discretization differs in block i.
func (r Result) Deviation(other Result, i int) RoundOff {
	const epsilon = 0x1p-53
	a, b := r.Blocks[i], other.Blocks[i]
	d := RoundOff{max(math.Abs(a.Quantity-b.Quantity), epsilon*math.Abs(a.Quantity)), math.Abs(a.Value - b.Value)}
	if a.undefined || b.undefined {
		d.Value = math.Inf(1)
	}
	return d
}

// RewardIsRoundOff reports whether the block's reward has no meaning with so much round-off,
// as a logarithm has none of a quantity under its floor.
func (b Block) RewardIsRoundOff(s Share, r RoundOff) bool {
	if b.Reward == nil {
		return false
	}
	if b.Scale(s.Quantity) >= r.Floor() {
		return s.uneven && resolved*(r.Value-4e-16*math.Abs(s.Value)) > s.sensitivity
	}
	// The sensitivity of a reward that has a limit falls with the quantity.
	sensitivity := func(scale float64) float64 {
		q := math.Copysign(scale, s.Quantity)
		if b.NearOne(s.Quantity) {
			q = 1 - scale
		}
		_, slope, err := b.Reward(q)
		if err != nil {
			return math.Inf(1)
		}
		return math.Abs(slope) * b.Scale(q)
	}
	return sensitivity(r.Floor()/100) > sensitivity(r.Floor())/2
}
