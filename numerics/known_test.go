package numerics

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
)

var knownProblems = flag.Int("known", 64, "how many problems with known answers to draw")

// A known problem has a closed form for its first quantity. It is resolved if its grid leaves room to spare.
type known struct {
	text     string
	answer   float64
	resolved bool
	// logarithm, if set, is a reward that a third of the problems get.
	logarithm string
}

type dice struct{ *rand.Rand }

func (d dice) even(lo, hi float64) float64 { return lo + (hi-lo)*d.Float64() }
func (d dice) scale(lo, hi float64) float64 {
	return math.Exp(d.even(math.Log(lo), math.Log(hi)))
}

// room is a size over the one that is needed. One in three is too small, by up to ten times.
func (d dice) room() float64 {
	if d.IntN(3) == 0 {
		return d.scale(0.1, 1)
	}
	return d.even(1, 1.6)
}

// grid holds the positions lo to hi and the momenta up to p, or fails to.
func (d dice) grid(lo, hi, p float64) (text string, resolved bool) {
	box, fineness := d.room(), d.room()
	lo, hi = box*lo, box*hi
	points := max(4, int(math.Ceil(fineness*p*(hi-lo)/math.Pi)))
	return fmt.Sprintf("grid { from = %v; to = %v; points = %d }\n", lo, hi, points), box >= 1 && fineness >= 1
}

// cosine is a field E cos(kπt/T) that costs nothing.
func cosine(E float64, k int, T float64) string {
	coefficient := E * T / math.Sqrt(2*math.Pi)
	if k == 0 {
		coefficient *= 2
	}
	return fmt.Sprintf("T = %v\nfield { filter(w) = 1e100*rect(w*T/pi, %d - 0.5, %[2]d + 0.5); guess(w) = %v*rect(w*T/pi, %[2]d - 0.5, %[2]d + 0.5) }\n", T, k, coefficient)
}

// drivenOscillator stays in a coherent state, whose centre moves classically.
func drivenOscillator(d dice) known {
	m, w, swing := d.scale(1e-2, 1e5), d.scale(1e-6, 1e2), d.scale(0.3, 8)
	phase, k := d.even(4, 40), 1+d.IntN(12)
	T, length := phase/w, 1/math.Sqrt(m*w)
	ratio := float64(k) * math.Pi / phase
	reach := min(2/math.Abs(1-ratio*ratio), phase/2) * max(1, ratio)
	force := swing / reach
	x := force / (1 - ratio*ratio) * (math.Cos(ratio*phase) - math.Cos(phase))
	p := force / (1 - ratio*ratio) * (math.Sin(phase) - ratio*math.Sin(ratio*phase))
	quanta := (x*x + p*p) / 2

	var out known
	if d.IntN(3) == 0 {
		room := d.room()
		levels := max(3, int(math.Ceil(room*(swing*swing/2+5*swing+6))))
		out.resolved = room >= 1
		out.text = fmt.Sprintf("a = annihilate(%d)\nH0 = %v*(dagger(a)*a + 0.5)\nmu = %v*(a + dagger(a))\n", levels, w, length/math.Sqrt2)
	} else {
		out.text, out.resolved = d.grid(-(swing+5)*length, (swing+5)*length, (swing+5)/length)
		out.text += fmt.Sprintf("H0 = P^2/(2*%v) + %v*X^2/2\nmu = X\n", m, m*w*w)
	}
	out.text += cosine(force*w/length, k, T)
	switch choice := d.IntN(3); {
	case choice == 0 && quanta < 10:
		out.text, out.answer = out.text+"final { state = eigenstate(0) }", math.Exp(-quanta)
	case choice == 1:
		out.text, out.answer = out.text+"final { operator = H0 }", w*(quanta+0.5)
	default:
		out.text, out.answer = out.text+"final { operator = mu^2 }", length*length*(x*x+0.5)
	}
	return out
}

// rabiFlop is two levels in a constant field, at times with too few steps.
func rabiFlop(d dice) known {
	T, phase, angle, dipole := d.scale(1e-3, 1e9), d.scale(1, 3000), d.even(0.1, 1.5), d.scale(1e-3, 1e3)
	gap, rabi := phase/T*math.Cos(angle), phase/T*math.Sin(angle)
	out := known{resolved: true, text: fmt.Sprintf("H0 = diag(0, %v)\nmu = %v*sigma_x\n", gap, dipole) + cosine(rabi/2/dipole, 0, T)}
	if d.IntN(3) == 0 {
		out.text, out.resolved = out.text+fmt.Sprintf("solve { steps = %d }\n", 8+int(phase*d.scale(0.03, 1))), false
	}
	depth := math.Pow(math.Sin(angle), 2)
	if d.IntN(2) == 0 {
		out.text, out.answer = out.text+"final { state = basis(1) }", depth*(1-math.Cos(phase))/2
	} else {
		out.text, out.answer = out.text+"track { operator = projector(basis(1)) }", depth*(1-math.Sin(phase)/phase)/2
	}
	return out
}

