package sweep

import (
	"io"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"hgc/numerics"
	"hgc/runtime/internal/table"
)

// A column of sweep.csv holds texts or numbers, by the point's row. A row that has neither is empty.
type column struct {
	name    string
	texts   map[int]string
	numbers map[int]float64
}

// A sheet gathers columns in the order in which they first appear.
type sheet struct {
	columns []column
	places  map[string]int
}

func (s *sheet) column(name string) column {
	if _, ok := s.places[name]; !ok {
		s.places[name], s.columns = len(s.columns), append(s.columns, column{name, map[int]string{}, map[int]float64{}})
	}
	return s.columns[s.places[name]]
}

func (s *sheet) addKnob(row int, k numerics.KnobValue) {
	if len(k.Values) == 1 && k.Unit.Name != "" {
		s.column("knob." + k.Name + " [" + k.Unit.Name + "]").numbers[row] = k.Unit.Of(k.Values[0])
	}
}

func (s *sheet) addQuantity(row int, q numerics.Quantity) {
	if s.column(q.Path).numbers[row] = q.Value; q.Below > 0 {
		s.column(q.Path + ".below").numbers[row] = q.Below
	}
	if q.Bound == nil {
		return
	}
	s.column(q.Path + ".met").texts[row] = strconv.FormatBool(q.Met)
	if price := s.column(q.Path + ".price"); q.Price != nil {
		price.numbers[row] = *q.Price
	}
}

// measured returns the columns that follow from the points' results: the knobs that are numbers,
// in atomic units and then in their own, and the quantities.
func measured(points []Point) []column {
	s := &sheet{places: map[string]int{}}
	for row, p := range points {
		for _, name := range slices.Sorted(maps.Keys(p.Knobs)) {
			if values := p.Knobs[name]; len(values) == 1 {
				s.column("knob." + name).numbers[row] = values[0]
			}
		}
	}
	for row, p := range points {
		for _, k := range p.knobs {
			s.addKnob(row, k)
		}
		for _, q := range p.Quantities {
			s.addQuantity(row, q)
		}
	}
	return s.columns
}

func (s *Sweep) writeTable(r *Result) error {
	return s.folder.Write(TableFile, func(out io.Writer) error {
		converted, columns := s.plan.Converted(), measured(r.Points)
		w := table.NewWriter(out)
		w.Text(slices.Concat(r.Varied, []string{"status", "J"}, s.plan.Terms, []string{"verdict", "reason", "folder"})...)
		for _, k := range converted {
			w.Text(r.Varied[k] + " [au]")
		}
		for _, c := range columns {
			w.Text(c.name)
		}
		w.EndRow()
		for row, p := range r.Points {
			w.Text(p.Values...)
			w.Text(string(p.Status))
			scores := slices.Repeat([]float64{math.NaN()}, 1+len(s.plan.Terms))
			if p.Score != nil {
				scores[0] = p.J
				for k, name := range s.plan.Terms {
					scores[1+k] = p.Term(name)
				}
			}
			w.Number(scores...)
			w.Text(p.Verdict(), strings.Join(strings.Fields(p.Reason), " "), p.Folder)
			for _, k := range converted {
				w.Number(*p.Numbers[k])
			}
			for _, c := range columns {
				if x, ok := c.numbers[row]; ok {
					w.Number(x)
				} else {
					w.Text(c.texts[row])
				}
			}
			w.EndRow()
		}
		return w.Flush()
	})
}
