package table

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"hgc/numerics"
)

const (
	oceanHead   = "Data from laser.txt Node\n\nDate: Mon Jan 01 12:00:00 GMT 2024\nIntegration Time (sec): 1.000000E-2\nXAxis mode: Wavelengths\nNumber of Pixels in Spectrum: 3\n"
	thorlabs    = "#Thorlabs FTS\n[SpectrumHeader]\n#Date;20240101\n#XAxisUnit;nm_air\n#YAxisUnit;intensity\n[Data]\n7.40130e+02;1.238e+01\n8.0013e+02;3.01187e+03\n8.6013e+02;-1.5e+00\n[EndOfFile]\n"
	avantesHead = "DEMO\nIntegration time [ms]:   10,000\nAveraging Nr. [scans]: 4\nData measured with spectrometer [name]: 1808445U1"
)

// spectrometers holds exports of one spectrum. The wavelengths of Avantes are converted.
func spectrometers() map[string]string {
	return map[string]string{
		"OceanView":          oceanHead + ">>>>>Begin Spectral Data<<<<<\n740.13\t12.38\n800.13\t3011.87\n860.13\t-1.5\n",
		"SpectraSuite":       "SpectraSuite Data File\n+++++\nIntegration Time (usec): 10000 (USB2+H1)\n>>>>>Begin Processed Spectral Data<<<<<\n740,130\t12,380\n800,130\t3011,870\n860,130\t-1,500\n>>>>>End Processed Spectral Data<<<<<\n",
		"OOIBase32":          "OOIBase32 Version 2.0.6.5 Data File\nBoxcar Smoothing: 0\n>>>>>Begin Spectral Data<<<<<\n740.13\t12.380\n800.13\t3011.870\n860.13\t-1.500\n>>>>>End Spectral Data<<<<<\n\x00",
		"Thorlabs":           thorlabs,
		"Thorlabs, commas":   strings.ReplaceAll(thorlabs, ";", ","),
		"Thorlabs, German":   strings.ReplaceAll(thorlabs, ".", ","),
		"Thorlabs, tabs":     strings.ReplaceAll(thorlabs, ";", "\t"),
		"Avantes":            avantesHead + "\nWave   ;Sample   ;Dark     ;Reference;Scope\n[nm]   ;[counts] ;[counts] ;[counts] \n\n740,130;   12,380; 0,000; 0,000; 1,000\n800,130; 3011,870; 0,000; 0,000; 1,000\n860,130;   -1,500; 0,000; 0,000; 1,000\n",
		"Avantes, NUL":       avantesHead + strings.Repeat("\x00", 55) + "\nWave   ;Sample\n[nm]   ;[counts]\n740,13;12,38\n800,13;3011,87\n860,13;-1,50\n",
		"Avantes, commas":    avantesHead + "\nWave ,Dark ,Sample ,Absolute Irradiance\n[nm] ,[counts] ,[counts] ,[µWatt/cm²/nm]\n740.13,0,12.38,1\n800.13,0,3011.87,1\n860.13,0,-1.5,1\n",
		"Avantes, no breaks": avantesHead + "\nWave   Sample   Dark     ReferenceScope\n[nm]   [counts] [counts] [counts] \n740.13 12.38 0 0\n800.13 3011.87 0 0\n860.13 -1.5 0 0\n",
	}
}

func TestSpectrometers(t *testing.T) {
	for name, text := range spectrometers() {
		which, unit := numerics.Column{}, 1.0
		if strings.HasPrefix(name, "Avantes") {
			which, unit = numerics.Column{Name: "Sample"}, 10*angstrom
		}
		for _, text := range []string{text, strings.ReplaceAll(text, "\n", "\r\n")} {
			x, y, ds := readFunction("f", []byte(text), which)
			if len(ds) > 0 || !allNear(x, []float64{740.13 * unit, 800.13 * unit, 860.13 * unit}) || !slices.Equal(y, []complex128{12.38, 3011.87, -1.5}) {
				t.Errorf("%s: got %v, %v, %q", name, x, y, ds)
			}
		}
		s, ds := Function("f", []byte(text), which, "spectrum=power")
		if len(ds) > 0 || !allNear(s.X, []float64{photon(860.13), photon(800.13), photon(740.13)}) || !s.Pad ||
			!slices.EqualFunc(s.Y, []complex128{0, 1, complex(12.38/3011.87*(740.13/800.13)*(740.13/800.13), 0)}, near) {
			t.Errorf("%s as a spectrum: got %v, %q", name, s, ds)
		}
	}
}

