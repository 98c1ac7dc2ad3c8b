package table

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"hgc/numerics"
	"hgc/numerics/dataset"
)

func problem(T float64, names ...string) numerics.Description {
	p := numerics.Description{T: T}
	for _, name := range names {
		p.Fields = append(p.Fields, numerics.Band{Name: name})
	}
	return p
}

func TestOwnFilesReadBackExactly(t *testing.T) {
	const T = 1000.0 / 3
	random := rand.New(rand.NewPCG(1, 2))
	for _, names := range [][]string{
		{"field"}, {"x", "y"}, {"field1", "field2", "field3"}, {"a", "A"}, {"t", "omega"}, {"pump_fs", "fs"}, {"inf", "nan"}, {"im", "re"}, {"ε"}, {"envelope"},
		{"800"}, {"800", "400"}, {"1", "2", "3"}, {"1e3", "-5", "0,5"}, {"1+2j", "(1,2)"}, {"800 nm", "x [fs]"}, {"a #1", "50 % more", "#"}, {"T = 5", "=1+1", "@x", "-y"},
		{"a,b", "a;b", "a\tb", "a|b"}, {" a", "a ", "a"}, {"'a'", "a'"}, {"a–b", "a-b", "×"}, {"(", "[x", "..."}, {"A(1)", "B(2)"}, {"column2", "column1"}, {"<b>&"},
		{strings.Repeat("long ", 1000)},
	} {
		for axis, step := range map[string]float64{"t": T / 100, "omega": math.Pi / T} {
			s := numerics.Series{Names: names, Y: make([][]float64, len(names))}
			for i := range 101 {
				s.X = append(s.X, float64(i)*step)
				for c := range names {
					s.Y[c] = append(s.Y[c], random.NormFloat64()*math.Pow(10, -float64(random.IntN(30))))
				}
			}
			var file bytes.Buffer
			d := dataset.Dataset{Axes: []dataset.Axis{{Name: axis, Values: s.X}}}
			for c, name := range names {
				d.Variables = append(d.Variables, dataset.Variable{Name: name, Values: s.Y[c]})
			}
			if err := WriteDataset(&file, d); err != nil {
				t.Fatal(err)
			}
			// The order of the blocks does not matter.
			blocks := slices.Clone(names)
			slices.Reverse(blocks)
			slices.Reverse(s.Y)
			f, ds := Fields("f", file.Bytes(), problem(T, blocks...), Options{})
			if len(ds) > 0 || f.Spectrum != (axis == "omega") || !slices.Equal(f.X, s.X) || !slices.EqualFunc(f.Y, s.Y, slices.Equal) {
				t.Errorf("%s, %v: the file did not read back: %q", axis, names, ds)
			}
		}
	}
}

// pulseFile writes sin t at the times (i + offset) T/slots, in a unit.
func pulseFile(header, format string, rows int, offset, step, unit float64) []byte {
	b := []byte(header)
	for i := range rows {
		t := (float64(i) + offset) * step
		b = fmt.Appendf(b, format+"\n", t/unit, math.Sin(t))
	}
	return b
}

