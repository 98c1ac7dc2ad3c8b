package term

import "math"

// A block may be so small beside the rewards that no move of it matters. For a penalty, or
// an emission that is being suppressed, being that small is the aim.
const (
	leastReward  = 1e-7
	leastPenalty = 1e-5
	// A value that a symmetry makes zero is off by this much more than round-off on a grid that lacks the symmetry.
	brokenSymmetry = 1e6
)

// Move returns how far block i lies from that of another result, relative to the larger of its two sizes.
// What cannot be told from zero does not move.
func (r Result) Move(other Result, i int) float64 {
	a, b := r.Blocks[i], other.Blocks[i]
	noise := max(a.Noise, b.Noise) * max(a.Size/max(math.Abs(a.Quantity), 1e-300), b.Size/max(math.Abs(b.Quantity), 1e-300))
	if math.Abs(a.Value) <= noise {
		noise *= brokenSymmetry
	}
	distance := math.Abs(a.Value-b.Value) - noise
	if distance <= 0 {
		return 0
	}
	least := leastReward
	if a.Value <= 0 && b.Value <= 0 {
		least = leastPenalty
	}
	return distance / max(a.Size, b.Size, least*r.rewards(), 1e-12*distance)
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

// Effect returns how far block i moves, relative to the rewards.
func (r Result) Effect(other Result, i int) float64 {
	return math.Abs(r.Blocks[i].Value-other.Blocks[i].Value) / max(r.rewards(), other.rewards(), 1e-300)
}

// LargestMove returns the largest Move of any block.
func (r Result) LargestMove(other Result) (move float64) {
	for i := range r.Blocks {
		move = max(move, r.Move(other, i))
	}
	return move
}

// MoveOfJ is Move for the sum of the terms. One that cancels to under a tenth of their sizes is held against that tenth.
func (r Result) MoveOfJ(other Result) float64 {
	if r.LargestMove(other) == 0 {
		return 0
	}
	return math.Abs(r.J()-other.J()) / max(math.Abs(r.J()), math.Abs(other.J()), r.Size/10)
}
