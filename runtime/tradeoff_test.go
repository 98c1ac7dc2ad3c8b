package runtime

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// twoPeaks has a constant field x, with the fluence πx²/2 and J = sin²(πx/2) − πx²/100. The guess lies
// on the lower of two maxima, and only a tight bound drives the search over to the higher one.
const twoPeaks = `
H0 = diag(0, 0)
psi0 = basis(0)
mu = sigma_x
T = pi/2
most = 30
field { filter(w) = 50*(w < 1); guess_pulse(t) = 3; at_most = most }
final { state = basis(1) }
`

const higherPeak, lowerPeak, atFluenceOne = 0.96898, 0.72084, 0.88253

func TestALooserBoundNeverGivesLess(t *testing.T) {
	t.Parallel()
	for _, method := range []string{"bfgs", "relaxation", "global"} {
		t.Run(method, func(t *testing.T) {
			sets := []string{"solve.method=" + method}
			if method == "global" {
				sets = append(sets, "solve.evaluations=40")
			} else if alone := solved(t, lay(t, map[string]string{"p.hgc": twoPeaks}, sets...)); !nearly(alone.J, lowerPeak, 1e-3) {
				t.Fatalf("alone the loosest point has J = %g, so the test shows nothing", alone.J)
			}
			r := sweptBy(t, sweepOf(t, lay(t, map[string]string{"p.hgc": twoPeaks}, sets...), "most=30,1,20,2"), 2)
			for i, want := range []float64{higherPeak, atFluenceOne, higherPeak, higherPeak} {
				if p := r.Points[i]; !nearly(p.J, want, 1e-3) || !p.Quantities[1].Met {
					t.Errorf("with the bound %s, J is %g, want %g", p.Values[0], p.J, want)
				}
			}
			page := string(contentOf(t, r.Dir, "report.html"))
			for _, want := range []string{"The trade-off with field", "J against field", ">price<", "Pulse for most = 20", "slack at 3 points"} {
				if !strings.Contains(page, want) {
					t.Errorf("the report lacks %q", want)
				}
			}
		})
	}
}

func TestTheLastTaskSharesTheFields(t *testing.T) {
	t.Parallel()
	s := sweepOf(t, lay(t, map[string]string{"p.hgc": twoPeaks}), "field.at_most=2,30", "solve.seed=1,2")
	for _, point := range []int{4, 1, 3, 2} { // as the tasks of a cluster might
		_, err := s.RunPoint(t.Context(), point, ResumeOptions{Threads: 1})
		noError(t, err)
	}
	for _, p := range s.Result().Points {
		if !nearly(p.J, higherPeak, 1e-3) {
			t.Errorf("%s has J = %g", p.Folder, p.J)
		}
	}
	first, err := readResult(filepath.Join(s.Dir(), "offers", "point-3.first"))
	if noError(t, err); !nearly(first.J, lowerPeak, 1e-3) {
		t.Errorf("the first run of point 3 has J = %g", first.J)
	}

	// A sweep that was killed between moving the first run away and the second into its place.
	noError(t, os.RemoveAll(filepath.Join(s.Dir(), "point-3")))
	noError(t, os.Remove(filepath.Join(s.Dir(), "offers", "shared")))
	if p := sweptBy(t, s, 1).Points[2]; !nearly(p.J, higherPeak, 1e-3) {
		t.Errorf("after a resume point 3 has J = %g", p.J)
	}
	r, err := Resume(t.Context(), filepath.Join(s.Dir(), "point-4"), ResumeOptions{Sets: []string{"solve.tolerance=1e-9"}})
	if noError(t, err); !nearly(r.J, higherPeak, 1e-3) {
		t.Errorf("point 4 goes on to J = %g", r.J)
	}
}
