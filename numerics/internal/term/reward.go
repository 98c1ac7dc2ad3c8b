package term

import (
	"errors"
	"math"

	"hgc/lang/ir"
	"hgc/numerics/internal/setting"
)

// A Reward is a block's term of J as a function of its quantity.
type Reward func(q float64) (value, slope float64, err error)

func proportional(factor float64) Reward {
	return func(q float64) (value, slope float64, err error) { return factor * q, factor, nil }
}

// readReward returns a block's reward, which is the quantity itself by default, or nil after
// an error. explain, if set, completes the message where the reward has no value.
func readReward(r *setting.Reader, block *ir.Block, variable string, explain func(d *ir.Diagnostic, q float64)) Reward {
	def := block.Setting("reward")
	if def == nil {
		return proportional(1)
	}
	reward := r.Curve(def, "the reward", variable)
	if reward == nil || !r.OK(r.Written.Charge(reward, setting.CostlyUses)) {
		return nil
	}
	derivative, err := r.Written.Slope(reward)
	if !r.OK(err) {
		return nil
	}
	// A reward of 0 is the way to have a quantity measured and shown, and nothing else.
	if derivative.Bound(-math.MaxFloat64, math.MaxFloat64) == 0 && reward.Bound(-math.MaxFloat64, math.MaxFloat64) != 0 {
		r.Warn(def.Pos, "write a smooth function of "+variable+"; for a threshold, use at_least or at_most",
			"this reward cannot steer the field, since its slope is 0 everywhere")
	}
	return func(q float64) (value, slope float64, err error) {
		if value, err = reward.At(q); err == nil {
			slope, err = derivative.At(q)
		}
		if d, ok := errors.AsType[ir.Diagnostic](err); ok && explain != nil {
			explain(&d, q)
			err = d
		}
		return value, slope, err
	}
}

// requireValue checks that a reward has a value somewhere in a range. It need not have one
// everywhere: log(p) is a fair reward.
func requireValue(r *setting.Reader, reward Reward, within Interval) {
	const trials = 64
	for i := range trials {
		if _, _, err := reward(within.Low + (within.High-within.Low)*float64(i+1)/trials); err == nil {
			return
		}
	}
	_, _, err := reward((within.Low + within.High) / 2)
	r.OK(err)
}
