package run

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"

	"hgc/numerics"
	"hgc/numerics/dataset"
	"hgc/runtime/internal/result"
	"hgc/runtime/internal/schedule"
	"hgc/runtime/internal/table"
)

// isInterim reports whether a dataset's table is kept up to date while the run is under way.
func isInterim(name string) bool { return name == "field" || name == "history" }

// fieldFiles are the tables of one field, which --guess and --field can read.
type fieldFiles struct {
	folder   string // inside the run's
	datasets dataset.List
	knobs    []numerics.KnobValue
}

func filesOf(folder string, p *numerics.Problem, field numerics.Field) fieldFiles {
	return fieldFiles{folder, p.Datasets(field), p.Knobs(field)}
}

// writeInterim writes the best field so far, in case the run is killed.
func (r *Run) writeInterim(all schedule.Standings) error {
	if err := r.writeField(all.Leader()); err != nil {
		return err
	}
	return r.writeRunning(all)
}

// writeRunning writes the result of a run that is under way. Its status is the one that holds if the run is killed.
func (r *Run) writeRunning(all schedule.Standings) error {
	res := r.describe(all, result.Interrupted, "")
	res.Running = true
	return r.writeResult(res)
}

// writeField writes the field and the history of a start, or the guess if that has not been scored.
func (r *Run) writeField(e *schedule.Entry) error {
	field := e.Field
	if !e.Scored() {
		field = r.Guess
	}
	for _, dir := range []string{maximaFolder, unverifiedFolder} { // from before a resume
		if err := os.RemoveAll(r.Folder.Path(dir)); err != nil {
			return err
		}
	}
	return r.writeTables(fieldFiles{"", dataset.List{r.Problem.Datasets(field).Get("field"), historyOf(e)}, r.knobsOf(e)})
}

// writeOutcome writes all but the field, which has been written, and result.json.
func (r *Run) writeOutcome(o *Outcome) (err error) {
	defer func() {
		if o.Report == "" { // the live report must not outlast the run
			err = errors.Join(err, r.Folder.Remove(result.ReportFile))
		}
	}()
	if o.page == nil {
		return nil
	}
	o.Tables = result.TablesOf(o.Datasets)
	rest := slices.DeleteFunc(slices.Clone(o.Datasets), func(d dataset.Dataset) bool { return d.Name == "field" })
	for _, f := range append([]fieldFiles{{"", rest, o.KnobDetails}}, o.others...) {
		if err := r.writeTables(f); err != nil {
			return err
		}
	}
	if err := r.Folder.Write(result.ReportFile, o.WriteReport); err != nil {
		return err
	}
	o.Report = r.Folder.Path(result.ReportFile)
	return nil
}

// writeTables writes the datasets that are tables, and the knobs.
func (r *Run) writeTables(f fieldFiles) error {
	for _, d := range f.datasets {
		if !d.Table {
			continue
		}
		if err := r.Folder.Write(path.Join(f.folder, d.Name+".csv"), func(w io.Writer) error { return table.WriteDataset(w, d) }); err != nil {
			return err
		}
	}
	if f.knobs == nil {
		return r.Folder.Remove(path.Join(f.folder, result.KnobsFile))
	}
	return r.Folder.Write(path.Join(f.folder, result.KnobsFile), func(w io.Writer) error { return table.WriteKnobs(w, f.knobs) })
}

// writeResult writes result.json, and removes the tables that belonged to the result before it.
func (r *Run) writeResult(res *result.Result) error {
	text, err := res.JSON()
	if err != nil {
		return err
	}
	earlier := r.storedTables()
	if err := r.Folder.WriteBytes(result.File, text); err != nil {
		return err
	}
	for _, name := range earlier {
		if _, kept := res.Tables[name]; kept || isInterim(name) {
			continue
		}
		if err := r.Folder.Remove(filepath.Base(name) + ".csv"); err != nil {
			return err
		}
	}
	return nil
}

// storedTables names those of the folder's result.
func (r *Run) storedTables() []string {
	stored, err := result.Read(r.Folder.Dir())
	if err != nil {
		return nil
	}
	if stored.Tables != nil {
		return slices.Collect(maps.Keys(stored.Tables))
	}
	names := []string{"pulse", "spectrum", "dynamics", "mask"} // of a release that does not list them
	for n := 2; n <= len(stored.Masks); n++ {
		names = append(names, fmt.Sprint("mask", n))
	}
	return names
}
