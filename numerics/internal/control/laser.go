package control

// A laser field is
//
//	ε(t) = peak · Re ∫ laser(ω) mask(ω) exp(−iω(t − T/2)) dω / ∫ |laser(ω)| dω
//
// Gauss's rule does the integrals, on pieces that follow the mask's phase and every edge.
// So light that the mask delays past T is lost, and does not wrap around as in a Fourier series.

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"hgc/lang/ir"
	"hgc/numerics/internal/eval"
	"hgc/numerics/internal/eval/formula"
	"hgc/numerics/internal/fft"
	"hgc/numerics/internal/pulse"
	"hgc/numerics/internal/setting"
)

const (
	mostLaserBins = 1 << 17
	// dark is the share of its peak under which a laser is taken to have no light.
	dark = 1e-9
	// cutWarning is the share of a pulse's energy that may lie outside 0 to T without a warning.
	cutWarning = 1e-3
)

// A laserSource is a field that is given by its spectrum.
type laserSource struct {
	t            float64
	pos, maskPos ir.Pos
	cutoff       float64 // 0 for none
	// shaped is peak·laser·mask, and size is |laser|.
	shaped, size, laser, mask *formula.Family
	lit                       *lit // if no knob changes the laser
	tables                    []laserTable
}

// A laserTable is the laser with one of its tables left without a value outside its rows. The laser
// itself takes them all as 0 there, since a measured spectrum ends where its light does.
type laserTable struct {
	*formula.Family
	amplitude bool
}

// laser returns nil after an error.
func (r *Reader) laser(block *ir.Block) source {
	l := &laserSource{t: r.T, pos: setting.Place(block, "laser"), maskPos: setting.Place(block, "mask")}
	l.cutoff, _ = r.Positive(block, "cutoff")
	w := formula.Variable()
	read := func(name string, x *formula.Node) *formula.Node {
		if block.Setting(name) == nil {
			return formula.Real(1)
		}
		return r.formula(block.Setting(name), "the "+name, x)
	}
	laser, mask, peak := read("laser", w), read("mask", w), read("peak", nil)
	if r.Failed() {
		return nil
	}
	for _, reading := range formula.Readings(laser) {
		l.tables = append(l.tables, laserTable{r.family(l.pos, formula.Padded(laser, reading.Node), w), reading.Amplitude})
	}
	laser = formula.Padded(laser, nil)
	l.shaped = r.family(l.pos, formula.Apply(l.pos, formula.Mul, formula.Apply(l.pos, formula.Mul, peak, laser), mask), w)
	l.size, l.laser = r.family(l.pos, formula.Abs(l.pos, laser), w), r.family(l.pos, laser, w)
	l.mask = r.family(l.pos, mask, w)
	strength := r.family(l.pos, peak, w)
	if r.Failed() {
		return nil
	}
	at, m := setting.Place(block, "peak"), strength.At(r.knobs.neutral)
	if z := valuesOf(m, 0)[0]; !formula.Finite(z) {
		r.OK(eval.WhyNotFinite(m.Program, 0, at, "the peak has no finite value"))
	} else if !formula.IsReal(z) {
		r.Fail(at, "put a phase into the mask", "the peak must be real, but is %s", formula.Format(z))
	}
	if len(l.size.Knobs()) == 0 {
		var err error
		l.lit, err = l.findLight(nil)
		r.OK(err)
	}
	return l
}

func (l *laserSource) families() []*formula.Family { return []*formula.Family{l.shaped, l.size} }

func (l *laserSource) check(r *Reader, trials [][]float64) {
	span := func(values []float64) (lo, hi float64) {
		if found, err := l.light(values); err == nil {
			lo, hi = found.spans[0][0], found.spans[len(found.spans)-1][1]
		}
		return max(lo-(hi-lo)/8, lo/2), hi + (hi-lo)/8
	}
	lo, hi := span(trials[0])
	r.checkPoints(l.shaped, lo, hi, "the laser has light only", "give from and to as frequencies, such as photon(850 nm) and photon(750 nm)")
	r.checkJumps(l.shaped, "the spectrum", "ω", trials, span)
	l.checkTables(r, trials[0])
}

// checkTables refuses a table that has no rows where it is needed: an amplitude that lies wholly
// outside the light, or any other, such as a phase, that ends where the laser is still bright.
func (l *laserSource) checkTables(r *Reader, values []float64) {
	found, err := l.light(values)
	if err != nil || l.tables == nil {
		return
	}
	omega := l.litPoints(found, values)
	size := valuesOf(l.size.At(values), omega...)
	for _, table := range l.tables {
		m := table.At(values)
		covered, brightest := false, 0.0 // of the light outside the table
		var at float64
		for j, z := range valuesOf(m, omega...) {
			if formula.Finite(z) {
				covered = true
			} else if real(size[j]) > brightest {
				brightest, at = real(size[j]), omega[j]
			}
		}
		if brightest > 0 && !covered || !table.amplitude && brightest > Dim*largest(size) {
			d := eval.WhyNotFinite(m.Program, at, l.pos, "the laser has no value")
			d.Remedy = `read a table over wavelengths at photon(w), which is the wavelength of w; else extend it, or add "pad" to make it 0 outside its rows`
			r.OK(d)
		}
	}
}