func photon(nm float64) float64 { return 1239.841984 / nm * eV }

func TestDamagedExportsAreRefused(t *testing.T) {
	const begin = ">>>>>Begin Spectral Data<<<<<\n"
	for _, c := range []refusal{
		{begin + "1\t2\n3\t4\n>>>>>End Spectral Data<<<<<\n" + begin + "5\t6\n7\t8\n", 4, "mend it"},
		{begin + "1\t2\n3\t4\x00\x00\x005\n", 3, "NUL"},
		{begin + "1\t2\n3\t4.1\x00\x00\x00\x00", 3, "NUL"},
		{begin + "1\t2\n\x00\x00\x00\x00\n3\t4\n", 3, "NUL"},
		{begin + "1\t2\n3\tNaN\n", 3, "NaN"},
	} {
		_, ds := Function("f", []byte(c.text), numerics.Column{})
		refused(t, ds, c.line, c.phrase)
	}
}

func TestSpectrumOfAPulse(t *testing.T) {
	// The power of a Gaussian pulse per wavelength, on a background.
	const sigma = 0.05 * eV
	power := func(w float64) float64 { return math.Exp(-math.Pow((w-photon(800))/sigma, 2)) }
	var perNm, decibels, perEV strings.Builder
	for nm := 400.0; nm <= 1100; nm++ {
		counts := 3e4 * power(photon(nm)) * (800 / nm) * (800 / nm)
		fmt.Fprintln(&perNm, nm, counts+900)
		fmt.Fprintln(&decibels, nm, 10*math.Log10(counts+1e-30))
		fmt.Fprintln(&perEV, photon(nm)/eV, power(photon(nm)))
	}
	_, ds := Function("f", []byte(perNm.String()), numerics.Column{Name: "spectrum=amplitude"})
	refused(t, ds, 0, `"units=nm,"`)
	if _, ds = Function("f", []byte(perNm.String()), numerics.Column{}, "spectrum=amplitude", "units=nm,"); len(ds) != 1 || !strings.Contains(ds[0].Remedy, `"background=900"`) {
		t.Errorf("got %q, want a warning of the background", ds)
	}
	for text, options := range map[string][]string{
		perNm.String(): {"units=nm", "background=900"}, "#XAxisUnit;nm_vac\n[SpectrumHeader]\n#YAxisUnit;dBm (norm)\n[Data]\n" + decibels.String(): nil, "# E [eV]  S\n" + perEV.String(): nil,
	} {
		s, ds := Function("f", []byte(text), numerics.Column{Name: "spectrum=amplitude"}, options...)
		if len(ds) > 0 || len(s.X) != 701 {
			t.Fatalf("%v: got %d rows, %q", options, len(s.X), ds)
		}
		for j, w := range s.X {
			if want := math.Sqrt(power(w)); math.Abs(real(s.Y[j])-want) > 1e-6 {
				t.Fatalf("%v: got %v at %v, want %v", options, s.Y[j], w, want)
			}
		}
	}
}

const duoInput = `atoms Be H
(the grid is no curve)
grid
  npoints 501
  range 0.4 8.0
end

POTEN 1
name "X2Sigma+"
type grid
values
 1.0  100.0   (a remark)
 2.0  300.0
end

poten 2
name 'A 2Pi'
type EMO
values
 Te 2e4
 Re 1.3 fit
end

abinitio poten 2
units bohr
units eV
adjust -1 eV
type grid
values
 1.0  2.0  0.01
 2.0  4.0  1.00
end

dipole 1 2
name "<X|mu|A>"
type grid
factor -2 sqrt(2) i
values
 1.0, 1.0
 2.0, 3.0
end
`

