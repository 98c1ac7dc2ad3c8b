package schedule

import (
	"maps"
	"slices"
	"sync"
	"time"

	"hgc/numerics"
	"hgc/runtime/internal/checkpoint"
	"hgc/runtime/internal/job"
	"hgc/runtime/internal/memory"
	"hgc/runtime/internal/result"
)

const (
	// SaveInterval is the least time between two checkpoints. The first comes after a
	// quarter of it.
	SaveInterval = 2 * time.Second
	// saveRatio is the least ratio of the time between checkpoints to what one takes.
	saveRatio = 100
)

// A timer says when the next checkpoint is due.
type timer struct {
	interval time.Duration
	next     time.Time
}

// newTimer returns the timer of something that begins now, in a process that began earlier.
func newTimer(interval time.Duration, began time.Time) *timer {
	wait := interval
	if time.Since(began) < interval {
		wait /= 4
	}
	return &timer{interval: interval, next: time.Now().Add(wait)}
}

func (p *timer) due() bool { return !time.Now().Before(p.next) }

// do saves, and sets the next time by how long that took. One stall of the disk must
// not put the next checkpoint off for long.
func (p *timer) do(save func() error) error {
	began := time.Now()
	err := save()
	p.next = time.Now().Add(min(max(p.interval, saveRatio*time.Since(began)), 30*p.interval))
	return err
}

// A FolderError is a failure to read or write the run folder. It ends the whole run.
type FolderError struct{ Err error }

func (e FolderError) Error() string { return e.Err.Error() }
func (e FolderError) Unwrap() error { return e.Err }

// A Tracker knows where each start stands, and keeps the run folder up to date with
// that. If the Store has no folder, the states stay in memory. Goroutines may share it.
type Tracker struct {
	Job    *job.Job
	Store  checkpoint.Store
	Memory memory.Budget
	// Interim writes the best field so far, with each checkpoint.
	Interim  func(Standings) error
	Interval time.Duration // between checkpoints
	Began    time.Time
	Earlier  float64 // the seconds before this process

	mu      sync.Mutex
	entries []Entry // of start n at n−1
	leader  int     // the best start that has ended, or 0
	unsaved map[int]*checkpoint.Start

	writing sync.Mutex // held for each write, and before mu
	timer   *timer
}

// An Entry is what is known of a start.
type Entry struct {
	checkpoint.Standing
	Err error // why it failed
	// SetAside marks a field whose J belongs to the discretization, so that every other beats it.
	SetAside bool
}

// Scored reports whether the start has a field and a score.
func (e *Entry) Scored() bool { return e.Score.Steps > 0 }

// Rank returns that of the start's field, as if it were unchecked.
func (e *Entry) Rank() numerics.Rank { return numerics.Rank{J: e.Score.J, Miss: e.Miss} }

// Reset makes room for n starts, of which nothing is known.
func (t *Tracker) Reset(n int) {
	t.entries, t.leader, t.unsaved = make([]Entry, n), 0, map[int]*checkpoint.Start{}
}

// Seconds returns the wall time, summed over resumes.
func (t *Tracker) Seconds() float64 { return t.Earlier + time.Since(t.Began).Seconds() }

// Post records where start n stands.
func (t *Tracker) Post(n int, s checkpoint.Standing) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.entries[n-1].Standing = s
	if s.Status == "" || s.Status == result.EvaluationLimit { // it may go on
		return
	}
	// Of thousands of starts that have ended, only the leader's history can be needed.
	loser := n
	if t.leader == 0 || Standings(t.entries).beats(n-1, t.leader-1) {
		loser, t.leader = t.leader, n
	}
	if loser != 0 {
		t.entries[loser-1].History = nil
	}
}

func (t *Tracker) fail(n int, err error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	e := &t.entries[n-1]
	e.Status, e.Reason, e.Err = result.Failed, err.Error(), err
}

// skip ends a start for which nothing is left, unless it has been begun.
func (t *Tracker) skip(n int, status result.Status) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	e := &t.entries[n-1]
	if !e.Scored() {
		e.Status = status
	}
	return !e.Scored()
}

// keep takes the state of a start, for the next checkpoint.
func (t *Tracker) keep(n int, s *checkpoint.Start) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.unsaved[n] = s
	if t.Store.Folder == nil && s.Status != "" && s.Status != result.EvaluationLimit {
		delete(t.unsaved, n) // it will not go on
	}
}

