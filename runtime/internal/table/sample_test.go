package table

import (
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"hgc/numerics"
	"hgc/runtime/internal/table/header"
)

// sample returns a file of testdata, with pairs of texts replaced. Its numbers are made up.
func sample(t *testing.T, name string, changes ...string) []byte {
	raw, err := os.ReadFile("testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return []byte(strings.NewReplacer(changes...).Replace(string(raw)))
}

func TestDuoKinds(t *testing.T) {
	for _, c := range []struct {
		raw   []byte
		place int
		want  complex128
	}{
		{sample(t, "duo-tm.inp"), 0, debye},
		{sample(t, "duo-nac.inp"), 0, 1 / angstrom},
		{sample(t, "duo-nac.inp", "values", "units angstrom cm-1\nvalues"), 0, 1 / angstrom},
		{sample(t, "duo-nac.inp", "nac", "L+", "values", "units bohr cm-1\nvalues"), 0, 1},
		{sample(t, "duo-tm.inp", "tm", "nstates 2\nanchor dipole-moment"), 0, debye},
		{sample(t, "duo-place.inp"), 2, debye},
		{sample(t, "duo-place.inp", "poten 1", "hfcc-bf 1"), 2, debye},
		{sample(t, "duo-nested-comment.inp"), 0, debye},
		{sample(t, "duo-factor-adjust.inp"), 0, 58 * perCm},
		{sample(t, "duo-factor-adjust.inp", "factor 1", "factor 2 (a (b) c) sqrt(2) (d"), 0, (200*math.Sqrt2 - 42) * perCm},
	} {
		if _, y, ds := readFunction("f", c.raw, numerics.Column{Index: c.place}); len(ds) > 0 || !near(y[0], c.want) {
			t.Errorf("%.60q: got %v, %q, want %v", c.raw, y, ds, c.want)
		}
	}
	for phrase, raw := range map[string][]byte{
		"only scales":   sample(t, "duo-morph.inp"),
		"does not know": sample(t, "duo-tm.inp", "tm", "magnetic"),
		"does not say":  sample(t, "duo-nac.inp", "values", "units bohr\nvalues"),
		"no unit of":    sample(t, "duo-tm.inp", "values", "units eV\nvalues"),
	} {
		_, ds := Function("f", raw, numerics.Column{})
		refused(t, ds, 3, phrase)
	}
}

func TestOctopusOtherFields(t *testing.T) {
	for _, o := range []Options{{}, {Columns: "skip,t,skip,skip,field"}} {
		_, ds := Fields("f", sample(t, "octopus-B.txt"), problem(100, "field"), o)
		refused(t, ds, 1, "magnetic")
		_, ds = Fields("f", sample(t, "octopus-A.txt"), problem(100, "field"), o)
		refused(t, ds, 1, `A = table("f", "A(3)")`, "-derivative(A, t)/137.036")
	}
	x, a, _ := readFunction("f", sample(t, "octopus-A.txt"), numerics.Column{Name: "A(3)"})
	peak := 0.0
	for j := 1; j < len(x); j++ {
		peak = max(peak, math.Abs(real(a[j]-a[j-1])/(x[j]-x[j-1]))/137.036)
	}
	if math.Abs(peak/0.01-1) > 0.03 {
		t.Errorf("the hint gives a peak of %v, want 0.01", peak)
	}
}

func TestFieldInUnitsOfFrequency(t *testing.T) {
	f, ds := Fields("f", sample(t, "qdyn-mhz.dat"), problem(1e7*fs, "field"), Options{})
	if want := 0.615582970243 * 2 * math.Pi * 1e-9 / fs; len(ds) > 0 || !near(complex(f.Y[0][1], 0), complex(want, 0)) {
		t.Errorf("got %v, %q, want %v", f, ds, want)
	}
}

func TestPrintedArrays(t *testing.T) {
	m, ds := Matrix("f", sample(t, "numpy-print-wrapped.txt"))
	if len(ds) > 0 || len(m) != 4 || len(m[0]) != 4 || m[3][3] != -0.47766824-0.1477601i {
		t.Errorf("wrapped: got %v, %q", m, ds)
	}
	for _, raw := range []string{"[[1. 2.\n  3. 4.]\n [5. 6.\n  7. 8.]]", "array([[1., 2.,\n        3., 4.],\n       [5., 6., 7.,\n        8.]])\n"} {
		if m, ds := Matrix("f", []byte(raw)); len(ds) > 0 || !slices.EqualFunc(m, [][]complex128{{1, 2, 3, 4}, {5, 6, 7, 8}}, slices.Equal) {
			t.Errorf("%q: got %v, %q", raw, m, ds)
		}
	}
	if m, ds := Matrix("f", sample(t, "npy-version3.npy")); len(ds) > 0 || len(m) != 3 || m[2][2] != 10 {
		t.Errorf("version 3: got %v, %q", m, ds)
	}
	for raw, line := range map[string]int{
		string(sample(t, "numpy-print-elided.txt")): 4, "array([[1, 2],\n ...,\n [3, 4]])": 2, "[[1 2 ... 8 9]\n [2 3 ... 7 8]]": 1,
		"  x V\n0 1 2\n.. .. ..\n9 3 4": 3, "1 2\n2 3\n⋮\n8 9": 3, "1,2\n2,3\n…\n": 3,
	} {
		_, ds := Function("f", []byte(raw), numerics.Column{Index: 1})
		refused(t, ds, line, "left out")
	}
}

func TestMarkersAndSerialNumbers(t *testing.T) {
	for name, column := range map[string]string{"avantes-serial-nul.trt": "", "spectrasuite-spanish.txt": "", "jaz-irradiance.txt": "P"} {
		s, ds := Function("f", sample(t, name), numerics.Column{Name: column}, "spectrum=power")
		if len(ds) > 0 || len(s.X) != 5 || s.Y[2] != 1 || math.Abs(s.X[2]/photon(800)-1) > 1e-3 || math.Abs(real(s.Y[1])-0.3*820*820/800/800) > 1e-3 {
			t.Errorf("%s: got %v, %q", name, s, ds)
		}
	}
}

func TestWhatASpectrumIsPer(t *testing.T) {
	const flat, sloped = 1, 0.36 // the power at 600 nm, where it is 1 at 1000 nm
	overNm, overTHz := "thorlabs-mW-nm.csv", "thorlabs-mW-THz.csv"
	for i, c := range []struct {
		raw      []byte
		options  []string
		want     float64
		warnings int
	}{
		{sample(t, overTHz), nil, flat, 0},
		{sample(t, overNm), nil, flat, 1},
		{sample(t, overNm, "nm_vac", "nm (air)"), []string{"per=frequency"}, flat, 0},
		{sample(t, overNm), []string{"per=wavelength"}, sloped, 0},
		{sample(t, overNm, ";mW", ";mW (norm)"), nil, sloped, 0},
		{sample(t, overTHz, ";mW", ";mW (norm)"), nil, flat, 0},
		{sample(t, overTHz, ";mW", ";mW/nm"), nil, sloped, 0},
		{sample(t, overNm, "[Data]", "[Data]\nwavelength [nm];S [mW/THz]", ";mW", ";"), nil, flat, 0},
	} {
		s, ds := Function("f", c.raw, numerics.Column{Name: "spectrum=power"}, c.options...)
		if ds.Err() != nil || len(ds) != c.warnings || math.Abs(s.X[6]/photon(600)-1) > 1e-6 || math.Abs(real(s.Y[6])-c.want) > 1e-6 {
			t.Errorf("case %d: got %v, %q, want %v", i, s, ds, c.want)
		}
	}
	_, ds := Function("f", sample(t, "thorlabs-log.csv"), numerics.Column{Name: "spectrum=power"})
	refused(t, ds, 0, "logIntensity")
	_, ds = Function("f", []byte("lambda [nm],log10(I)\n700,1\n800,3\n900,1\n"), numerics.Column{Name: "spectrum=power"})
	refused(t, ds, 1, "logarithm")
	_, ds = Function("f", sample(t, overTHz, "THz", "cm^-1 (Raman)"), numerics.Column{Name: "spectrum=power"})
	refused(t, ds, 0, "Raman")
}

func TestEveryUnitOfTheLanguageIsRead(t *testing.T) {
	for _, u := range header.Units() {
		if got, ds := unitsOf("R;y", "units=,"+u.Name); len(ds) > 0 || got[1] != u.Value {
			t.Errorf("%s: got %v, %q", u.Name, got, ds)
		}
	}
	if got, ds := unitsOf("R;E_nk"); len(ds) > 0 || got[1] != 1 {
		t.Errorf("an index is read as a unit: %v, %q", got, ds)
	}
}

func TestNumbersAsNames(t *testing.T) {
	raw := []byte("Two colours\nt [fs];800;400\n0;1;2\n1;3;4\n")
	if _, y, ds := readFunction("f", raw, numerics.Column{Name: "400"}); len(ds) > 0 || y[1] != 4 {
		t.Errorf("got %v, %q", y, ds)
	}
	if f, ds := Fields("f", []byte("t,800\n0,1\n1,3\n"), problem(1, "field"), Options{}); len(ds) > 0 || f.Y[0][1] != 3 {
		t.Errorf("got %v, %q", f, ds)
	}
}

func TestEditedKnobs(t *testing.T) {
	const plain = "knob,point,value\nmix,,0.2575\nphase,,-0.0085\ncep,,0.32\n"
	for _, raw := range []string{
		plain, string(sample(t, "knobs-spreadsheet.csv")), strings.ReplaceAll(plain, ",", "\t"), strings.ReplaceAll(plain, ",", " , "),
		"\ufeffMy knobs and their values\n\n# " + plain + ",,\nSaved from a spreadsheet,,\n", strings.ReplaceAll(plain, "\n", ",,\r"),
		"Knob Value\nmix 0.2575 # half\nphase −0.0085\ncep 3.2D-1\n",
		"\"value\",\"remark\",\"knob\"\n\"0,2575\",\"a, b\",mix\n\"-0,0085\",,phase\n\"0,32\",,cep\n",
		",knob,point,value\n0,mix,,0.2575\n1,phase,,-0.0085\n2,cep,,0.32\n",
		"knob,value,unit\nmix,257.5,mhartree\nphase,-0.0085,rad\ncep,0.32,\n",
	} {
		knobs, ds := Knobs("f", []byte(raw), Options{})
		if !HoldsKnobs([]byte(raw)) || len(ds) > 0 || len(knobs) != 3 || knobs[2].Name != "cep" || knobs[1].Points != nil ||
			!allNear(slices.Concat(knobs[0].Values, knobs[1].Values, knobs[2].Values), []float64{0.2575, -0.0085, 0.32}) {
			t.Errorf("%q: got %v, %q", raw, knobs, ds)
		}
	}
	for _, raw := range []string{"t,knob,value\n0,1,2\n", "Name,Value\nT,100\n\nt,field\n0,1\n", "# one knob has this value\nt,field\n0,1\n"} {
		if HoldsKnobs([]byte(raw)) {
			t.Errorf("%q is taken for knobs", raw)
		}
	}
	knobs, ds := Knobs("f", []byte("knob;point [eV];value (fs)\nt;1;1,250\nt;2;3\n"), Options{Decimal: "comma"})
	if len(ds) > 0 || !allNear(slices.Concat(knobs[0].Points, knobs[0].Values), []float64{eV, 2 * eV, 1.25 * fs, 3 * fs}) {
		t.Errorf("a function: got %v, %q", knobs, ds)
	}
	for rows, phrase := range map[string]string{"a;;1,250": "--decimal comma", "a;;20 fs": "20 fs", "a;;": "lacks", ";;1": "lacks", "a;;NaN": "NaN", "a;;1;2": "4 cells"} {
		_, ds := Knobs("f", []byte("knob;point;value\n"+rows), Options{})
		refused(t, ds, 2, phrase)
	}
}