// freePacket stays a Gaussian. Its grid has no absorber, so what leaves the box comes round.
func freePacket(d dice) known {
	m, width, kick, spreading := d.scale(1e-2, 1e5), d.scale(1e-3, 1e3), d.scale(0.1, 15), d.scale(0.05, 1.5)
	T := spreading * 2 * m * width * width
	centre, spread := 2*kick*spreading, math.Hypot(1, spreading)
	var out known
	out.text, out.resolved = d.grid(-7*spread*width, (centre+7*spread)*width, (kick+3.5)/width)
	out.text += fmt.Sprintf("packet(x) = exp(-(x/%v)^2/4 + %vi*x)\nH0 = P^2/(2*%v)\nmu = X\npsi0 = wave(packet)\n", width, kick/width, m) + cosine(0, 1, T)
	switch d.IntN(3) {
	case 0:
		out.text, out.answer = out.text+"final { operator = X }", centre*width
	case 1:
		out.text, out.answer = out.text+"final { operator = X^2 }", width*width*(centre*centre+spread*spread)
	default:
		at, window := centre+spread*d.even(-2, 2), d.even(1, 3)
		both := math.Hypot(window, spread)
		out.text += fmt.Sprintf("final { operator = gauss(X, %v, %v) }", at*width, window*width)
		out.answer = window / both * math.Exp(-(at-centre)*(at-centre)/(2*both*both))
	}
	return out
}

// isWrong reports whether a quantity is over 2% off, in 1 − p if it is near 1, or is falsely said to lie under a floor.
func (k known) isWrong(q Quantity) bool {
	answer := scaleOf(Quantity{Value: k.answer, NearOne: q.NearOne})
	if q.Below > 0 {
		return math.Abs(answer) > q.Below
	}
	return math.Abs(scaleOf(q)/answer-1) > 0.02
}

func TestNoWrongAnswerIsVerifiedAndRightOnesAre(t *testing.T) {
	t.Parallel()
	kinds := []func(dice) known{drivenOscillator, rabiFlop, freePacket, faintHarmonic, smallGateError, drivenSphere, narrowWeight, dampedOscillator}
	var refused, wrong, wrongVerified, resolved, resolvedVerified, floored int
	for seed := range *knownProblems {
		d := dice{rand.New(rand.NewPCG(12, uint64(seed)))}
		k := kinds[seed%len(kinds)](d)
		var sets []string
		if k.logarithm != "" && d.IntN(3) == 0 {
			sets = []string{k.logarithm}
		}
		if k.resolved {
			resolved++
		}
		p, notes := Build(t.Context(), lower(t, "known.hgc", k.text, sets...), nil)
		var got Score
		err := notes.Err()
		if err == nil {
			got, err = p.Score(t.Context(), p.Guess())
		}
		if err != nil {
			if refused++; k.resolved {
				t.Errorf("seed %d %v is refused: %v\n%s", seed, sets, err, k.text)
			}
			continue
		}
		v := must(p.Verify(t.Context(), p.Guess(), got, 1))(t)
		q := v.Quantities[0]
		if k.isWrong(q) {
			if wrong++; v.Verdict == Verified {
				wrongVerified++
				t.Errorf("seed %d %v: %+v is verified, but should be %.16g\n%s", seed, sets, q, k.answer, k.text)
			}
		}
		if k.resolved && v.Verdict == Verified {
			if resolvedVerified++; q.Below > 0 {
				floored++
			}
		} else if _, text := findings(v); k.resolved {
			t.Logf("seed %d %v: %+v for %.16g is %s\n%s\n%s", seed, sets, q, k.answer, v.Verdict, k.text, strings.TrimSpace(text))
		}
	}
	t.Logf("%d problems, %d refused; %d wrong, of which %d verified; %d well resolved, of which %d verified, %d of them as under a floor",
		*knownProblems, refused, wrong, wrongVerified, resolved, resolvedVerified, floored)
	if wrong == 0 || 100*resolvedVerified < 95*resolved {
		t.Error("no answer was wrong, or too few of the right ones were verified")
	}
}
