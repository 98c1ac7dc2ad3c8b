package runtime

import (
	"bytes"
	"encoding/csv"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"
)

const shapedLaser = `
H0 = diag(0, 1)
mu = sigma_x
T = 120
knob chirp { guess = 0; low = -200; high = 200 }
knob strength { guess = 0.5; low = 0; high = 1 }
field { laser(w) = gauss(w, 1, 0.15); peak = 0.9; mask(w) = strength*exp(0.5i*chirp*(w - 1)^2) }
final { state = basis(1) }
solve { method = global; evaluations = 150 }
`

func TestEveryMaximumHasItsMask(t *testing.T) {
	r := solved(t, lay(t, map[string]string{"p.hgc": shapedLaser}))
	if len(r.Maxima) < 2 {
		t.Fatalf("got the maxima %v", r.Maxima)
	}
	first, second := columnsOf(t, r.Dir, "mask.csv"), columnsOf(t, r.Dir, "maxima/2/mask.csv")
	if len(second["wavelength (nm)"]) == 0 || slices.Equal(first["amplitude"], second["amplitude"]) && slices.Equal(first["phase (rad)"], second["phase (rad)"]) {
		t.Errorf("the second maximum has the mask %v", second)
	}
}

func TestASweepGivesAKnobInItsUnit(t *testing.T) {
	const text = "H0 = diag(0, 1)\nmu = sigma_x\nT = 60\nknob delay { guess = 0.7 fs; low = 0.5 fs; high = 1 fs }\n" +
		"field { pulse(t) = 0.1*gauss(t, delay, 5)*cos(t) }\nfinal { state = basis(1) }\nsolve { iterations = 0 }"
	r := sweptBy(t, sweepOf(t, lay(t, map[string]string{"p.hgc": text}), "T=60,61"), 1)
	rows := rowsIn(t, r.Table)
	for name, want := range map[string]float64{"knob.delay": 28.93896, "knob.delay [fs]": 0.7} {
		if got := numberIn(t, rows[1][name]); !nearly(got, want, 1e-6) {
			t.Errorf("%s is %g, want %g", name, got, want)
		}
	}
}

func TestAnOfferThatCannotBeReadIsPassedOver(t *testing.T) {
	s := sweepOf(t, laid(t, rugged, "solve.evaluations=40"), "T=24,25")
	put(t, filepath.Join(s.Dir(), "offers", "point-2", fieldFile), []byte("omega,field\n0,1\nthree,4\n"))
	for _, p := range sweptBy(t, s, 1).Points {
		if !p.Status.Finished() {
			t.Errorf("%s is %s: %s", p.Folder, p.Status, p.Reason)
		}
	}
}

func rowsIn(t *testing.T, file string) (rows []map[string]string) {
	t.Helper()
	text, err := os.ReadFile(file)
	noError(t, err)
	records, err := csv.NewReader(bytes.NewReader(text)).ReadAll()
	noError(t, err)
	for _, record := range records[1:] {
		row := map[string]string{}
		for i, name := range records[0] {
			row[name] = record[i]
		}
		rows = append(rows, row)
	}
	return rows
}

func numberIn(t *testing.T, cell string) float64 {
	t.Helper()
	x, err := strconv.ParseFloat(cell, 64)
	noError(t, err)
	return x
}