func TestDuo(t *testing.T) {
	for which, want := range map[numerics.Column][2]complex128{
		{Name: "poten 1"}: {angstrom, 100 * perCm}, {Name: "X2Sigma+"}: {angstrom, 100 * perCm}, {Index: 1}: {angstrom, 100 * perCm},
		{Name: "abinitio poten 2"}: {1, eV}, {Name: "<X|mu|A>"}: {angstrom, -2i * math.Sqrt2 * debye},
	} {
		if x, y, ds := readFunction("f", []byte(duoInput), which); len(ds) > 0 || len(x) != 2 || !near(complex(x[0], 0), want[0]) || !near(y[0], want[1]) {
			t.Errorf("%v: got %v, %v, %q", which, x, y, ds)
		}
	}
	x, y, ds := readFunction("f", []byte("potential X\nunits cm-1 angstroms\ntype grid\nvalues\n0.6 105.125\n0.7 77.500\n"), numerics.Column{})
	if len(ds) > 0 || !allNear([]float64{x[1], real(y[1])}, []float64{0.7 * angstrom, 77.5 * perCm}) {
		t.Errorf("one block: got %v, %v, %q", x, y, ds)
	}
	_, ds = Function("f", []byte(duoInput), numerics.Column{})
	refused(t, ds, 0, "4 curves", `"dipole 1 2"`)
	_, ds = Function("f", []byte(duoInput), numerics.Column{Name: "A 2Pi"})
	refused(t, ds, 18, "not on a grid")
	_, ds = Function("f", []byte("poten 1\nunits bohr erg\nvalues\n1 2\n3 4\nend\n"), numerics.Column{})
	refused(t, ds, 2, `"erg"`)
}

const wideConsole = ">> H\n\nH =\n\n   1.0e-03 *\n\n  Columns 1 through 2\n\n   1.0000 + 0.0000i   0.0000 - 0.5000i\n   0.0000 + 0.5000i   2.0000 + 0.0000i\n\n  Column 3\n\n   3.0000 + 0.0000i\n   4.0000 + 0.0000i\n\n>> "

func TestConsoles(t *testing.T) {
	for text, want := range map[string][][]complex128{
		"H =\n\n   1.0e+03 *\n\n         0    0.0500\n    0.0500    0.4000\n":                              {{0, 50}, {50, 400}},
		"H =\n\n Columns 1 and 2:\n\n 1 2\n 4 5\n\n Column 3:\n\n 3\n 6\n":                                 {{1, 2, 3}, {4, 5, 6}},
		"Quantum object: dims=[[2], [2]], shape=(2, 2), type='oper'\nQobj data =\n[[ 0.  1.]\n [ 1. -2.]]": {{0, 1}, {1, -2}},
		wideConsole: {{1e-3, -0.5e-3i, 3e-3}, {0.5e-3i, 2e-3, 4e-3}},
	} {
		if m, ds := Matrix("f", []byte(text)); len(ds) > 0 || !slices.EqualFunc(m, want, func(a, b []complex128) bool { return slices.EqualFunc(a, b, near) }) {
			t.Errorf("%q: got %v, %q", text, m, ds)
		}
	}
	if x, y, ds := readFunction("f", []byte("ans =\n 1.0e+03 *\n 0.001 2\n 0.002 3\n"), numerics.Column{}); len(ds) > 0 || x[1] != 2 || y[1] != 3000 {
		t.Errorf("a table: got %v, %v, %q", x, y, ds)
	}
	for _, text := range []string{"Columns 1 through 2\n1 2\n3 4\nColumn 3\n5\n", "Columns 1 through 2\n1 2\n3 4\nColumn 4\n5\n6\n"} {
		_, ds := Matrix("f", []byte(text))
		refused(t, ds, 4, "do not fit")
	}
}

func octopus(names, units string) []byte {
	return []byte("########\n# HEADER\n# dt =   0.100000000000E+01 " + units[:strings.Index(units, "]")+1] + "\n# Iter           t             " + names +
		"\n#[Iter n.]      " + units + "\n########\n  0  0.0e+00  0.0e+00  1.0e-02  0.0e+00\n  1  1.0e+00  0.0e+00  2.0e-02  0.0e+00\n  2  2.0e+00  0.0e+00  4.0e-02  0.0e+00\n")
}