func TestOtherProgramsPulses(t *testing.T) {
	const (
		T     = 10 * fs
		slots = 3000
		step  = T / slots
	)
	for name, c := range map[string]struct {
		file    []byte
		options Options
		offset  float64
	}{
		"Octopus":          {pulseFile("# t [a.u]  e(t)\n", "  %.8E  %.8E", slots+1, 0, step, 1), Options{}, 0},
		"Octopus envelope": {pulseFile("# t [a.u]  e(t)\n", "  %.8E  %.8E  1.0E-002", slots+1, 0, step, 1), Options{Columns: "t,field,skip"}, 0},
		"QDYN":             {pulseFile("# pulse 1\n#\n# time [fs]  Re(ampl) [au]\n", "%.9E %.9E", slots, 0.5, step, fs), Options{}, 0.5},
		"QDYN complex":     {pulseFile("# time [fs]  Re(ampl) [au]  Im(ampl) [au]\n", "%.9E %.9E 0.0E+00", slots, 0.5, step, fs), Options{}, 0.5},
		"QuTiP as nodes":   {pulseFile("", "%14.6g\t%14.6g", slots, 0, step, 1), Options{Columns: "t,field", Times: "nodes"}, 0},
		"MATLAB":           {pulseFile("", "   %.7e  %.7e", slots+1, 0, step, 1), Options{Columns: "t,field"}, 0},
		"six digits":       {pulseFile("TIME,FIELD\n", "%.6g,%.6g", slots+1, 0, step, 1), Options{}, 0},
		"four decimals":    {pulseFile("t_fs,E\n", "%.4f,%.6f", slots+1, 0, step, fs), Options{}, 0},
		"unit in the flag": {pulseFile("", "%.6g %.6g", slots+1, 0, step, fs), Options{Columns: "t[fs],field"}, 0},
		"unit kept":        {pulseFile("delay (fs),a,b\n", "%.6g,7,%.6g", slots+1, 0, step, fs), Options{Columns: "t,-,field"}, 0},
	} {
		f, ds := Fields("f", c.file, problem(T, "field"), c.options)
		if len(ds) > 0 || f.Spectrum {
			t.Errorf("%s: got %q", name, ds)
			continue
		}
		// Whatever the file's times, the pulse reaches from 0 to T.
		if f.X[0] != 0 || math.Abs(f.X[len(f.X)-1]-T) > 1e-12*T {
			t.Errorf("%s: the pulse runs from %v to %v", name, f.X[0], f.X[len(f.X)-1])
		}
		for i, x := range f.X {
			want, tolerance := min(max((float64(i)-c.offset)*step, 0), T), 1e-6
			if want == 0 || want == T {
				tolerance = math.Pow(step, 4) // of a cubic that goes one step further
			}
			if math.Abs(x-want) > 1e-12*T || math.Abs(f.Y[0][i]-math.Sin(want)) > tolerance {
				t.Errorf("%s: row %d is %v, %v, want t = %v", name, i, x, f.Y[0][i], want)
				break
			}
		}
	}
}

func TestSlotStartsGiveAStaircase(t *testing.T) {
	for _, text := range []string{"0\t1\n1\t-2\n2\t4\n", "0\t1\n1\t-2\n2\t4\n3\t4\n"} {
		f, ds := Fields("f", []byte(text), problem(3, "field"), Options{Columns: "t,field", Times: "starts"})
		if len(ds) > 0 {
			t.Fatal(ds)
		}
		if n := len(f.X); n < 30 || f.X[0] != 0 || f.X[n-1] != 3 {
			t.Fatalf("the times %v do not fill the slots", f.X)
		}
		for i, x := range f.X {
			if want := []float64{1, -2, 4, 4}[int(x)]; f.Y[0][i] != want {
				t.Fatalf("got %v at %v, want %v", f.Y[0][i], x, want)
			}
		}
	}
}

func TestUnevenTimesStay(t *testing.T) {
	for _, want := range [][]float64{{0, 1, 2, 4, 5}, {0, 1.25, 2.501, 3.75, 5}} {
		text := "t,field\n"
		for _, x := range want {
			text += fmt.Sprintln(x, ", 1")
		}
		if f, ds := Fields("f", []byte(text), problem(5, "field"), Options{}); len(ds) > 0 || !slices.Equal(f.X, want) {
			t.Errorf("got %v, %q, want %v", f, ds, want)
		}
	}
}

func TestCrowdedTimesAreNotExtrapolated(t *testing.T) {
	f, ds := Fields("f", []byte("t,E\n1,1\n3,1\n3.000001,2\n3.000002,1\n5,1\n"), problem(6, "field"), Options{})
	if len(ds) > 0 || !allNear([]float64{f.X[0], f.Y[0][0], f.X[6], f.Y[0][6]}, []float64{0, 1, 6, 1}) {
		t.Errorf("got %v, %q", f, ds)
	}
}

