package numerics

import (
	"fmt"
	"math"
	"os"
	"strings"
	"testing"
)

// fault returns a small problem that is easy to get wrong, and the warnings of its set-up.
func fault(tb testing.TB, name string, sets ...string) (*Problem, string) {
	tb.Helper()
	text := must(os.ReadFile("testdata/faults/" + name + ".hgc"))(tb)
	p, notes := Build(tb.Context(), lower(tb, name+".hgc", string(text), sets...), plainFiles{})
	check(tb, notes.Err())
	return p, notes.Error()
}

func TestNothingHidesBetweenSamplesInTime(t *testing.T) {
	const outside = "outside the filter's band"
	for _, c := range []struct {
		name         string
		sets         []string
		term         string
		want, within float64
		warning      string
	}{
		{"alias-emission", nil, "J_max", 0, 1e4, ""},
		{"alias-emission", []string{"H0=diag(0, 18 GHz)"}, "J_max", 0, 1e4, ""},
		{"folded-carrier", nil, "J_final", 0, 1e-9, outside},
		{"folded-carrier", []string{"field.guess_pulse(t)=re(0.05*sin2(t, T)*exp(1030.44i*t))"}, "J_final", 0, 1e-9, outside},
		{"kick", nil, "J_final", 0.5, 1e-6, outside},
		{"kick", []string{"field.guess_pulse(t)=sqrt(pi)/4e-5*exp(-((t - 371.23)/1e-5)^2)"}, "J_final", 0.5, 1e-6, outside},
		{"kick", []string{"field.guess_pulse(t)=1/4e-4*sech((t - 12)/1e-4)"}, "J_final", 0.5, 1e-6, outside},
		{"kick", []string{"field.guess_pulse(t)=1/4e-4/(1 + ((t - 700)/1e-4)^2)"}, "J_final", 0.5, 1e-6, outside},
		{"kick", []string{"field.guess_pulse(t)=pi/8e-3*((t - 300.1)^2 < 1e-6)"}, "J_final", 0.5, 1e-6, outside},
		{"kick", []string{"field.guess_pulse(t)=pi/4e-3*max(0, 1 - abs(t - 300.1)/1e-3)"}, "J_final", 0.5, 1e-6, outside},
		{"short-gate", nil, "J_track", 1, 1e-6, ""},
		{"short-gate", []string{"track.operator=projector(basis(0))", "track.weight(t)=1e3*rect(t, 403.1, 403.101)"}, "J_track", 1, 1e-6, ""},
		{"short-gate", []string{"track.operator(t)=diag(gauss(t, 77, 0.01), 0)"}, "J_track", 0.01 * math.Sqrt(2*math.Pi), 1e-8, ""},
		{"short-gate", []string{"track.operator(t)=cos(2*pi*0.4*t)*sigma_z"}, "J_track", 0, 1e-5, ""},
		{"switch", nil, "J_track", 0.2025612, 1e-5, ""},
		{"weak-probe", nil, "J_final", 1.38654, 1e-3, ""},
	} {
		t.Run(fmt.Sprint(c.name, c.sets), func(t *testing.T) {
			t.Parallel()
			p, warnings := fault(t, c.name, c.sets...)
			got := score(t, p, p.Guess())
			if !(math.Abs(got.Term(c.term)-c.want) <= c.within) || !strings.Contains(warnings, c.warning) || got.Steps > 50_000 {
				t.Errorf("%s is %g in %d steps, want %g; the warnings are %q", c.term, got.Term(c.term), got.Steps, c.want, warnings)
			}
		})
	}
}

func TestWhatIsTooFastToSampleIsRefused(t *testing.T) {
	text := string(must(os.ReadFile("testdata/faults/kick.hgc"))(t))
	_, notes := Build(t.Context(), lower(t, "kick.hgc", text, "field.guess_pulse(t)=cos(1e9*t)"), nil)
	if err := notes.Err(); err == nil || !strings.Contains(err.Error(), "changes too often") {
		t.Errorf("a carrier of 1e12 radians gives %v", err)
	}
	p, _ := fault(t, "alias-emission", "H0=diag(0, 1e6 GHz)")
	if _, err := p.Score(t.Context(), p.Guess()); err == nil || !strings.Contains(err.Error(), "makes a signal swing") {
		t.Errorf("a beat of 2e8 periods gives %v", err)
	}
}
