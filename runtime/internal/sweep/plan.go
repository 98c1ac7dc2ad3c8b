package sweep

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"hgc/runtime/internal/slurm"
)

// The files of a sweep's folder, beside the run folders of its points.
const (
	PlanFile   = "sweep.json"
	TableFile  = "sweep.csv"
	ReportFile = "report.html"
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
	// Later holds the overrides that resumes have added.
	Later []string `json:"later,omitempty"`
	// Jobs were the last to be submitted, when the folder's path was JobsDir.
	Jobs    *slurm.Submission `json:"jobs,omitempty"`
	JobsDir string            `json:"jobs_dir,omitempty"`
}

// NewPlan returns the plan for the values of --vary. Its Terms and Numbers are yet to be filled.
func NewPlan(vary []string) (*Plan, error) {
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

// DecodePlan reads and checks the bytes of PlanFile.
func DecodePlan(raw []byte) (*Plan, error) {
	p := new(Plan)
	err := json.Unmarshal(raw, p)
	switch {
	case p.Format > format:
		return nil, fmt.Errorf("it has format %d, from a newer hgc; this one reads format %d", p.Format, format)
	case err != nil || !p.whole():
		return nil, errors.New("it is damaged; the folder of each point can still be resumed by itself")
	}
	return p, nil
}

func (p *Plan) whole() bool {
	n := p.Size()
	return p.Format == format && len(p.Axes) > 0 && n > 0 && n <= MaxPoints && len(p.Numbers) == n &&
		!slices.ContainsFunc(p.Numbers, func(row []*float64) bool { return len(row) != len(p.Axes) })
}

// Encode returns the bytes of PlanFile.
func (p *Plan) Encode() ([]byte, error) { return json.Marshal(p) }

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