func TestRoundedSpectrumFallsOnItsBins(t *testing.T) {
	const T = 700
	for header, unit := range map[string]float64{"Omega,e\n": 1, "frequency [eV],e\n": eV} {
		f, ds := Fields("f", pulseFile(header, "%.6g,%.6g", 200, 5, math.Pi/T, unit), problem(T, "field"), Options{})
		if len(ds) > 0 || !f.Spectrum {
			t.Fatalf("%q: got %q", header, ds)
		}
		for i, w := range f.X {
			if k := w * T / math.Pi; math.Abs(k-float64(i+5)) > 1e-12 {
				t.Fatalf("%q: row %d is at bin %v", header, i, k)
			}
		}
	}
}

// Each doubt names a flag, and that flag gives the right values.
func TestDoubts(t *testing.T) {
	for name, c := range map[string]struct {
		text   string
		line   int
		flag   string
		answer Options
		x, y   []float64
	}{
		"no header":      {"0 1\n2 3\n", 1, "--columns t,field", Options{Columns: "t,field"}, []float64{0, 2}, []float64{1, 3}},
		"unknown header": {"a b\n0 1\n2 3\n", 1, "--columns omega,field", Options{Columns: "omega,field"}, []float64{0, 2}, []float64{1, 3}},
		"bare frequency": {"frequency,e\n0,1\n2,3\n", 1, "--columns omega,field", Options{Columns: "omega,field"}, []float64{0, 2}, []float64{1, 3}},
		"spare column":   {"t,phase,field\n0,7,1\n2,7,3\n", 1, "--columns t,skip,field", Options{Columns: "t,skip,field"}, []float64{0, 2}, []float64{1, 3}},
		"unnamed column": {"# t [a.u]  e(t)\n0 1 7\n2 3 7\n", 1, "--columns t,field,skip", Options{Columns: "t,field,skip"}, []float64{0, 2}, []float64{1, 3}},
		"imaginary part": {"# time [au]  Re(ampl) [au]  Im(ampl) [au]\n0 1 1.0-100\n2 3 7\n", 1, "--columns time,field,skip", Options{Columns: "time,field,skip"}, []float64{0, 2}, []float64{1, 3}},
		"envelope":       {"t,envelope\n0,1\n2,3\n", 1, "--columns t,field", Options{Columns: "t,field"}, []float64{0, 2}, []float64{1, 3}},
		"unknown unit":   {"t,E [arb. units]\n0,1\n2,3\n", 1, "--columns", Options{Columns: "t,field[V/nm]"}, []float64{0, 2}, []float64{voltsNm, 3 * voltsNm}},
		"skip a cell":    {"t,E\n0,1\n1,\n2,3\n", 3, "--empty skip", Options{Empty: "skip"}, []float64{0, 2}, []float64{1, 3}},
		"zero a cell":    {"t,E\n0,1\n1,\n2,3\n", 3, "--empty zero", Options{Empty: "zero"}, []float64{0, 1, 2}, []float64{1, 0, 3}},
		"decimal comma":  {"t;E\n0;1,234\n2;3\n", 2, "--decimal comma", Options{Decimal: "comma"}, []float64{0, 2}, []float64{1.234, 3}},
		"thousands":      {"t;E\n0;1,234\n2;3\n", 2, "--decimal point", Options{Decimal: "point"}, []float64{0, 2}, []float64{1234, 3}},
		"short":          {"t,E\n0,1\n0.5,3\n", 3, "--pad", Options{Pad: true}, []float64{0, 0.5}, []float64{1, 3}},
		"late":           {"t,E\n1.5,1\n2,3\n", 2, "--pad", Options{Pad: true}, []float64{1.5, 2}, []float64{1, 3}},
		"long":           {"t,E\n0,1\n2,3\n4,5\n6,7\n", 5, "--crop", Options{Crop: true}, []float64{0, 2, 4, 6}, []float64{1, 3, 5, 7}},
		"one step short": {"t,E\n0,1\n1,3\n", 3, "--times nodes", Options{Times: "nodes"}, []float64{0, 1, 2}, []float64{1, 3, 5}},
		"QuTiP":          {"0\t1\n1\t3\n", 1, "--columns t,field --times starts", Options{Columns: "t,field", Times: "nodes"}, []float64{0, 1, 2}, []float64{1, 3, 5}},
	} {
		t.Run(name, func(t *testing.T) {
			_, ds := Fields("f", []byte(c.text), problem(2, "field"), Options{})
			refused(t, ds, c.line, c.flag)
			f, ds := Fields("f", []byte(c.text), problem(2, "field"), c.answer)
			if len(ds) > 0 || !allNear(f.X, c.x) || !allNear(f.Y[0], c.y) {
				t.Errorf("got %v, %q", f, ds)
			}
		})
	}
}

