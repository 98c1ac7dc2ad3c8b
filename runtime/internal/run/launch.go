package run

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"runtime"

	"hgc/numerics"
	"hgc/runtime/internal/inputs"
	"hgc/runtime/internal/job"
	"hgc/runtime/internal/result"
)

// Launch carries a new run from its inputs to its outcome. One that fails before its guess
// has been scored has none, and leaves no folder behind.
func Launch(ctx context.Context, in *inputs.Set, out string, o Options) (*Outcome, error) {
	r, err := Create(ctx, in, out, o)
	if err != nil {
		return nil, err
	}
	if r.Folder != nil {
		defer r.Folder.Close()
	}
	if in.Request.FromRun {
		r.WarnOfValuesIn(filepath.Dir(in.Request.Guess))
	}
	res, err := r.Complete(ctx)
	if res.Status == result.Failed && !res.Scored() {
		if r.Folder != nil {
			r.Folder.Discard()
		}
		return nil, err
	}
	return res, err
}

// Inspect checks the inputs, and says what to expect of a run.
func Inspect(ctx context.Context, in *inputs.Set, observer job.Observer) (*numerics.Inspection, error) {
	j, err := job.Prepare(ctx, in, job.NewNotifier(observer))
	if err != nil {
		return nil, err
	}
	found, err := j.Problem.Inspect(ctx, j.Guess)
	if err != nil {
		return nil, j.Explain(err)
	}
	return found, nil
}

// GuessFile returns the file to read a guess from, given a file, a run folder or "".
func GuessFile(path string) (file string, fromRun bool, err error) {
	if info, err := os.Stat(path); err != nil || !info.IsDir() {
		return path, false, nil
	}
	for _, name := range result.GuessFiles {
		file := filepath.Join(path, name)
		if _, err := os.Stat(file); err == nil {
			return file, true, nil
		}
	}
	return "", false, fmt.Errorf("the folder %s has no %s; name the folder of one run, or a file", path, result.FieldFile)
}

// Cores returns how many goroutines may work at once, given a limit or 0.
func Cores(threads int) int {
	if all := runtime.GOMAXPROCS(0); threads <= 0 || threads > all {
		return all
	}
	return threads
}
