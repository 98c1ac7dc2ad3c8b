package table

import (
	"errors"
	"math"
	"strings"
	"testing"

	"hgc/numerics/dataset"
)

func TestWriter(t *testing.T) {
	var out strings.Builder
	w := NewWriter(&out)
	w.Text("=1+1", " @cmd", "-2*pi", "-2.5e3", "-inf", `say "a,b"`, "a;=b", "two\nlines")
	w.EndRow()
	w.Number(0, 1200000, 0.1, 1e-7, -1e22, math.NaN(), 1.0/3)
	w.EndRow()
	if err := w.Flush(); err != nil {
		t.Fatal(err)
	}
	want := `'=1+1,' @cmd,'-2*pi,-2.5e3,'-inf,"say ""a,b""","a;=b","two` + "\nlines\"\n0,1200000,0.1,1e-07,-1e+22,,0.3333333333333333\n"
	if out.String() != want {
		t.Errorf("got\n%swant\n%s", &out, want)
	}
}

type fullDisk struct{}

var errFull = errors.New("full")

func (fullDisk) Write([]byte) (int, error) { return 0, errFull }

func TestFailedWriteIsReported(t *testing.T) {
	if err := WriteDataset(fullDisk{}, dataset.Dataset{Axes: []dataset.Axis{{Values: make([]float64, 100_000)}}}); !errors.Is(err, errFull) {
		t.Errorf("got %v", err)
	}
}
