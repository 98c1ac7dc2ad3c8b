// Package material holds the optical data of the rare gases and of some foils, in atomic units.
package material

import (
	_ "embed"
	"math"
	"slices"
	"strconv"
	"strings"
	"sync"

	"hgc/stdlib"
)

//go:embed henke.txt
var henkeText string

// The scattering factors are known between these frequencies.
const (
	Lowest  = 10 * stdlib.ElectronVolt
	Highest = 5000 * stdlib.ElectronVolt
)

// factors are an element's scattering factors. f1 belongs to the last of the frequencies.
type factors struct{ omega, f2, f1 []float64 }

var henke = sync.OnceValue(func() map[string]*factors {
	elements := map[string]*factors{}
	var f *factors
	for line := range strings.Lines(henkeText) {
		switch words := strings.Fields(line); {
		case words[0] == "#":
		case len(words) == 1:
			f = new(factors)
			elements[words[0]] = f
		default:
			for i, column := range []*[]float64{&f.omega, &f.f2, &f.f1}[:len(words)] {
				x, _ := strconv.ParseFloat(words[i], 64)
				*column = append(*column, x)
			}
			f.omega[len(f.omega)-1] *= stdlib.ElectronVolt
		}
	}
	return elements
})

// interpolate joins a table's rows by lines, and holds its ends.
func interpolate(xs, ys []float64, x float64) float64 {
	switch i, _ := slices.BinarySearch(xs, x); i {
	case 0:
		return ys[0]
	case len(xs):
		return ys[i-1]
	default:
		return ys[i-1] + (ys[i]-ys[i-1])*(x-xs[i-1])/(xs[i]-xs[i-1])
	}
}

// Foils names the metals that Attenuation knows.
var Foils = []string{"Al", "Zr", "Sn", "In"}

// molesPerCm3 holds the foils' densities over their molar masses.
var molesPerCm3 = map[string]float64{"Al": 2.699 / 26.9815, "Zr": 6.506 / 91.224, "Sn": 7.31 / 118.71, "In": 7.31 / 114.818}

// Attenuation returns the inverse of the length in which a foil lets 1/e of the power through,
// at ascending frequencies from Lowest to Highest. It returns nil for an unknown foil.
func Attenuation(foil string) (omega, attenuation []float64) {
	const avogadro = 6.02214076e23
	if molesPerCm3[foil] == 0 {
		return nil, nil
	}
	f, density := henke()[foil], molesPerCm3[foil]*avogadro*stdlib.PerCm3
	for i, w := range f.omega {
		attenuation = append(attenuation, density*4*math.Pi*f.f2[i]/(stdlib.LightSpeed*w))
	}
	return f.omega, attenuation
}
