package observe

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hgc/numerics/internal/fft"
	"hgc/numerics/internal/pulse"
)

// A Burst is the light that an emission's filter passes, in time. The block's window is left
// out, since it would hide the light that comes at other times. Behind a gas it is the power
// at the detector, and has the window.
type Burst struct {
	Emission string `json:"emission"`
	// Time and Width are the place of the highest peak, and its full width at half its height.
	Time  float64 `json:"time"`
	Width float64 `json:"width"`
	// Share is the part of all the light that comes within one Width of that Time.
	Share float64 `json:"share"`
	// Intensity is the squared envelope at the evenly spaced times T.
	T, Intensity []float64 `json:"-"`
}

// fade is the share of T over which a signal is faded in and out, so that its ends make no burst.
const fade = 0.1

func addBursts(p *propagation) error {
	for _, e := range p.emissions() {
		p.addBurst(e)
	}
	return nil
}

// addBurst adds the burst of a power emission, unless it has none or an earlier block has the same.
// The intensities of the shots are averaged.
func (p *propagation) addBurst(e emission) {
	steps, top := p.steps, floats.Max(e.Filter)
	if !e.Power || top <= 0 || p.Gas != nil {
		return
	}
	b := Burst{Emission: e.Name(), T: pulse.Times(steps, p.T), Intensity: make([]float64, steps+1)}
	plan, work := fft.New(2*steps), make([]complex128, 2*steps)
	filter := e.Filter[:min(len(e.Filter), len(work))]
	for shot, weight := range p.shots {
		own := e.byShot[shot]
		clear(work)
		for j, v := range own[0].Values {
			z, edge := complex(v, 0), float64(min(j, steps-j))/(fade*float64(steps))
			if e.Imaginary != nil {
				z += complex(0, own[1].Values[j])
			}
			work[j] = z * complex(math.Erfc(3-6*edge)/2, 0)
		}
		plan.Inverse(work)
		clear(work[len(filter):])
		for k, g := range filter {
			work[k] *= complex(math.Sqrt(max(g, 0)/top)/float64(steps), 0)
		}
		plan.Forward(work)
		for j := range b.Intensity {
			b.Intensity[j] += weight * squared(work[j])
		}
	}
	p.keepBurst(b)
}

func (p *propagation) keepBurst(b Burst) {
	out := p.out
	known := slices.ContainsFunc(out.Bursts, func(other Burst) bool { return slices.Equal(other.Intensity, b.Intensity) })
	if !known && b.measure() {
		out.Bursts = append(out.Bursts, b)
	}
}

// measure reports false if the light does not fall to half its peak on both sides.
func (b *Burst) measure() bool {
	y, dt := b.Intensity, b.T[1]
	top := floats.MaxIdx(y)
	crossing := func(way int) float64 {
		for j := top + way; j >= 0 && j < len(y); j += way {
			if y[j] < y[top]/2 {
				return b.T[j] - float64(way)*dt*(y[top]/2-y[j])/(y[j-way]-y[j])
			}
		}
		return math.NaN()
	}
	if b.Time, b.Width = b.T[top], crossing(1)-crossing(-1); math.IsNaN(b.Width) {
		return false
	}
	reach := int(math.Round(b.Width / dt))
	b.Share = floats.Sum(y[max(0, top-reach):min(len(y), top+reach+1)]) / floats.Sum(y)
	return true
}