func TestOctopusAndQDYN(t *testing.T) {
	const names = "E(1)      E(2)      E(3)"
	for text, units := range map[string][2]float64{
		string(octopus(names, "[hbar/H]   [H/b]   [H/b]   [H/b]")):                         {1, 1},
		string(octopus(names, "[hbar/eV]  [eV/A]  [eV/A]  [eV/A]")):                        {1 / eV, 10 * voltsNm},
		"#  time [unitless]  Re(ampl) [unitless]\n0 0.01\n1 0.02\n2 0.04\n":                {1, 1},
		"#  time [fs]  Re(ampl) [Vpm]\n0 0.01\n1 0.02\n2 0.04\n":                           {fs, 1e-9 * voltsNm},
		"# time [microsec] Re(ampl) [MVpcm] Im(ampl) [MVpcm]\n0 .01 0\n1 .02 0\n2 .04 0\n": {1e9 * fs, voltsNm / 10},
	} {
		f, ds := Fields("f", []byte(text), problem(2*units[0], "field"), Options{})
		if len(ds) > 0 || !allNear(f.X, []float64{0, units[0], 2 * units[0]}) || !allNear(f.Y[0], []float64{0.01 * units[1], 0.02 * units[1], 0.04 * units[1]}) {
			t.Errorf("%q: got %v, %q", text, f, ds)
		}
	}
	potential := octopus("A(1)      A(2)      A(3)", "[hbar/H]   [H/b]   [H/b]   [H/b]")
	_, ds := Fields("f", potential, problem(2, "field"), Options{})
	refused(t, ds, 4, "vector potential", `table("f", "A(2)")`)
	if x, y, ds := readFunction("f", potential, numerics.Column{Name: "A(2)"}); len(ds) > 0 || x[2] != 2 || y[2] != 0.04 {
		t.Errorf("as a table: got %v, %v, %q", x, y, ds)
	}
}

// numpyFile follows the description of the format in numpy.lib.format.
func numpyFile[T float64 | float32 | complex128 | int64](descr, fortran, shape string, values ...T) []byte {
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': %s, 'shape': %s, }", descr, fortran, shape)
	header += strings.Repeat(" ", 63-(10+len(header))%64) + "\n"
	file := bytes.NewBuffer(append(binary.LittleEndian.AppendUint16([]byte("\x93NUMPY\x01\x00"), uint16(len(header))), header...))
	var order binary.ByteOrder = binary.LittleEndian
	if descr[0] == '>' {
		order = binary.BigEndian
	}
	_ = binary.Write(file, order, values)
	return file.Bytes()
}

func TestNumPy(t *testing.T) {
	want := [][]complex128{{1, 2, 3}, {4, 5, 6}}
	for _, file := range [][]byte{
		numpyFile("<f8", "False", "(2, 3)", 1.0, 2, 3, 4, 5, 6), numpyFile(">f8", "True", "(2, 3)", 1.0, 4, 2, 5, 3, 6),
		numpyFile[float32]("<f4", "False", "(2, 3)", 1, 2, 3, 4, 5, 6), numpyFile[int64]("<i8", "False", "(2, 3)", 1, 2, 3, 4, 5, 6),
	} {
		if m, ds := Matrix("f", file); len(ds) > 0 || !slices.EqualFunc(m, want, slices.Equal) {
			t.Errorf("%q: got %v, %q", file, m, ds)
		}
		if x, y, ds := readFunction("f", file, numerics.Column{Name: "transpose"}); len(ds) > 0 || !slices.Equal(x, []float64{1, 2, 3}) || !slices.Equal(y, want[1]) {
			t.Errorf("%q as a table: got %v, %v, %q", file, x, y, ds)
		}
		for n := len("\x93NUMPY"); n < len(file); n++ {
			_, ds := Matrix("f", file[:n])
			refused(t, ds, 0, "save it again")
		}
	}
	if m, ds := Matrix("f", numpyFile("<c16", "True", "(2, 2)", 0, 1i, -1i, 0), "units=eV"); len(ds) > 0 || !near(m[0][1], -1i*eV) {
		t.Errorf("complex: got %v, %q", m, ds)
	}
	for phrase, file := range map[string][]byte{
		"H.full()": numpyFile("|O", "False", "()", 1.0), "1 dimension": numpyFile("<f8", "False", "(1,)", 1.0), "3 dimensions": numpyFile("<f8", "False", "(1, 1, 1)", 1.0),
		"limit": numpyFile("<f8", "False", "(4000000000, 4000000000)", 1.0), "no numbers": numpyFile("<f8", "False", "(-1, -1)", 1.0), "astype": numpyFile("<U2", "False", "(1, 1)", 1.0),
	} {
		_, ds := Matrix("f", file)
		refused(t, ds, 0, phrase)
	}
	_, ds := Matrix("f", numpyFile("<f8", "False", "(2, 1)", 1, math.NaN()))
	refused(t, ds, 2, "NaN")
}
