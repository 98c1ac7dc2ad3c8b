package propagate

import (
	"runtime"
	"sync/atomic"
	"time"
)

// Halves runs the two halves of a task, on two cores if Parallel is set. The halves are
// the same either way, so the result is too. Its zero value is ready, and serves one goroutine.
//
// A task may take only microseconds, less than it takes to wake a thread. So the second
// goroutine polls for work, and ends when none has come for a while. If it has not begun
// its half when the first is done, the caller does that as well. On a busy machine it is
// often late, or loses its core within a half, and the caller then sends it away for a time.
type Halves struct {
	Parallel bool

	// lost is the time that a late second goroutine has cost, less what has been forgiven.
	lost                 time.Duration
	reckoned, aloneUntil time.Time

	_       [64]byte // keeps what the cores poll in a cache line of its own
	second  atomic.Int32
	task    func(half int)
	_       [64]byte
	polling atomic.Bool
}

// The states of the second half.
const (
	done = iota
	offered
	taken
	dismissed
)

const (
	// Linux often wakes a thread on the core of its waker, and moves it to a free one only
	// after some ticks of its clock. So the second goroutine must outlast those.
	idleTime      = 20 * time.Millisecond
	pollsPerYield = 1 << 13
	// One part in lostShare of the time may be lost, and mostLost beyond that. Then the
	// caller works by itself for aloneTime.
	lostShare, mostLost, aloneTime = 3, 40 * time.Millisecond, 500 * time.Millisecond
)

// Run calls task(0) and task(1), and returns when both are done.
func (h *Halves) Run(task func(half int)) {
	if h.Parallel {
		if begun := time.Now(); begun.After(h.aloneUntil) {
			h.share(task, begun)
			return
		}
	}
	task(0)
	task(1)
}

func (h *Halves) share(task func(half int), begun time.Time) {
	h.task = task
	h.second.Store(offered)
	if !h.polling.Load() && runtime.GOMAXPROCS(0) > 1 {
		h.polling.Store(true)
		go h.poll()
	}
	task(0)
	if h.second.Load() == offered && h.second.CompareAndSwap(offered, done) {
		task(1)
		h.lose(begun)
		return
	}
	var waiting time.Time
	for polls := 1; h.second.Load() != done; polls++ {
		if polls == 16*pollsPerYield {
			waiting = time.Now()
		}
		if polls%(16*pollsPerYield) == 0 {
			time.Sleep(time.Microsecond) // the other thread has lost its core, and may have this one
		}
	}
	if !waiting.IsZero() {
		h.lose(waiting)
	}
}

// lose counts the time from a moment until now as lost.
func (h *Halves) lose(since time.Time) {
	now := time.Now()
	h.lost, h.reckoned = max(0, h.lost-now.Sub(h.reckoned)/lostShare)+min(now.Sub(since), mostLost/2), now
	if h.lost > mostLost {
		h.lost, h.aloneUntil = 0, now.Add(aloneTime)
		h.second.Store(dismissed)
	}
}

func (h *Halves) poll() {
	defer h.polling.Store(false)
	var idleSince time.Time
	for polls := 1; ; polls++ {
		switch state := h.second.Load(); {
		case state == dismissed:
			return
		case state == offered && h.second.CompareAndSwap(offered, taken):
			h.task(1)
			h.second.Store(done)
			polls = 0
		case polls == pollsPerYield:
			idleSince = time.Now()
		case polls%pollsPerYield == 0:
			if time.Since(idleSince) > idleTime {
				return
			}
			runtime.Gosched()
		}
	}
}

// Sums returns n zeros that share no cache line with anything else, for one half to add to.
func Sums(n int) []float64 { return make([]float64, n+16)[8 : 8+n] }