func TestSeveralFields(t *testing.T) {
	p, text := problem(2, "x", "y"), []byte("t,a,b\n0,1,2\n2,3,4\n")
	_, ds := Fields("f", text, p, Options{})
	refused(t, ds, 1, "--columns t,x,y")
	for columns, first := range map[string]float64{"t,y,x": 2, "t,x,y": 1, "t,field,field": 1} {
		if f, ds := Fields("f", text, p, Options{Columns: columns}); len(ds) > 0 || f.Y[0][0] != first || f.Y[1][0] != 3-first {
			t.Errorf("%s: got %v, %q", columns, f, ds)
		}
	}
	_, ds = Fields("f", text, p, Options{Columns: "t,x,x"})
	refused(t, ds, 0, "each field once")
	_, ds = Fields("f", []byte("t,x\n0,1\n2,3\n"), p, Options{})
	refused(t, ds, 2, "2 fields")
}

func TestFieldRefusals(t *testing.T) {
	for _, c := range []struct {
		refusal
		options Options
	}{
		{refusal{"t,E\n0,1\n2,3i\n", 3, "a field is real"}, Options{}},
		{refusal{"t [eV],E\n0,1\n2,3\n", 1, "not a time"}, Options{}},
		{refusal{"t,E [W/cm^2]\n0,1\n2,3\n", 1, "not a field strength"}, Options{}},
		{refusal{"omega,E [V/nm]\n0,1\n2,3\n", 1, "a field times a time"}, Options{}},
		{refusal{"omega,E\n-1,1\n2,3\n", 2, "negative frequency"}, Options{}},
		{refusal{"t,E\n0,1\n", 2, "only one time"}, Options{}},
		{refusal{"t,E\n-1,1\n-0.5,1\n0,1\n0.5,1\n1,1\n", 2, "shift its times"}, Options{}},
		{refusal{"t,E\n5,1\n6,1\n", 2, "shift its times"}, Options{Pad: true, Crop: true}},
		{refusal{"t,E\n0,1\n,2\n2,3\n", 3, "--empty skip"}, Options{Empty: "zero"}},
		{refusal{"t;E\n0;1,5\n2;3\n", 2, "--decimal point"}, Options{Decimal: "point"}},
		{refusal{"0 1 2\n2 3 4\n", 1, "names 2 columns"}, Options{Columns: "t,field"}},
		{refusal{strings.Repeat(strings.Repeat("1 ", 50)+"\n", 2), 1, "transpose"}, Options{}},
		{refusal{"t,E\n0,1\n2,3\n", 0, "nodes or starts"}, Options{Times: "slots"}},
		{refusal{"t,E\n0,1\n2,3\n", 0, "t or omega"}, Options{Columns: "a,b"}},
	} {
		_, ds := Fields("f", []byte(c.text), problem(2, "field"), c.options)
		refused(t, ds, c.line, c.phrase)
	}
}

func TestFlagWithoutEffectIsNoted(t *testing.T) {
	_, ds := Fields("f", []byte("omega,e\n0,1\n1,2\n"), problem(2, "field"), Options{Pad: true})
	if len(ds) != 1 || !ds[0].Warning || !strings.Contains(ds[0].Message, "no effect") {
		t.Errorf("got %q", ds)
	}
}

func BenchmarkPulse(b *testing.B) {
	file := pulseFile("t,field\n", "%v,%v", 100_001, 0, 0.01, 1)
	b.SetBytes(int64(len(file)))
	for b.Loop() {
		if _, ds := Fields("f", file, problem(1000, "field"), Options{}); ds != nil {
			b.Fatal(ds)
		}
	}
}
