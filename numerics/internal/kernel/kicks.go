package kernel

// Kicks are those of one step of a small system, each exp(fixed + i Σ_c θ_c μ_c). Their
// factors are found together, and kept for the adjoint. They serve one goroutine.
type Kicks struct {
	*Dipoles
	stages                int
	angle, size, angleSum Real
}

// Kicks returns those with the given fixed exponents.
func (d *Dipoles) Kicks(fixed [][]complex128) *Kicks {
	k := &Kicks{Dipoles: d, stages: len(fixed), angleSum: aligned[float64](len(fixed) * d.Len())}
	k.angle, k.size = d.polar(fixed...)
	return k
}

// angles returns those of all the kicks, from theta[dipole][stage].
func (k *Kicks) angles(theta [][]float64) Real {
	angle := k.angle
	for c, t := range theta {
		k.addAngles(k.angleSum, angle, c, t[:k.stages])
		angle = k.angleSum
	}
	return angle
}

// Phases sets dst to the factors of the kicks, end to end, from theta[dipole][stage].
func (k *Kicks) Phases(dst Vector, theta [][]float64) {
	k.phasesTo(dst, k.angles(theta), k.size, k.stages)
}
