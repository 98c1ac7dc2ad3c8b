package sweep

// How the global searches of a sweep help each other, and how those of one problem merge.

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"hgc/runtime/internal/folder"
	"hgc/runtime/internal/job"
	"hgc/runtime/internal/result"
	"hgc/runtime/internal/run"
)

const (
	// offersFolder holds each point's best field at half of its budget. An offer is written once,
	// so what a point is offered does not depend on the order in which the points run.
	offersFolder = "offers"
	// bestFolder holds the answer of a sweep over seeds.
	bestFolder = "best"
)

func (s *Sweep) offerDir(i int) string { return filepath.Join(s.dir, offersFolder, s.plan.Folder(i)) }

// runWithNeighbours takes point i halfway, and makes its offer. It then finishes the point and its
// neighbours, as far as their offers are all there. So the last to get halfway leaves none waiting.
func (s *Sweep) runWithNeighbours(ctx context.Context, i int, o run.Options) (*result.Result, error) {
	o.Exchange = s.exchange(i)
	res, err := s.runPoint(ctx, i, o)
	if ctx.Err() != nil || errors.Is(err, folder.ErrBusy) {
		return res, err
	}
	if err := s.offer(i); err != nil {
		return res, err
	}
	for _, k := range append([]int{i}, s.plan.Neighbours(i)...) {
		if o.Exchange = s.exchange(k); !o.Exchange.Ready || ctx.Err() != nil || s.point(k).Status != result.Interrupted {
			continue
		}
		// A neighbour's folder records its failure, and one that is busy is being finished.
		if later, laterErr := s.runPoint(ctx, k, o); k == i && !errors.Is(laterErr, folder.ErrBusy) {
			res, err = later, laterErr
		}
	}
	return res, err
}

// exchange returns what point i is offered. It is ready once the point and its neighbours have made their offers.
func (s *Sweep) exchange(i int) *job.Exchange {
	e := &job.Exchange{Ready: s.hasOffered(i)}
	for _, k := range s.plan.Neighbours(i) {
		e.Offers, e.Ready = append(e.Offers, s.offerDir(k)), e.Ready && s.hasOffered(k)
	}
	return e
}

// hasOffered makes up for the offer of a point that was finished by itself.
func (s *Sweep) hasOffered(i int) bool {
	_, err := os.Stat(s.offerDir(i))
	return err == nil || s.point(i).Status.Finished() && s.offer(i) == nil
}

// offer copies the field of point i, unless it has an offer. That of a point without a field is empty.
func (s *Sweep) offer(i int) error {
	dir := s.offerDir(i)
	if _, err := os.Stat(dir); err == nil {
		return nil
	}
	f, err := folder.Create(dir, "", func(f *folder.Folder) error { return copyFiles(f, "", s.pointDir(i), result.GuessFiles) })
	if err == nil {
		f.Close()
	} else if _, missing := os.Stat(dir); missing == nil {
		return nil // another process was quicker
	}
	return err
}

// copyFiles copies those of some files that a run has, to a folder inside f.
func copyFiles(f *folder.Folder, inside, from string, names []string) error {
	for _, name := range names {
		content, err := os.ReadFile(filepath.Join(from, name))
		if errors.Is(err, fs.ErrNotExist) {
			continue
		}
		if err == nil {
			err = f.WriteBytes(filepath.ToSlash(filepath.Join(inside, name)), content)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// writeBest copies the tables, the result and the report of the answer.
func (s *Sweep) writeBest(r *Result) error {
	if r.Best == "" {
		return nil
	}
	from := filepath.Join(s.dir, r.Best)
	entries, err := os.ReadDir(from)
	if err != nil {
		return err
	}
	names := []string{result.ReportFile, result.File}
	for _, e := range entries {
		if filepath.Ext(e.Name()) == ".csv" {
			names = append(names, e.Name())
		}
	}
	return copyFiles(s.folder, bestFolder, from, names)
}
