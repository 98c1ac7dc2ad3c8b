package table

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"hgc/lang/ir"
	"hgc/numerics"
)

// FuzzRead holds the readers to their promises: an error, or finite numbers in order.
func FuzzRead(f *testing.F) {
	for _, text := range sameTable() {
		f.Add([]byte(text), uint8(0))
	}
	for _, c := range badTables() {
		f.Add([]byte(c.text), uint8(1))
	}
	f.Add([]byte("# time [fs]  Re(ampl) [au]  Im(ampl) [au]\n0.01 1.0-100 0\n0.03 2 0\n"), uint8(0))
	f.Add([]byte("omega,x,y\neV,,\n0,1,2\n1.5708,(1+0j),3\n"), uint8(128))
	f.Add([]byte("0\t1\n1\t\n1.5\t1,234\n"), uint8(127))
	for _, text := range spectrometers() {
		f.Add([]byte(text), uint8(3))
	}
	f.Add([]byte(duoInput), uint8(1))
	f.Add([]byte("knob,point,value,unit\na,,1,fs\nb,1,2,\nb,2,3,\n"), uint8(0))
	f.Add([]byte("t,800,x\n0,1,2\n2,3,4\n[[1 2\n 3]\n ...\n"), uint8(128))
	f.Add([]byte(wideConsole), uint8(0))
	f.Add(octopus("E(1)  E(2)  E(3)", "[hbar/H]  [H/b]  [H/b]  [H/b]"), uint8(0))
	f.Add(numpyFile("<f8", "False", "(2, 2)", 0.0, 1, 2, 3), uint8(1))
	f.Fuzz(func(t *testing.T, raw []byte, flags uint8) {
		failed := func(ds ir.Diagnostics) bool {
			for _, d := range ds {
				if d.Message == "" || d.Pos.File != "f" || d.Pos.Line > len(raw)+1 {
					t.Fatalf("bad diagnostic %#v", d)
				}
			}
			return ds.Err() != nil
		}
		ordered := func(x []float64) {
			for i := range x {
				if math.IsNaN(x[i]-x[i]) || i > 0 && x[i] <= x[i-1] {
					t.Fatalf("%v does not ascend", x)
				}
			}
		}
		finite := func(y []complex128, n int) {
			if n == 0 || len(y) != n || slices.ContainsFunc(y, func(z complex128) bool { return cmplx.IsNaN(z) || cmplx.IsInf(z) }) {
				t.Fatalf("%v is not %d finite numbers", y, n)
			}
		}
		options := [][]string{nil, {"spectrum=amplitude"}, {"join=lines"}, {"transpose"}}[flags>>1&3]
		if x, y, ds := readFunction("f", raw, numerics.Column{Index: int(flags & 1), Name: []string{"", "V"}[flags>>7]}, options...); !failed(ds) {
			ordered(x)
			finite(y, len(x))
		}
		if knobs, ds := Knobs("f", raw, Options{}); !failed(ds) {
			for _, k := range knobs {
				if ordered(k.Points); math.IsNaN(slices.Max(k.Values) * 0) {
					t.Fatalf("%v is not finite", k)
				}
			}
		}
		if m, ds := Matrix("f", raw); !failed(ds) {
			for _, row := range m {
				finite(row, len(m[0]))
			}
		}
		o := Options{
			Columns:   []string{"", "t,field"}[flags&1],
			Times:     []string{"", "starts"}[flags>>1&1],
			Decimal:   []string{"", "comma"}[flags>>2&1],
			Empty:     []string{"", "skip", "zero", "zero"}[flags>>3&3],
			Pad:       flags&32 != 0,
			Crop:      flags&64 != 0,
			Join:      []string{"", "steps"}[flags>>4&1],
			Transpose: flags&24 == 24,
		}
		p := problem(2, [][]string{{"field"}, {"x", "y"}}[flags>>7]...)
		if file, ds := Fields("f", raw, p, o); !failed(ds) {
			ordered(file.X)
			for i := range p.Fields {
				if y := file.Y[i]; len(y) != len(file.X) || slices.ContainsFunc(y, func(v float64) bool { return math.IsNaN(v - v) }) {
					t.Fatalf("%v is not a finite number for each of %v", y, file.X)
				}
			}
		}
	})
}
