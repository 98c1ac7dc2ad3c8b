package table

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"hgc/numerics"
)

func TestAWrappedPhaseIsUnwrappedOrNamed(t *testing.T) {
	chirp := func(j int) float64 { return 0.02 * float64(j*j) }
	wrapped := func(j int) float64 { return math.Remainder(chirp(j), 2*math.Pi) }
	degrees := func(j int) float64 { return chirp(j) * 180 / math.Pi }
	square := func(j int) float64 { return float64(j / 10 % 2 * 6) }
	for _, c := range []struct {
		heading, option string
		given, want     func(int) float64
		warns           bool
	}{
		{"phase", "pad", wrapped, chirp, false},
		{"phi", "pad", func(j int) float64 { return math.Mod(degrees(j), 360) }, degrees, false},
		{"phase", "join=steps", wrapped, wrapped, false},
		{"y", "pad", wrapped, wrapped, true},
		{"phase", "pad", square, square, false},
	} {
		var text strings.Builder
		fmt.Fprintln(&text, "x,"+c.heading)
		for j := range 50 {
			fmt.Fprintf(&text, "%d,%.12f\n", j, c.given(j))
		}
		s, ds := Function("f", []byte(text.String()), numerics.Column{}, c.option)
		if ds.Err() != nil || (len(ds) > 0) != c.warns {
			t.Fatalf("%s with %s: %v", c.heading, c.option, ds)
		}
		for j, y := range s.Y {
			if math.Abs(real(y)-c.want(j)) > 1e-9 {
				t.Fatalf("%s with %s: row %d is %g, and should be %g", c.heading, c.option, j, y, c.want(j))
			}
		}
	}
}