func (l *laserSource) response(guess []float64) Response {
	var omega []float64
	if found, err := l.light(guess); err == nil {
		omega = probePoints(l.litPoints(found, guess))
	}
	top := complex(largest(valuesOf(l.size.At(guess), omega...)), 0)
	return func(values []float64) []complex128 {
		spectrum := valuesOf(l.shaped.At(values), omega...)
		for j, z := range spectrum {
			if spectrum[j] = z / top; !formula.Finite(z) { // where there is no light
				spectrum[j] = 0
			}
		}
		return spectrum
	}
}

// litPoints returns frequencies that resolve the laser where it has light.
func (l *laserSource) litPoints(found *lit, values []float64) (omega []float64) {
	for _, span := range found.spans {
		omega = append(omega, l.size.At(values).Outline(span[0], span[1]).X...)
	}
	return omega
}

// lit is where a laser has light.
type lit struct {
	spans [][2]float64 // ascending and apart
	cuts  []float64
}

func (l *laserSource) light(values ...[]float64) (*lit, error) {
	if l.lit != nil {
		return l.lit, nil
	}
	return l.findLight(values...)
}

// findLight returns where the laser has light at any of some values of the knobs.
func (l *laserSource) findLight(values ...[]float64) (*lit, error) {
	const remedy = "end its spectrum with cutoff = …, and check the units of its frequencies"
	top := pulse.Omega(mostLaserBins, l.t)
	end := 4 * top
	if l.cutoff > 0 {
		end = l.cutoff
	}
	var spans [][2]float64
	var cuts []float64
	for n, v := range values {
		m := l.size.At(v)
		o := m.Outline(1e-9*pulse.Omega(1, l.t), end) // a wavelength has a pole at 0
		if !o.Complete {
			return nil, setting.Errorf(l.pos, remedy, "the laser changes too often to be sampled")
		}
		least := dark * largest(o.Y)
		for i, z := range o.Y {
			if !formula.Finite(z) && n == 0 && !m.Explain(0, []complex128{complex(o.X[i], 0)}).Overflow {
				return nil, eval.WhyNotFinite(m.Program, o.X[i], l.pos, fmt.Sprintf("the laser is not finite at ω = %.6g", o.X[i]))
			}
			if real(z) > least {
				spans = append(spans, [2]float64{o.X[max(i-1, 0)], o.X[min(i+1, len(o.X)-1)]})
			}
		}
		if spans == nil {
			return nil, setting.Errorf(l.pos, "check the units of its frequencies, and any cutoff", "the laser is 0 at every frequency from 0 to %.4g", end)
		}
		cuts = append(cuts, o.Cuts...)
	}
	slices.SortFunc(spans, func(a, b [2]float64) int { return cmp.Compare(a[0], b[0]) })
	found := &lit{spans: spans[:1], cuts: cuts}
	for _, s := range spans[1:] {
		if last := &found.spans[len(found.spans)-1]; s[0] <= last[1] {
			last[1] = max(last[1], s[1])
		} else {
			found.spans = append(found.spans, s)
		}
	}
	if reach := found.spans[len(found.spans)-1][1]; reach > top {
		return nil, setting.Errorf(l.pos, remedy, "the laser does not die away by ω = %.4g, the most that this T allows", top)
	}
	return found, nil
}

func (l *laserSource) at(values, nearby []float64) (formulaWave, error) {
	found, err := l.light(values, nearby)
	if err != nil {
		return nil, err
	}
	w := &laserWave{laserSource: l, values: values, member: l.shaped.At(values)}
	members := []*formula.Member{w.member}
	if len(l.shaped.Knobs()) > 0 {
		members = append(members, l.shaped.At(nearby))
	}
	cuts := slices.Clone(found.cuts)
	for _, m := range members {
		for _, span := range found.spans {
			o := m.Outline(span[0], span[1])
			if cuts = append(cuts, o.Cuts...); !o.Complete || len(cuts) > 2*mostLaserBins {
				return nil, setting.Errorf(l.maskPos, "check its units; a phase of τ·ω delays the pulse by τ", "the mask changes too often to be sampled")
			}
		}
	}
	var p pieces
	p.addCuts(cuts)
	p.rows, _ = w.member.Rows()
	for _, span := range found.spans {
		w.add(p, span[0], span[1], pulse.Omega(2, l.t), 6)
	}
	return w, w.integrate()
}

