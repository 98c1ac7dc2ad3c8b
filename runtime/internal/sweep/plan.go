package sweep

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"hgc/runtime/internal/folder"
	"hgc/runtime/internal/inputs"
	"hgc/runtime/internal/slurm"
)

// The files of a sweep's folder, beside the run folders of its points.
const (
	PlanFile  = "sweep.json"
	TableFile = "sweep.csv"
)

// format is the version of PlanFile.
const format = 1

// A Plan is the content of PlanFile. Its points are numbered from 0, with the last
// axis changing fastest.
type Plan struct {
	Format int    `json:"format"`
	Axes   []Axis `json:"axes"`
	// Terms names the terms of J that the problem has.
	Terms []string `json:"terms"`
	// Numbers holds each point's values in atomic units; nil stands for one that is no real number.
	Numbers [][]*float64 `json:"numbers"`
	// Largest is the point that needs the most memory.
	Largest int `json:"largest"`
	// Sources are the inputs that the report shows.
	Sources []string `json:"sources"`
	// Global is set if a point's method is global.
	Global bool `json:"global,omitempty"`
	// Seed is the axis that varies solve.seed, from 1, or 0.
	Seed int `json:"seed,omitempty"`
	// Later holds the overrides that resumes have added.
	Later []string `json:"later,omitempty"`
	// Jobs were the last to be submitted, when the folder's path was JobsDir.
	Jobs    *slurm.Submission `json:"jobs,omitempty"`
	JobsDir string            `json:"jobs_dir,omitempty"`
}

// NewPlan returns the plan for the values of --vary. What only the problem can tell is yet to be filled.
func NewPlan(vary []string) (*Plan, error) {
	if len(vary) == 0 {
		return nil, errors.New("a sweep needs a name to vary")
	}
	p := &Plan{Format: format}
	for _, text := range vary {
		axis, err := ParseAxis(text)
		if err != nil {
			return nil, fmt.Errorf("--vary %.60s: %w", text, err)
		}
		p.Axes = append(p.Axes, axis)
	}
	if p.Size() > MaxPoints {
		return nil, fmt.Errorf("the values of --vary multiply: %w", errTooMany)
	}
	p.Numbers = make([][]*float64, p.Size())
	return p, nil
}

// LoadPlan reads and checks the PlanFile in dir.
func LoadPlan(dir string) (*Plan, error) {
	const limit = 256 << 20
	file := filepath.Join(dir, PlanFile)
	raw, err := inputs.ReadFile(file, limit)
	if err != nil {
		return nil, fmt.Errorf("%s %s", file, inputs.Unreadable(err))
	}
	p := new(Plan)
	err = json.Unmarshal(raw, p)
	switch {
	case p.Format > format:
		return nil, fmt.Errorf("%s has format %d, from a newer hgc, and this one reads format %d; update hgc", file, p.Format, format)
	case err != nil || !p.whole():
		return nil, fmt.Errorf("%s is damaged; the folder of each point can still be resumed by itself", file)
	}
	return p, nil
}

func (p *Plan) whole() bool {
	n := p.Size()
	return p.Format == format && len(p.Axes) > 0 && n > 0 && n <= MaxPoints && len(p.Numbers) == n && p.Largest >= 0 && p.Largest < n &&
		!slices.ContainsFunc(p.Numbers, func(row []*float64) bool { return len(row) != len(p.Axes) })
}

// Save writes PlanFile.
func (p *Plan) Save(f *folder.Folder) error {
	return f.Write(PlanFile, func(w io.Writer) error { return json.NewEncoder(w).Encode(p) })
}

// Size returns the number of points, or MaxPoints+1 if there are more than MaxPoints.
func (p *Plan) Size() int {
	n := 1
	for _, a := range p.Axes {
		n = min(n*len(a.Values), MaxPoints+1)
	}
	return n
}

// Names returns the varied names.
func (p *Plan) Names() []string {
	names := make([]string, len(p.Axes))
	for k, a := range p.Axes {
		names[k] = a.Name
	}
	return names
}

// Values returns the expressions of point i.
func (p *Plan) Values(i int) []string {
	values := make([]string, len(p.Axes))
	for k, a := range slices.Backward(p.Axes) {
		values[k] = a.Values[i%len(a.Values)]
		i /= len(a.Values)
	}
	return values
}

// Neighbours returns the points that are one value away from point i in one name.
// Another seed is no neighbour: searches of one problem gain most by staying apart.
func (p *Plan) Neighbours(i int) (points []int) {
	stride := 1
	for k, a := range slices.Backward(p.Axes) {
		at := i / stride % len(a.Values)
		if at > 0 && k+1 != p.Seed {
			points = append(points, i-stride)
		}
		if at+1 < len(a.Values) && k+1 != p.Seed {
			points = append(points, i+stride)
		}
		stride *= len(a.Values)
	}
	return points
}

// Lines returns the sets of points that differ only in one name.
func (p *Plan) Lines() (lines [][]int) {
	stride := 1
	for _, a := range slices.Backward(p.Axes) {
		for first := range p.Size() {
			if first/stride%len(a.Values) > 0 {
				continue
			}
			line := make([]int, len(a.Values))
			for k := range line {
				line[k] = first + k*stride
			}
			lines = append(lines, line)
		}
		stride *= len(a.Values)
	}
	return lines
}

// CheckOrder returns all the points: 0, then those that differ from it in one name, then
// the rest. So every value is tried early, and a bad one does not wait for the others.
func (p *Plan) CheckOrder() []int {
	var early, late []int
	first := p.Values(0)
	for i := range p.Size() {
		changed := 0
		for k, value := range p.Values(i) {
			if value != first[k] {
				changed++
			}
		}
		if changed <= 1 {
			early = append(early, i)
		} else {
			late = append(late, i)
		}
	}
	return append(early, late...)
}

// Labels is Values for a reader: where hgc wrote expressions, it gives their numbers.
func (p *Plan) Labels(i int) []string {
	labels := p.Values(i)
	for k, a := range p.Axes {
		if x := p.Numbers[i][k]; a.Interpolated && x != nil {
			labels[k] = strconv.FormatFloat(*x, 'g', 10, 64)
		}
	}
	return labels
}

// Describe names point i in a message.
func (p *Plan) Describe(i int) string {
	sets := p.Sets(i)
	for k, set := range sets {
		if runes := []rune(set); len(runes) > 60 {
			sets[k] = string(runes[:59]) + "…"
		}
	}
	return strings.Join(sets, ", ")
}

// Converted returns the axes whose values are all real numbers, but not all written as
// plain ones: those that deserve a second column, in atomic units.
func (p *Plan) Converted() (axes []int) {
	for k, a := range p.Axes {
		plain := !slices.ContainsFunc(a.Values, func(value string) bool {
			_, err := strconv.ParseFloat(value, 64)
			return err != nil
		})
		if !plain && !slices.ContainsFunc(p.Numbers, func(row []*float64) bool { return row[k] == nil }) {
			axes = append(axes, k)
		}
	}
	return axes
}

// Sets returns the overrides that make point i.
func (p *Plan) Sets(i int) []string {
	sets := p.Values(i)
	for k, a := range p.Axes {
		sets[k] = a.Name + "=" + sets[k]
	}
	return sets
}

// Folder returns the name of point i's run folder. The names count from 1, and sort in order.
func (p *Plan) Folder(i int) string {
	return fmt.Sprintf("point-%0*d", len(strconv.Itoa(p.Size())), i+1)
}
