package sweep

import (
	"errors"
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"hgc/lang"
	"hgc/numerics"
	"hgc/runtime/internal/folder"
	"hgc/runtime/internal/inputs"
	"hgc/runtime/internal/report"
	"hgc/runtime/internal/result"
	"hgc/runtime/internal/slurm"
	"hgc/runtime/internal/table"
	"hgc/scripts"
)

// failureSuffix ends the name of the file, beside a point's folder, that holds an error
// which the point's own result could not record.
const failureSuffix = ".error"

// A Result is the state of every point of a sweep.
type Result struct {
	// Dir is the sweep's folder, Table and Report the paths of sweep.csv and report.html.
	Dir    string `json:"folder"`
	Table  string `json:"-"`
	Report string `json:"-"`

	Format int      `json:"format"`
	Varied []string `json:"varied"`
	Points []Point  `json:"points"`
	// Best is the folder of the point that answers a sweep over solve.seed alone.
	// BestCopy is the path of the folder that its results are copied to.
	Best     string `json:"best,omitempty"`
	BestCopy string `json:"-"`
	// Jobs are a cluster's numbers for the work that is still to be done.
	Jobs []string `json:"jobs,omitempty"`
}

// A Point is a row of sweep.csv.
type Point struct {
	// Folder is the point's run folder, inside the sweep's.
	Folder string `json:"folder"`
	// Values are those of Result.Varied as written. Numbers are the same in atomic
	// units, with nil for one that is no real number.
	Values  []string      `json:"values"`
	Numbers []*float64    `json:"numbers"`
	Status  result.Status `json:"status"`
	Reason  string        `json:"reason,omitempty"`
	// Score is nil if the point has none yet.
	*numerics.Score
	Iterations   int                    `json:"iterations"`
	Verification *numerics.Verification `json:"verification"`
	// Knobs holds each knob's values by its name.
	Knobs map[string]result.KnobSetting `json:"knobs,omitempty"`
}

// Verdict is "passed" for a point that is verified, "partial", "failed", or "unverified" if no verification was made.
func (p Point) Verdict() string {
	switch {
	case p.Verification == nil:
		return "unverified"
	case p.Verification.Verdict == numerics.Partial:
		return "partial"
	case p.Verification.Passed:
		return "passed"
	}
	return "failed"
}

// Result reads the points' results as they stand.
func (s *Sweep) Result() *Result {
	r := &Result{
		Dir: s.dir, Table: filepath.Join(s.dir, TableFile), Report: filepath.Join(s.dir, result.ReportFile),
		Format: result.Format, Varied: s.plan.Names(), Points: make([]Point, s.plan.Size()),
	}
	for i := range r.Points {
		r.Points[i] = s.point(i)
	}
	if r.Best = s.best(r.Points); r.Best != "" {
		r.BestCopy = filepath.Join(s.dir, bestFolder)
	}
	return r
}

func (s *Sweep) point(i int) Point {
	p := Point{Folder: s.plan.Folder(i), Values: s.plan.Labels(i), Numbers: s.plan.Numbers[i], Status: result.Pending}
	dir := s.pointDir(i)
	if _, err := os.Stat(dir); !errors.Is(err, fs.ErrNotExist) {
		r, err := result.Read(dir)
		if err != nil {
			p.Status, p.Reason = result.Failed, err.Error()
			return p
		}
		p.Status, p.Reason, p.Iterations, p.Verification = r.Status, r.Reason, r.Iterations, r.Verification
		if r.Scored() {
			p.Score, p.Knobs = &r.Score, r.Knobs
		}
		if p.Status.Finished() {
			if endsWith(r.Overrides, s.plan.Later) {
				return p
			}
			p.Status, p.Reason = result.Interrupted, "it has yet to go on with "+s.plan.Later[len(s.plan.Later)-1]
		}
	}
	if text, err := inputs.ReadFile(dir+failureSuffix, 1<<16); err == nil {
		p.Status, p.Reason = result.Failed, strings.TrimSpace(string(text))
	}
	if p.Reason == "" && s.plan.Jobs != nil {
		p.Reason = "if its job has ended, its log in " + slurm.Folder + "/ says why"
	}
	return p
}

// missing returns the indices of the points that have work left.
func (s *Sweep) missing() (points []int) {
	for i := range s.plan.Size() {
		if !s.point(i).Status.Finished() {
			points = append(points, i)
		}
	}
	return points
}

// Gather writes the table and the report from the points' results as they stand.
func (s *Sweep) Gather() (*Result, error) {
	if err := s.lock(); err != nil {
		return nil, err
	}
	r := s.Result()
	if err := errors.Join(s.writeTable(r), s.writeBest(r)); err != nil {
		return nil, err
	}
	if err := s.folder.Write(result.ReportFile, func(w io.Writer) error { return report.WriteSweep(w, s.page(r)) }); err != nil {
		return nil, err
	}
	return r, nil
}

// numberKnobs names the knobs that are numbers at any point.
func (r *Result) numberKnobs() (names []string) {
	for _, p := range r.Points {
		for name, values := range p.Knobs {
			if len(values) == 1 && !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
	}
	slices.Sort(names)
	return names
}

func (s *Sweep) writeTable(r *Result) error {
	return s.folder.Write(TableFile, func(out io.Writer) error {
		converted, knobs := s.plan.Converted(), r.numberKnobs()
		w := table.NewWriter(out)
		w.Text(slices.Concat(r.Varied, []string{"status", "J"}, s.plan.Terms, []string{"verdict", "reason", "folder"})...)
		for _, k := range converted {
			w.Text(r.Varied[k] + " [au]")
		}
		for _, name := range knobs {
			w.Text("knob." + name)
		}
		w.EndRow()
		for _, p := range r.Points {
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
			for _, name := range knobs {
				if values := p.Knobs[name]; len(values) == 1 {
					w.Number(values[0])
				} else {
					w.Number(math.NaN())
				}
			}
			w.EndRow()
		}
		return w.Flush()
	})
}

func (s *Sweep) page(r *Result) *report.SweepPage {
	page := &report.SweepPage{
		Name: folder.Stem(s.in.Request.Problem), Version: result.Version(), Varied: r.Varied, Terms: s.plan.Terms,
		Inputs: report.Inputs{Sets: slices.Concat(s.in.Request.Sets, s.plan.Later)},
	}
	for _, name := range s.plan.Sources {
		text, _ := lang.Decode(s.in.Kept(name)) // it was decoded when the points were checked
		if builtIn, ok := scripts.Lookup(name); ok && text == "" {
			text = builtIn.Source
		}
		page.Sources = append(page.Sources, report.Source{Name: name, Text: text})
	}
	for _, p := range r.Points {
		point := report.Point{Values: p.Values, Status: string(p.Status), Reason: p.Reason, Score: p.Score, Verification: p.Verification}
		if _, err := os.Stat(filepath.Join(s.dir, p.Folder, result.ReportFile)); err == nil {
			point.Folder = p.Folder
		}
		page.Points = append(page.Points, point)
	}
	return page
}
