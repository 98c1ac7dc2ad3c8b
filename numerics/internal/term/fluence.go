package term

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"hgc/lang/ir"
	"hgc/numerics/internal/setting"
)

// ReadFluence returns the block of a field's ∫ε² dt. It has no reward: J_penal comes from the controls.
func ReadFluence(r *setting.Reader, block *ir.Block) Block {
	b := Block{Meaning: "fluence", Range: func() Interval { return Interval{0, math.Inf(1)} }}
	return b.complete(r, block, Penalty)
}

// A Fluence integrates ε² from the samples that a stepper reads. It holds a weight for each stage of a step.
type Fluence []float64

// NewFluence returns the rule for samples at some offsets within each step: the weights of
// least norm that integrate the polynomials of as high a degree as the offsets allow, up to 3.
func NewFluence(offsets []float64, step float64) Fluence {
	const conditioned = 1e-6
	moments := []float64{step, 0, step / 12, 0} // of the distance from the middle of the step
	powers := mat.NewDense(len(moments), len(offsets), nil)
	for n := range moments {
		for s, x := range offsets {
			powers.Set(n, s, math.Pow(x-0.5, float64(n)))
		}
	}
	var svd mat.SVD
	svd.Factorize(powers, mat.SVDThin)
	rank := svd.Rank(conditioned)
	svd.Factorize(powers.Slice(0, rank, 0, len(offsets)), mat.SVDThin)
	weights := make(Fluence, len(offsets))
	svd.SolveVecTo(mat.NewVecDense(len(weights), weights), mat.NewVecDense(rank, moments[:rank]), svd.Rank(conditioned))
	return weights
}

// Of returns the fluence of one field's samples.
func (f Fluence) Of(stages [][]float64) (sum float64) {
	for s, eps := range stages {
		sum += f[s] * floats.Dot(eps, eps)
	}
	return sum
}

// AddSlopes adds a factor times the derivative of Of.
func (f Fluence) AddSlopes(slopes [][]float64, factor float64, stages [][]float64) {
	for s, eps := range stages {
		floats.AddScaled(slopes[s], 2*factor*f[s], eps)
	}
}
