package term

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hgc/lang/ir"
	"hgc/numerics/internal/dynamics"
	"hgc/numerics/internal/setting"
)

// A Detector says how an emission's photons are counted behind a gas.
type Detector struct {
	// Derivatives is 0 if the operator is the dipole, 1 for its velocity and 2 for its acceleration.
	Derivatives int
	// Aperture is the half angle that is taken, or +Inf.
	Aperture float64
}

// readDetector returns nil without a gas.
func readDetector(r *setting.Reader, block *ir.Block, e Emission) *Detector {
	if len(setting.Blocks(r.Program, "gas")) == 0 {
		return nil
	}
	d := &Detector{Aperture: math.Inf(1)}
	if !e.Power {
		r.Fail(setting.Place(block, "power"), "set power = true", "an emission from a gas counts photons, which needs the power of its spectrum")
	}
	if e.Imaginary != nil {
		r.Fail(setting.Place(block, "operator"), "use the Hermitian dipole along the driver", "the light from a gas has one polarization, so its operator cannot be complex")
	}
	if def := block.Setting("signal"); def != nil {
		d.Derivatives = slices.Index([]string{"dipole", "velocity", "acceleration"}, def.Body.(*ir.Word).Value)
	} else if def := block.Setting("operator"); def != nil {
		r.Fail(def.Pos, "add signal = dipole, velocity or acceleration", "an emission from a gas must say what its operator is")
	}
	if angle, ok := r.Within(block, "aperture", "above 0 and at most π/2", "it is a half angle in radians, as in 3 mrad",
		func(x float64) bool { return 0 < x && x <= math.Pi/2 }); ok {
		d.Aperture = angle
	}
	return d
}

// countPhotons is the Scorer behind a gas, where the signal holds the photons in each bin.
func (e Emission) countPhotons(signals []dynamics.Signal, weigh bool) (y, noise float64, err error) {
	if weigh {
		copy(signals[0].Weights, e.Filter)
	}
	y, doubt := floats.Dot(e.Filter, signals[0].Values), spectralNoise*signals[0].Size
	return y, doubt*doubt + 2*doubt*math.Sqrt(math.Abs(y)), nil
}
