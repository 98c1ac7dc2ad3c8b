package runtime

import (
	"maps"
	"slices"
	"sync"
	"time"

	"hgc/runtime/internal/checkpoint"
)

const (
	// saveInterval is the least time between two checkpoints. The first comes after a
	// quarter of it.
	saveInterval = 2 * time.Second
	// thrift is the least ratio of the time between checkpoints to what one takes.
	thrift = 100
)

// A pace says when the next checkpoint is due.
type pace struct {
	interval time.Duration
	next     time.Time
}

// newPace returns the pace of something that begins now, in a process that began earlier.
func newPace(interval time.Duration, began time.Time) *pace {
	wait := interval
	if time.Since(began) < interval {
		wait /= 4
	}
	return &pace{interval: interval, next: time.Now().Add(wait)}
}

func (p *pace) due() bool { return !time.Now().Before(p.next) }

// do saves, and sets the next time by how long that took. One stall of the disk must
// not put the next checkpoint off for long.
func (p *pace) do(save func() error) error {
	began := time.Now()
	err := save()
	p.next = time.Now().Add(min(max(p.interval, thrift*time.Since(began)), 30*p.interval))
	return err
}

// A folderError is a failure to read or write the run folder. It ends the whole run.
type folderError struct{ error }

func (e folderError) Unwrap() error { return e.error }

// A ledger knows where each start stands, and keeps the run folder up to date with
// that. Goroutines may share it.
type ledger struct {
	run     *run
	began   time.Time
	earlier float64 // the seconds before this process

	mu      sync.Mutex
	entries []entry // of start n at n−1
	leader  int     // the best start that has ended, or 0
	unsaved map[int]*checkpoint.Start

	writing sync.Mutex // held for each write, and before mu
	pace    *pace
}

// An entry is what is known of a start.
type entry struct {
	checkpoint.Standing
	err error // why it failed
}

func (e *entry) scored() bool { return e.Score.Steps > 0 }

func (l *ledger) seconds() float64 { return l.earlier + time.Since(l.began).Seconds() }

func (l *ledger) post(n int, s checkpoint.Standing) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.entries[n-1].Standing = s
	if s.Status == "" {
		return
	}
	// Of thousands of starts that have ended, only the leader's history can be needed.
	loser := n
	if l.leader == 0 || standings(l.entries).beats(n-1, l.leader-1) {
		loser, l.leader = l.leader, n
	}
	if loser != 0 {
		l.entries[loser-1].History = nil
	}
}

func (l *ledger) fail(n int, err error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	e := &l.entries[n-1]
	e.Status, e.Reason, e.err = string(Failed), err.Error(), err
}

// skip ends a start for which no time is left, unless it has been begun.
func (l *ledger) skip(n int) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	e := &l.entries[n-1]
	if !e.scored() {
		e.Status = string(TimeLimit)
	}
	return !e.scored()
}

// keep takes the state of a start, for the next checkpoint.
func (l *ledger) keep(n int, s *checkpoint.Start) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.unsaved[n] = s
}

func (l *ledger) standings() standings {
	l.mu.Lock()
	defer l.mu.Unlock()
	return slices.Clone(l.entries)
}

// progress describes the run as of start n.
func (l *ledger) progress(stage Stage, n int) Progress {
	l.mu.Lock()
	defer l.mu.Unlock()
	all, e := standings(l.entries), &l.entries[n-1]
	p := Progress{
		Stage: stage, Start: n, Starts: len(all), Method: l.run.problem.Settings().Method,
		Iteration: e.Progress.Iteration, Iterations: e.Limit, Evaluations: all.evaluations(),
		J: e.Score.J, Best: all[all.best()].Score.J, Terms: e.Score.Terms,
		Change: e.Progress.Change, K: e.Progress.K, Seconds: l.seconds(),
	}
	for i := range all {
		if all[i].Status != "" {
			p.Finished++
		}
	}
	return p
}

// saveStart writes the state of a start now.
func (l *ledger) saveStart(n int, s *checkpoint.Start) error {
	l.keep(n, s)
	l.writing.Lock()
	defer l.writing.Unlock()
	if l.pace.due() {
		return l.pace.do(l.saveAll)
	}
	return l.saveStates()
}

// saveIfDue writes a checkpoint if it is time for one.
func (l *ledger) saveIfDue() error {
	if !l.writing.TryLock() {
		return nil
	}
	defer l.writing.Unlock()
	if !l.pace.due() {
		return nil
	}
	return l.pace.do(l.saveAll)
}

// saveAll writes a checkpoint, and the best field so far.
func (l *ledger) saveAll() error {
	err := l.run.folder.Harden()
	if err == nil {
		err = l.saveStates()
	}
	if err == nil {
		err = l.run.writeInterim(l.standings())
	}
	if err != nil {
		return folderError{err}
	}
	return nil
}

// saveStates writes the states that have been handed in.
func (l *ledger) saveStates() error {
	l.mu.Lock()
	states := l.unsaved
	l.unsaved = map[int]*checkpoint.Start{}
	l.mu.Unlock()
	for _, n := range slices.Sorted(maps.Keys(states)) {
		if err := l.run.store.SaveStart(n, states[n]); err != nil {
			return folderError{err}
		}
	}
	if err := l.run.store.SaveRun(&checkpoint.Run{Later: l.run.later, Seconds: l.seconds()}); err != nil {
		return folderError{err}
	}
	return nil
}

// standings are the entries of all starts at one moment.
type standings []entry

// beats reports whether entry i has the higher J, or the same and comes first.
func (all standings) beats(i, k int) bool {
	a, b := &all[i], &all[k]
	return a.scored() && (!b.scored() || a.Score.J > b.Score.J || a.Score.J == b.Score.J && i < k)
}

// best returns the index of the entry that no other beats.
func (all standings) best() int {
	best := 0
	for i := range all {
		if all.beats(i, best) {
			best = i
		}
	}
	return best
}

func (all standings) evaluations() (n int) {
	for i := range all {
		n += all[i].Progress.Evaluations
	}
	return n
}
