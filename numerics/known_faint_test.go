package numerics

import (
	"fmt"
	"math"
	"math/cmplx"
)

// ladder holds so many levels of an oscillator, or fails to.
func (d dice) ladder(needed float64) (text string, resolved bool) {
	room := d.room()
	return fmt.Sprintf("a = annihilate(%d)\nH0 = dagger(a)*a\nmu = (a + dagger(a))/sqrt(2)\n", max(3, int(math.Ceil(room*needed)))), room >= 1
}

// faintHarmonic is harmonic n of ⟨Xⁿ⟩ in a driven oscillator. The state stays a Gaussian that
// moves classically, so the term of order n in the field is the whole of that harmonic.
func faintHarmonic(d dice) known {
	n, w, cycles := 2+d.IntN(14), d.even(0.3, 0.6), float64(5+d.IntN(4))
	T, size := 2*math.Pi*cycles/w, math.Sqrt(math.Gamma(float64(n)+0.5)/math.SqrtPi) // of Xⁿ in the ground state
	swing := min(2.5, 2*math.Pow(size*d.scale(2e-10, 1e-3)/2, 1/float64(n)))
	force := swing * (1 - w*w)

	var out known
	if d.IntN(2) == 0 {
		out.text, out.resolved = d.ladder(swing*swing/2 + 6*swing + float64(n) + 3)
	} else {
		reach := swing + math.Sqrt(float64(n)) + 6.5
		out.text, out.resolved = d.grid(-reach, reach, reach)
		out.text += "H0 = P^2/2 + X^2/2\nmu = X\n"
	}
	out.text += fmt.Sprintf("T = %v\nfield { pulse(t) = %v*sin2(t, T)*cos(%v*t) }\n", T, force, w)
	bin := 2 * int(cycles) * n
	out.text += fmt.Sprintf("emission { operator = mu^%d/%v; power = true; window(t) = sin2(t, T)^4; filter(w) = rect(w*T/pi, %d - 1.5, %[3]d + 1.5) }", n, size, bin)
	out.logarithm = "emission.reward(y)=log(y)"

	const samples = 4096
	var spectrum [3]complex128
	for j := range samples {
		t, x := T*float64(j)/samples, 0.0
		for i, share := range []float64{-0.25, 0.5, -0.25} { // the three lines of the pulse
			line := w + float64(i-1)*2*math.Pi/T
			x += force * share / (1 - line*line) * (math.Cos(line*t) - math.Cos(t))
		}
		lower, moment := 0.0, 1.0 // of a Gaussian with the variance ½
		for k := range n {
			lower, moment = moment, x*moment+float64(k)/2*lower
		}
		for i := range spectrum {
			spectrum[i] += cmplx.Rect(moment/size*math.Pow(math.Sin(math.Pi*t/T), 8)*T/samples, float64(bin+i-1)*math.Pi*t/T)
		}
	}
	for _, f := range spectrum {
		out.answer += math.Pow(cmplx.Abs(f), 2) / (2 * T)
	}
	return out
}

// smallGateError is a flip that is slightly off, or an oscillator that is pushed far out and all but comes back.
func smallGateError(d dice) known {
	off := d.scale(3e-6, 3e-2)
	out := known{logarithm: "gate.reward(p)=-log(1 - p)"}
	if d.IntN(2) == 0 {
		T, angle, tilt := d.scale(1e-2, 1e6), math.Pi*float64(1+2*d.IntN(8))+off, off*d.even(0, 1)
		out.text = fmt.Sprintf("H0 = %v*sigma_z/2\nT = %v\nfield { operator = sigma_x/2; pulse = %v }\ngate { matrix = sigma_x }\n",
			angle*math.Sin(tilt)/T, T, angle*math.Cos(tilt)/T)
		if out.resolved = d.IntN(3) > 0; !out.resolved {
			out.text += fmt.Sprintf("solve { steps = %d }\n", 8+d.IntN(12))
		}
		out.answer = 1 - math.Pow(math.Sin(tilt), 2) - math.Pow(math.Cos(tilt)*math.Cos(angle/2), 2)
		return out
	}
	T, force := 2*math.Pi*float64(1+d.IntN(3))+off, d.even(0.1, 1.2)
	out.text, out.resolved = d.ladder(2*force*force + 14*force + 9)
	out.text += fmt.Sprintf("T = %v\nfield { pulse = %v }\ngate { matrix = diag(1, exp(-1i*T)) }", T, force)
	quanta := 2 * math.Pow(force*math.Sin(T/2), 2)
	out.answer = math.Exp(-quanta) * (1 - quanta/2) * (1 - quanta/2)
	return out
}

