package sweep

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"hgc/lang"
	"hgc/numerics"
	"hgc/numerics/dataset"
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
	// Running is set beside the status Interrupted while the point is under way.
	Running bool `json:"running,omitempty"`
	// Score is nil if the point has none yet.
	*numerics.Score
	Iterations   int                    `json:"iterations"`
	Verification *numerics.Verification `json:"verification"`
	// Knobs holds each knob's values by its name.
	Knobs map[string]result.KnobSetting `json:"knobs,omitempty"`
	// Quantities holds what each block measures.
	Quantities result.Quantities `json:"quantities,omitempty"`

	knobs  []numerics.KnobValue // with their units
	method string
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
	if len(s.plan.Axes) == 1 && s.plan.Seed == 1 { // all points are searches of one problem
		if best := (&report.SweepPage{Points: shown(r.Points)}).Best(); best >= 0 {
			r.Best, r.BestCopy = r.Points[best].Folder, filepath.Join(s.dir, bestFolder)
		}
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
		p.take(r)
		p.Running = r.Running && isFresh(r.Report)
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

// isFresh tells the live report of a running point from that of one which was killed.
func isFresh(report string) bool {
	info, err := os.Stat(report)
	return err == nil && time.Since(info.ModTime()) < time.Minute
}

// take fills a point in from its run's result.
func (p *Point) take(r *result.Result) {
	p.Status, p.Reason, p.Iterations, p.Verification, p.method = r.Status, r.Reason, r.Iterations, r.Verification, r.Method
	if r.Scored() {
		p.Score, p.Knobs, p.knobs, p.Quantities = &r.Score, r.Knobs, r.KnobDetails, r.Quantities
	}
}

// missing returns the indices of the points that have work left. If only the sharing of their fields is left, that falls to the first.
func (s *Sweep) missing() (points []int) {
	for i := range s.plan.Size() {
		if !s.point(i).Status.Finished() {
			points = append(points, i)
		}
	}
	if points == nil && s.unshared() != nil {
		return []int{0}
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

func (s *Sweep) page(r *Result) *report.SweepPage {
	page := &report.SweepPage{
		Name: folder.Stem(s.in.Request.Problem), Version: result.Version(), Varied: r.Varied, Terms: s.plan.Terms, Points: shown(r.Points),
		Inputs: report.Inputs{Sets: slices.Concat(s.in.Request.Sets, s.plan.Later)},
	}
	for _, name := range s.plan.Sources {
		text, _ := lang.Decode(s.in.Kept(name)) // it was decoded when the points were checked
		if builtIn, ok := scripts.Lookup(name); ok && text == "" {
			text = builtIn.Source
		}
		page.Sources = append(page.Sources, report.Source{Name: name, Text: text})
	}
	for i, p := range r.Points {
		if _, err := os.Stat(filepath.Join(s.dir, p.Folder, result.ReportFile)); err == nil {
			page.Points[i].Folder = p.Folder
		}
		page.Points[i].Pulse = func() dataset.Dataset { // a point whose table cannot be read is drawn without it
			raw, _ := inputs.ReadFile(filepath.Join(s.dir, p.Folder, result.PulseFile), table.MaxBytes)
			pulse, _ := table.ReadDataset(result.PulseFile, raw)
			return pulse
		}
	}
	return page
}

// shown returns the points as the report takes them.
func shown(points []Point) (all []report.Point) {
	for _, p := range points {
		if p.Running {
			p.Status, p.Reason = "running", ""
		}
		all = append(all, report.Point{Values: p.Values, Status: p.Status, Reason: p.Reason, Score: p.Score, Quantities: p.Quantities, Verification: p.Verification})
	}
	return all
}