// A laserWave holds the terms of the integral, and the same gathered on the bins.
type laserWave struct {
	*laserSource
	rule
	values []float64
	member *formula.Member
	area   float64      // ∫|laser| dω
	terms  []complex128 // ε(t) = Re Σ terms[j] exp(−iω_j(t − T/2))
	gathered
}

func (w *laserWave) integrate() error {
	w.terms = make([]complex128, len(w.x))
	w.size.At(w.values).Eval(w.terms, w.x)
	for j, z := range w.terms {
		w.area += w.w[j] * real(z)
	}
	w.member.Eval(w.terms, w.x)
	for j, z := range w.terms {
		if !formula.Finite(z) {
			return eval.WhyNotFinite(w.member.Program, real(w.x[j]), w.maskPos, fmt.Sprintf("the shaped spectrum is not finite at ω = %.6g", real(w.x[j])))
		}
		if w.terms[j] *= complex(w.w[j]/w.area, 0); !(cmplx.Abs(w.terms[j]) < largestValue) {
			return setting.Errorf(w.maskPos, "a phase is written exp(1i*…); check the units of the peak too",
				"the shaped spectrum is too large to compute with: %s at ω = %.6g", formula.Format(z), real(w.x[j]))
		}
	}
	w.gathered = onBins(w.x, w.terms, w.t)
	return nil
}

// pullBins adds the derivative by the knobs, from weights λ_k such that J changes by Re Σ λ_k dc_k.
func (w *laserWave) pullBins(gradient []float64, bins []complex128) {
	weights, total := w.spreadBack(w.x, bins), 0.0
	for j, weight := range weights {
		total += real(weight * w.terms[j])
		weights[j] *= complex(w.w[j]/w.area, 0)
	}
	w.member.PullBack(gradient, w.x, weights)
	if len(w.size.Knobs()) > 0 {
		for j := range weights {
			weights[j] = complex(-total*w.w[j]/w.area, 0)
		}
		w.size.At(w.values).PullBack(gradient, w.x, weights)
	}
}

func (w *laserWave) sample(dst [][]float64, s *stages) (fluence float64, err error) {
	w.synthesize(dst, s)
	eps, weighted := w.forFluence(s)
	return floats.Dot(eps, weighted), nil
}

// forFluence returns ε at even times that resolve its square, plain and times the weights of the integral.
func (w *laserWave) forFluence(s *stages) (eps, weighted []float64) {
	if n := fft.Smooth(4 * (w.low + len(w.c))); s.even == nil || s.even.steps != n {
		s.even = &stages{steps: n, offsets: []float64{0}}
	}
	eps, weighted = make([]float64, s.even.steps+1), pulse.Gregory(s.even.steps, w.t)
	w.synthesize([][]float64{eps}, s.even)
	floats.Mul(weighted, eps)
	return eps, weighted
}

func (w *laserWave) pullBack(gradient []float64, slopes [][]float64, end, fluence float64, s *stages) {
	bins := w.analyze(slopes, s)
	w.addSlope(bins, w.t, end)
	if fluence != 0 {
		_, weighted := w.forFluence(s)
		cmplxs.AddScaled(bins, complex(2*fluence, 0), w.analyze([][]float64{weighted}, s.even))
	}
	w.pullBins(gradient, bins)
}

func (w *laserWave) pullValue(gradient []float64, t, weight float64) {
	bins := make([]complex128, len(w.c))
	w.addSlope(bins, t, weight)
	w.pullBins(gradient, bins)
}

func (w *laserWave) peak() float64 { return peakOf(w) }

func (w *laserWave) scan() (t, eps []float64) {
	eps = w.even(pulse.PeakIntervals * w.bins(1e-6))
	return pulse.Times(len(eps)-1, w.t), eps
}

// lost returns the share of the pulse's energy that lies before 0 or after T.
func (w *laserWave) lost() float64 {
	var whole, kept float64
	for j, z := range w.terms {
		whole += math.Pi * real(z*cmplx.Conj(z)) / w.w[j]
	}
	_, eps := w.scan()
	for i, dt := range pulse.Gregory(len(eps)-1, w.t) {
		kept += dt * eps[i] * eps[i]
	}
	if whole == 0 {
		return 0
	}
	return max(0, 1-kept/whole)
}

// Cautions returns what the user should know of the fields.
func (w Waves) Cautions() (notices []string) {
	for i, field := range w.list {
		if l, ok := field.(*laserWave); ok {
			if lost := l.lost(); lost > cutWarning {
				notices = append(notices, fmt.Sprintf("%.3g%% of the energy of %s lies before 0 or after T, and was cut off; "+
					"a laboratory would not cut it: lengthen T, or bound the mask's delay", 100*lost, w.set.Fields[i].Title()))
			}
		}
	}
	return notices
}
