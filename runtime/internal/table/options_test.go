package table

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"hgc/numerics"
)

// Each of these files holds x = 0, 1, 2 and y = 1.234, 0, 5, once its hints are followed.
func TestHintsOfATableWork(t *testing.T) {
	for name, text := range map[string]string{
		"decimal comma":  "0;1,234\n1;0\n2;5\n",
		"empty cell":     "x,V\n0,1.234\n0.5,\n1,0\n2,5\n",
		"empty argument": "x,V\n0,1.234\n,7\n1,0\n2,5\n",
		"too many names": "x,V,mu\n0,1.234\n1,0\n2,5\n",
		"argument last":  "V,x\n1.234,0\n0,1\n5,2\n",
		"several doubts": "x [foo];V [baz]\n0;1,234\n0.5e0;\n1;0\n2;5\n",
	} {
		text = strings.ReplaceAll(text, "0.5e0", "7")
		var options []string
		x, y, ds := readFunction("f", []byte(text), numerics.Column{})
		for len(ds) > 0 && len(options) < 5 {
			hint := hintedOption.FindStringSubmatch(ds[0].Remedy)
			if hint == nil {
				break
			}
			key, _, _ := strings.Cut(hint[1], "=")
			options = append(slices.DeleteFunc(options, func(o string) bool { return strings.HasPrefix(o, key) }), hint[1])
			x, y, ds = readFunction("f", []byte(text), numerics.Column{}, options...)
		}
		if len(ds) > 0 || options == nil || !slices.Equal(x, []float64{0, 1, 2}) || !slices.Equal(y, []complex128{1.234, 0, 5}) {
			t.Errorf("%s with %q: got %v, %v, %q", name, options, x, y, ds)
		}
	}
}

var hintedFlag = regexp.MustCompile(`--(columns|decimal|empty|join|times) ('[^']*'|[^\s;]*[^\s;,])|--(transpose)`)

// Each of these files holds the field 1 at t = 0, and 3 at T = 2.
func TestHintsOfAPulseWork(t *testing.T) {
	for name, text := range map[string]string{
		"no header":         "0 1\n2 3\n",
		"counter and zeros": "Iter,t,E(1),E(2),E(3)\n0,0,0,1,7\n1,2,0,3,7\n",
		"unknown units":     "n,t [ticks],note,E [arb. u.]\n5,0,a,1\n7,2,b,3\n",
		"volts":             "Time (foo),Ch1 (V)\n0,1\n2,3\n",
		"rows":              "t 0 .2 .4 .6 .8 1 1.2 1.4 1.6 1.8 2\nE 1 1 1 1 1 1 1 1 1 1 3\n",
		"baze rows":         "0 .2 .4 .6 .8 1 1.2 1.4 1.6 1.8 2\n1 1 1 1 1 1 1 1 1 1 3\n",
		"array of rows":     string(numpyFile("<f8", "False", "(2, 9)", 0, .25, .5, .75, 1, 1.25, 1.5, 1.75, 2, 1, 1, 1, 1, 1, 1, 1, 1, 3)),
		"a jump":            "t,E\n0,1\n1,1\n1,3\n2,3\n",
	} {
		var o Options
		f, ds := Fields("f", []byte(text), problem(2, "field"), o)
		for i := 0; len(ds) > 0 && i < 5; i++ {
			if m := hintedFlag.FindStringSubmatch(ds[0].Remedy); m != nil && m[3] != "" {
				o.Transpose = true
			} else if m != nil {
				*map[string]*string{"columns": &o.Columns, "decimal": &o.Decimal, "empty": &o.Empty, "join": &o.Join, "times": &o.Times}[m[1]] = strings.Trim(m[2], "'")
			}
			f, ds = Fields("f", []byte(text), problem(2, "field"), o)
		}
		if len(ds) > 0 || o == (Options{}) || f.X[0] != 0 || f.X[len(f.X)-1] != 2 || f.Y[0][0] != 1 || f.Y[0][len(f.X)-1] != 3 {
			t.Errorf("%s with %+v: got %v, %q", name, o, f, ds)
		}
	}
}

func TestOptionsOfATable(t *testing.T) {
	const text = "n,R,pad\n7,1,2\n8,2,4\n"
	for _, c := range []struct {
		which   numerics.Column
		options []string
		x, y    float64
	}{
		{numerics.Column{Name: "pad"}, []string{"argument=R"}, 1, 2},
		{numerics.Column{Index: 2}, []string{"--argument 1", "units = angstrom, eV"}, angstrom, 2 * eV},
		{numerics.Column{Name: "columns=skip,R[A],V[K]"}, nil, angstrom, 2 * kelvin},
		{numerics.Column{Name: "n"}, []string{"argument=pad", "units=,kJ/mol"}, 2, 7 * kJ},
	} {
		if s, ds := Function("f", []byte(text), c.which, c.options...); len(ds) > 0 || s.Pad || !allNear([]float64{s.X[0], real(s.Y[0])}, []float64{c.x, c.y}) {
			t.Errorf("%v, %q: got %v, %q", c.which, c.options, s, ds)
		}
	}
	if s, ds := Function("f", []byte("0 1\n1 2\n"), numerics.Column{Name: "pad"}, "times=starts"); len(ds) > 0 || !s.Pad || s.Join != numerics.JoinSteps {
		t.Errorf("got %v, %q", s, ds)
	}
	for option, phrase := range map[string]string{
		"decimals=comma": "not an option", "decimal=dot": "point or comma", "decimal": "needs a value", "pad=true": "no value", "units=eV": "angstrom,eV",
		"units=,erg": "not a known unit", "background=1": "needs the option spectrum", "background=x": "a number", "argument=9": "from 0 to 1", "columns=a,b,c": "names 3",
	} {
		if _, ds := Function("f", []byte("0 1\n1 2\n"), numerics.Column{Name: option}); ds.Err() == nil || !strings.Contains(ds.Error(), phrase) {
			t.Errorf("%s: got %q, want %q", option, ds, phrase)
		}
	}
}

func TestJumpKeepsItsSides(t *testing.T) {
	for _, text := range []string{"0 0\n1 0\n1 5\n2 5\n", "2 5\n1 5\n1 0\n0 0\n"} {
		x, y, ds := readFunction("f", []byte(text), numerics.Column{}, "join=lines")
		if len(ds) > 0 || !allNear(x, []float64{0, 1, 1, 2}) || x[1] >= x[2] || !slices.Equal(y, []complex128{0, 0, 5, 5}) {
			t.Errorf("%q: got %v, %v, %q", text, x, y, ds)
		}
	}
	_, ds := Function("f", []byte("0 0\n1 0\n1 5\n1 6\n"), numerics.Column{}, "join=lines")
	refused(t, ds, 4, "remove one")
}
