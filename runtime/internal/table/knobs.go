package table

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"hgc/lang/ir"
	"hgc/numerics"
	"hgc/stdlib"
)

var knobColumns = []string{"knob", "point", "value"}

// WriteKnobs writes a row for each number, and for each point of a function, in atomic units.
func WriteKnobs(out io.Writer, knobs []numerics.KnobValue) error {
	w := NewWriter(out)
	w.Text(knobColumns...)
	w.EndRow()
	for _, k := range knobs {
		for i, value := range k.Values {
			point := math.NaN()
			if k.Points != nil {
				point = k.Points[i]
			}
			w.Text(k.Name)
			w.Number(point, value)
			w.EndRow()
		}
	}
	return w.Flush()
}

func knobReader(raw []byte) *csv.Reader {
	r := csv.NewReader(bytes.NewReader(bytes.TrimPrefix(raw, []byte("\ufeff"))))
	r.TrimLeadingSpace, r.FieldsPerRecord = true, -1
	return r
}

// HoldsKnobs reports whether a file begins as WriteKnobs begins one.
func HoldsKnobs(raw []byte) bool {
	header, err := knobReader(raw).Read()
	return err == nil && slices.Equal(header, knobColumns)
}

// Knobs reads what WriteKnobs writes.
func Knobs(file string, raw []byte) (knobs []numerics.KnobValue, err error) {
	fail := func(line int, format string, args ...any) error {
		return ir.Diagnostic{Pos: ir.Pos{File: file, Line: line}, Message: fmt.Sprintf(format, args...),
			Remedy: "write name,,value for a number, and name,point,value for each of a function's equally spaced points"}
	}
	if !HoldsKnobs(raw) {
		return nil, fail(1, "the header is not %s", strings.Join(knobColumns, ","))
	}
	r, index, lastLine := knobReader(raw), map[string]int{}, map[string]int{}
	_, _ = r.Read()
	for {
		row, err := r.Read()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, fail(0, "%v", err)
		}
		line, _ := r.FieldPos(0)
		if len(row) != len(knobColumns) {
			return nil, fail(line, "the row has %s, and not 3", count(len(row), "cell"))
		}
		name, numbers := strings.TrimSpace(row[0]), []float64(nil)
		for i, cell := range row[1:] {
			if cell = strings.TrimSpace(cell); cell == "" && i == 0 {
				continue
			}
			x, err := strconv.ParseFloat(cell, 64)
			if err != nil || !(math.Abs(x) < 1e100) {
				return nil, fail(line, "the %s of a knob must be a number below 1e100", knobColumns[1+i])
			}
			numbers = append(numbers, x)
		}
		n, again := index[name]
		if !again {
			n, index[name], knobs = len(knobs), len(knobs), append(knobs, numerics.KnobValue{Name: name})
		} else if len(numbers) == 1 || knobs[n].Points == nil {
			return nil, fail(line, "this knob has a value already")
		}
		k, last := &knobs[n], len(numbers)-1
		k.Points, k.Values, lastLine[name] = append(k.Points, numbers[:last]...), append(k.Values, numbers[last]), line
	}
	for _, k := range knobs {
		if k.Points != nil && !equallySpaced(k.Points) {
			return nil, fail(lastLine[k.Name], "the points of this knob must be two or more, ascending and equally spaced")
		}
	}
	return knobs, nil
}

func equallySpaced(x []float64) bool {
	spacing := (x[len(x)-1] - x[0]) / float64(len(x)-1)
	for i, v := range x {
		if !(math.Abs(v-x[0]-float64(i)*spacing) < 0.01*spacing) {
			return false
		}
	}
	return true
}

// WriteMask writes a shaper's mask by ascending wavelength in vacuum, where the laser has light.
func WriteMask(out io.Writer, m numerics.Mask) error {
	const dim = 1e-3 // of the laser's peak
	w := NewWriter(out)
	w.Text("wavelength (nm)", "amplitude", "phase (rad)", "laser", "omega")
	w.EndRow()
	for j, omega := range slices.Backward(m.Omega) {
		if m.Laser[j] < dim {
			continue
		}
		w.Number(stdlib.Wavelength(omega)/stdlib.Nanometre, m.Amplitude[j], m.Phase[j], m.Laser[j], omega)
		w.EndRow()
	}
	return w.Flush()
}