// drivenSphere is an oscillator in three dimensions under a constant force.
func drivenSphere(d dice) known {
	T, force := d.even(1, 5), d.scale(1e-4, 1)
	swing, radius, fineness, waves := 2*force, d.room(), d.room(), d.room()
	out := known{resolved: min(radius, fineness, waves) >= 1}
	out.text = fmt.Sprintf("sphere { radius = %v; points = %d; l_max = %d }\nH0 = P^2/2 + R^2/2\nmu = Z\nT = %v\nfield { pulse = %v }\n",
		radius*(swing+5), max(15, int(fineness*(32+radius*(swing+5)*(swing+4)))), max(1, int(waves*(5+5*swing))), T, force)
	if d.IntN(2) == 0 {
		out.text, out.answer = out.text+"final { operator = Z }", force*(1-math.Cos(T))
	} else {
		out.text, out.answer = out.text+"final { state = orbital(1, 0) }", math.Exp(-force*force*(1-math.Cos(T)))
		out.logarithm = "final.reward(p)=log(1 - p)"
	}
	return out
}

// narrowWeight averages a Rabi flop over detunings whose weight has a peak.
func narrowWeight(d dice) known {
	width, centre, rabi, T := d.scale(0.01, 0.5), d.even(-0.5, 0.5), d.scale(0.02, 0.5), d.even(5, 30)
	pedestal, room := []float64{0, d.scale(1e-4, 0.1)}[d.IntN(2)], d.room()
	out := known{resolved: room >= 1, logarithm: "final.reward(p)=log(p)"}
	out.text = fmt.Sprintf("H0 = d*sigma_z/2\npsi0 = basis(0)\nT = %v\nfield { operator = sigma_x/2; pulse = %v }\nfinal { state = basis(1) }\n"+
		"ensemble d { from = -1; to = 1; points = %d; average = signals; weight(x) = gauss(x, %v, %v) + %v }",
		T, rabi, max(2, int(room*room*(6+T/2+3/width))), centre, width, pedestal)
	const samples = 20_000
	var total float64
	for j := range samples {
		x := 2*(float64(j)+0.5)/samples - 1
		weight, flop := math.Exp(-(x-centre)*(x-centre)/(2*width*width))+pedestal, math.Hypot(x, rabi)
		out.answer, total = out.answer+weight*math.Pow(rabi/flop*math.Sin(flop*T/2), 2), total+weight
	}
	out.answer /= total
	return out
}

// dampedOscillator stays in a coherent state while it decays.
func dampedOscillator(d dice) known {
	T, rate, force := d.even(2, 10), d.scale(1e-3, 1), d.scale(1e-4, 0.6)
	var out known
	out.text, out.resolved = d.ladder(2*force*force + 7*force + 4)
	out.text += fmt.Sprintf("T = %v\nfield { pulse = %v }\ndecay { operator = a; rate = %v }\n", T, force, rate)
	pole := complex(rate/2, 1)
	quanta := math.Pow(force*cmplx.Abs((1-cmplx.Exp(-pole*complex(T, 0)))/pole), 2) / 2
	if d.IntN(2) == 0 {
		out.text, out.answer, out.logarithm = out.text+"final { state = basis(0) }", math.Exp(-quanta), "final.reward(p)=log(1 - p)"
	} else {
		out.text, out.answer, out.logarithm = out.text+"final { operator = H0 }", quanta, "final.reward(p)=log(p)"
	}
	return out
}
