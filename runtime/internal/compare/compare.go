// Package compare sets finished or running runs side by side on one page. It changes nothing in their folders.
package compare

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"hgc/numerics/dataset"
	"hgc/runtime/internal/folder"
	"hgc/runtime/internal/inputs"
	"hgc/runtime/internal/report"
	"hgc/runtime/internal/result"
	"hgc/runtime/internal/run"
	"hgc/runtime/internal/table"
)

// Write writes the page, and returns its path and its warnings. Without a file it takes the first free comparisonN.html.
func Write(ctx context.Context, file string, dirs []string) (_ string, warnings []string, err error) {
	if len(dirs) < 2 || len(dirs) > report.MostCompared {
		return "", nil, fmt.Errorf("a comparison takes 2 to %d run folders, and not %d; a sweep's own report shows more", report.MostCompared, len(dirs))
	}
	if file, err = destination(file); err != nil {
		return "", nil, err
	}
	page := &report.ComparisonPage{Version: result.Version()}
	for i, name := range shortNames(dirs) {
		r, err := read(ctx, dirs[i], func(what string, err error) {
			page.Warnings = append(page.Warnings, fmt.Sprintf("%s: %s: %v", name, what, err))
		})
		if err != nil {
			return "", nil, err
		}
		r.Name, r.Link = name, relative(file, r.Link)
		page.Runs = append(page.Runs, r)
	}
	var text bytes.Buffer
	if err := errors.Join(ctx.Err(), report.WriteComparison(&text, page)); err != nil {
		return "", nil, err
	}
	return file, page.Warnings, folder.Unlocked(filepath.Dir(file)).WriteBytes(filepath.Base(file), text.Bytes())
}

// destination lets a page replace nothing but an earlier comparison.
func destination(file string) (string, error) {
	for n := 1; file == ""; n++ {
		if _, err := os.Lstat(fmt.Sprintf("comparison%d.html", n)); err != nil {
			file = fmt.Sprintf("comparison%d.html", n)
		}
	}
	info, err := os.Stat(file)
	if errors.Is(err, fs.ErrNotExist) {
		return file, nil
	}
	if err == nil && info.Mode().IsRegular() {
		if old, err := inputs.ReadFile(file, 8<<20); err == nil && (len(old) == 0 || report.IsComparison(old)) {
			return file, nil
		}
	}
	return "", fmt.Errorf("%s exists, and is no comparison; choose another name for the page", file)
}

// shortNames returns the folders' own names, or their paths if two of those are alike.
func shortNames(dirs []string) []string {
	names, seen := make([]string, len(dirs)), map[string]bool{}
	for i, dir := range dirs {
		absolute, _ := filepath.Abs(dir) // it only names "." and ".."
		names[i] = filepath.Base(absolute)
		seen[names[i]] = true
	}
	for i := 0; i < len(dirs) && len(seen) < len(dirs); i++ {
		names[i] = filepath.ToSlash(filepath.Clean(dirs[i]))
	}
	return names
}

// relative returns the way from a page to a file, with slashes, or "" if there is none.
func relative(page, file string) string {
	from, _ := filepath.Abs(filepath.Dir(page)) // a failure shows in Rel
	to, _ := filepath.Abs(file)
	path, err := filepath.Rel(from, to)
	if err != nil || file == "" {
		return ""
	}
	return filepath.ToSlash(path)
}

// read needs only result.json. What else is missing or damaged is left out, with a warning.
func read(ctx context.Context, dir string, warn func(what string, err error)) (report.ComparedRun, error) {
	res, err := result.Read(dir)
	if err != nil {
		return report.ComparedRun{}, explain(dir, err)
	}
	r := report.ComparedRun{Link: res.Report, RunPage: report.RunPage{Result: *res}}
	r.Problem.T, r.Problem.Terms = res.T, res.TermNames
	if r.Statement, err = statement(dir, res); err != nil {
		warn("its problem is left out", err)
	}
	if !res.Scored() {
		return r, nil
	}
	for _, name := range []string{"pulse", "spectrum", "history"} {
		if d, err := readTable(dir, name); err == nil {
			r.Datasets = append(r.Datasets, d)
		} else if !errors.Is(err, fs.ErrNotExist) {
			warn(name+".csv cannot be read", err)
		}
	}
	// The releases before quantities wrote none, and a run that is under way may have no tables yet.
	if r.Quantities == nil || r.Datasets.Get("pulse").Name == "" {
		if o, err := run.Open(ctx, dir); err != nil {
			warn("what its files lack cannot be computed", err)
		} else {
			r.Quantities, r.Datasets = o.Quantities, append(r.Datasets, o.Datasets...)
		}
	}
	return r, nil
}

func readTable(dir, name string) (dataset.Dataset, error) {
	file := filepath.Join(dir, name+".csv")
	raw, err := inputs.ReadFile(file, table.MaxBytes)
	if err != nil || bytes.Count(bytes.TrimSpace(raw), []byte("\n")) == 0 { // a spectrum without an emission has only its header
		return dataset.Dataset{Name: name}, err
	}
	d, diags := table.ReadDataset(file, raw)
	d.Name = name
	return d, diags.Err()
}

// explain says what a path is, if it is no run folder.
func explain(dir string, err error) error {
	_, noSweep := os.Stat(filepath.Join(dir, "sweep.json"))
	switch noFolder := run.CheckFolder(dir); {
	case noFolder != nil:
		return noFolder
	case noSweep == nil:
		return fmt.Errorf("%s is a sweep; name its points, such as %s", dir, filepath.Join(dir, "point-*"))
	case errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("%s is not a run folder: it has no %s", dir, result.File)
	}
	return err
}