// restore returns the last state of start n, or nil if it has none.
func (t *Tracker) restore(n int) (*checkpoint.Start, error) {
	if t.Store.Folder != nil {
		return t.Store.Start(n)
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.unsaved[n], nil
}

// Standings returns a copy of all entries.
func (t *Tracker) Standings() Standings {
	t.mu.Lock()
	defer t.mu.Unlock()
	return slices.Clone(t.entries)
}

// Progress describes the run as of start n.
func (t *Tracker) Progress(stage job.Stage, n int) job.Progress {
	t.mu.Lock()
	defer t.mu.Unlock()
	all, e := Standings(t.entries), &t.entries[n-1]
	p := job.Progress{
		Stage: stage, Start: n, Starts: len(all), Method: t.Job.Problem.Settings().Method,
		Iteration: e.Progress.Iteration, Iterations: e.Limit, Evaluations: all.Evaluations(),
		J: e.Score.J, Best: all.Leader().Score.J, Terms: e.Score.Terms,
		Change: e.Progress.Change, K: e.Progress.K, Seconds: t.Seconds(),
	}
	job.SetQuantities(&p, e.Quantities)
	if budget := t.Job.Problem.Settings().Evaluations; budget != numerics.Unlimited {
		p.Budget = budget
	}
	for i := range all {
		if all[i].Status != "" {
			p.Finished++
		}
	}
	return p
}

// saveStart writes the state of a start now.
func (t *Tracker) saveStart(n int, s *checkpoint.Start) error {
	t.keep(n, s)
	t.writing.Lock()
	defer t.writing.Unlock()
	if t.timer.due() {
		return t.timer.do(t.saveAll)
	}
	return t.Save()
}

// saveIfDue writes a checkpoint if it is time for one.
func (t *Tracker) saveIfDue() error {
	if !t.writing.TryLock() {
		return nil
	}
	defer t.writing.Unlock()
	if !t.timer.due() {
		return nil
	}
	return t.timer.do(t.saveAll)
}

// saveAll writes a checkpoint, and the best field so far.
func (t *Tracker) saveAll() error {
	if t.Store.Folder == nil {
		return nil
	}
	err := t.Store.Folder.Harden()
	if err == nil {
		err = t.Save()
	}
	if err == nil {
		err = t.Interim(t.Standings())
	}
	if err != nil {
		return FolderError{err}
	}
	return nil
}

// Save writes the states that keep was given.
func (t *Tracker) Save() error {
	if t.Store.Folder == nil {
		return nil
	}
	t.mu.Lock()
	states := t.unsaved
	t.unsaved = map[int]*checkpoint.Start{}
	t.mu.Unlock()
	for _, n := range slices.Sorted(maps.Keys(states)) {
		if err := t.Store.SaveStart(n, states[n]); err != nil {
			return FolderError{err}
		}
	}
	if err := t.Store.SaveRun(&checkpoint.Run{Later: t.Job.Later, Seconds: t.Seconds()}); err != nil {
		return FolderError{err}
	}
	return nil
}

// Standings are the entries of all starts at one moment.
type Standings []Entry

// beats reports whether entry i has the higher rank, or the same and comes first.
func (all Standings) beats(i, k int) bool {
	a, b := &all[i], &all[k]
	if a.SetAside != b.SetAside {
		return b.SetAside && a.Scored()
	}
	return a.Scored() && (!b.Scored() || a.Rank().Beats(b.Rank()) || a.Rank() == b.Rank() && i < k)
}

// Best returns the index of the entry that no other beats.
func (all Standings) Best() int {
	best := 0
	for i := range all {
		if all.beats(i, best) {
			best = i
		}
	}
	return best
}

// Leader returns that entry.
func (all Standings) Leader() *Entry { return &all[all.Best()] }

// Any reports whether a start has that status. One that has not ended has none.
func (all Standings) Any(status result.Status) bool {
	return slices.ContainsFunc(all, func(e Entry) bool { return e.Status == status })
}

// Evaluations counts those of all starts.
func (all Standings) Evaluations() (n int) {
	for i := range all {
		n += all[i].Progress.Evaluations
	}
	return n
}
