package control

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"hgc/numerics/internal/fft"
	"hgc/stdlib"
)

const (
	// Dim is the share of the laser's peak amplitude under which its mask is not listed.
	Dim = 1e-3
	// The bounds on the rows of a mask.
	fewestMaskRows, mostMaskRows = 1024, 1 << 16
)

// A Mask is what the shaper of one laser field must do.
type Mask struct {
	Field string `json:"field"`
	// Centre is the mean frequency of the laser's power.
	Centre float64 `json:"centre"`
	// Delay, GDD and TOD are the derivatives at the centre of the cubic that best fits the
	// phase, weighted by the shaped power. Residual is the root mean square of what it leaves.
	Delay    float64 `json:"delay_fs"`
	GDD      float64 `json:"gdd_fs2"`
	TOD      float64 `json:"tod_fs3"`
	Residual float64 `json:"residual_rad"`
	// Duration and Shortest are the full widths at half intensity of the shaped pulse, and of the
	// laser's pulse with a flat phase.
	Duration float64 `json:"duration_fs"`
	Shortest float64 `json:"transform_limit_fs"`
	// Transmission is the share of the laser's energy that the mask passes.
	Transmission float64 `json:"transmission"`

	// Laser is the source's amplitude over its peak at the evenly spaced Omega. Amplitude and
	// Phase are the mask's. The phase is unwrapped, from between −π and π at the centre.
	Omega, Laser, Amplitude, Phase []float64 `json:"-"`
}

// Masks returns those of the laser fields.
func (w Waves) Masks() (masks []Mask) {
	for i, field := range w.list {
		if l, ok := field.(*laserWave); ok {
			masks = append(masks, l.describe(w.set.Fields[i].Name()))
		}
	}
	return masks
}

// bright returns the range of frequencies outside which the laser is dim.
func (w *laserWave) bright() (lo, hi float64) {
	size := make([]complex128, len(w.x))
	w.size.At(w.values).Eval(size, w.x)
	least := Dim * largest(size)
	lo, hi = math.Inf(1), 0
	for j, z := range size {
		if real(z) >= least {
			lo, hi = min(lo, real(w.x[max(j-1, 0)])), max(hi, real(w.x[min(j+1, len(size)-1)]))
		}
	}
	return lo, hi
}

func (w *laserWave) describe(name string) Mask {
	lo, hi := w.bright()
	member := w.mask.At(w.values)
	// Between two cuts the phase turns by at most 4 radians, so these rows can follow it.
	rows := min(max(fewestMaskRows, 16*len(member.Outline(lo, hi).Cuts)), mostMaskRows)
	m := Mask{Field: name, Omega: floats.Span(make([]float64, rows), lo, hi)}
	laser, mask := valuesOf(w.laser.At(w.values), m.Omega...), valuesOf(member, m.Omega...)
	top := largest(laser)
	before, after := make([]float64, rows), make([]float64, rows)
	shaped, flat := make([]complex128, rows), make([]complex128, rows)
	for j := range rows {
		if !(cmplx.Abs(laser[j]) <= top && cmplx.Abs(mask[j]) < largestValue) { // where there is no light
			laser[j], mask[j] = 0, 0
		}
		a, b := cmplx.Abs(laser[j])/top, cmplx.Abs(mask[j])
		m.Laser, m.Amplitude = append(m.Laser, a), append(m.Amplitude, b)
		before[j], after[j] = a*a, a*a*b*b
		shaped[j], flat[j] = laser[j]/complex(top, 0)*mask[j], complex(a, 0)
	}
	m.Centre, m.Transmission = stat.Mean(m.Omega, before), floats.Sum(after)/floats.Sum(before)
	centre, _ := slices.BinarySearch(m.Omega[:rows-1], m.Centre)
	m.Phase = unwrapped(mask, centre)
	m.fitPhase(after)
	spacing := m.Omega[1] - m.Omega[0]
	m.Duration, m.Shortest = halfIntensityWidth(shaped, spacing)/stdlib.Femtosecond, halfIntensityWidth(flat, spacing)/stdlib.Femtosecond
	return m
}

// unwrapped returns the phases of a list without jumps of 2π. That of one entry stays as it is.
func unwrapped(z []complex128, anchor int) []float64 {
	phase, last := make([]float64, len(z)), 0.0
	for j, v := range z {
		if v != 0 {
			last += math.Remainder(cmplx.Phase(v)-last, 2*math.Pi)
		}
		phase[j] = last
	}
	floats.AddConst(math.Remainder(phase[anchor], 2*math.Pi)-phase[anchor], phase)
	return phase
}

// fitPhase leaves zeros if too little light passes to fit a cubic.
func (m *Mask) fitPhase(power []float64) {
	reach, total := m.Omega[len(m.Omega)-1]-m.Omega[0], floats.Sum(power)
	if !(total > 0) {
		return
	}
	a, b := mat.NewDense(len(power), 4, nil), mat.NewVecDense(len(power), nil)
	for j, p := range power {
		x, weight := (m.Omega[j]-m.Centre)/reach, math.Sqrt(p/total)
		a.SetRow(j, []float64{weight, weight * x, weight * x * x / 2, weight * x * x * x / 6})
		b.SetVec(j, weight*m.Phase[j])
	}
	var c, left mat.VecDense
	if c.SolveVec(a, b) != nil {
		return
	}
	left.MulVec(a, &c)
	left.SubVec(&left, b)
	derivative := func(n int) float64 {
		const roundOff = 1e-9 // radians across the spectrum
		if math.Abs(c.AtVec(n)) < roundOff {
			return 0
		}
		return c.AtVec(n) / math.Pow(reach*stdlib.Femtosecond, float64(n))
	}
	m.Delay, m.GDD, m.TOD, m.Residual = derivative(1), derivative(2), derivative(3), left.Norm(2)
}

// halfIntensityWidth returns the time from the first to the last moment at which a pulse has half
// its peak intensity, from its spectrum at evenly spaced frequencies.
func halfIntensityWidth(spectrum []complex128, spacing float64) float64 {
	const padding = 16
	work := make([]complex128, fft.Smooth(padding*len(spectrum)))
	for j, z := range spectrum {
		work[j] = z * complex(float64(1-j%2*2), 0) // puts t = 0 in the middle
	}
	fft.New(len(work)).Forward(work)
	intensity := make([]float64, len(work))
	for i, z := range work {
		intensity[i] = real(z * cmplx.Conj(z))
	}
	half := floats.Max(intensity) / 2
	dark := func() float64 { // samples before the first crossing
		i := slices.IndexFunc(intensity, func(v float64) bool { return v > half })
		if i <= 0 {
			return 0
		}
		return float64(i) - (intensity[i]-half)/(intensity[i]-intensity[i-1])
	}
	if half == 0 {
		return 0
	}
	lit := float64(len(work)-1) - dark()
	slices.Reverse(intensity)
	return (lit - dark()) * 2 * math.Pi / (spacing * float64(len(work)))
}
