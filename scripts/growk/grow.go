// Package growk lets K grow again after successes. It needs method = relaxation,
// which by itself only ever halves K.
//
//	script "grow-k" {
//	  factor = 1.5  # what K is multiplied by
//	  after  = 2    # successes in a row that earn a rise
//	  until  = 1    # the largest K
//	}
package growk

import "hgc/runtime/hook"

// Start refuses a schedule that could never raise K.
func Start(r *hook.Run) {
	if r.Arg("factor", 1.5) <= 1 {
		panic("factor must be more than 1")
	}
	r.K() // Under another method this ends the run now, before any work is done.
}

// Step counts a success, and raises K when there have been enough.
func Step(r *hook.Run) {
	successes := r.Recall("successes", 0) + 1
	if k, until := r.K(), r.Arg("until", 1); successes >= r.Arg("after", 2) && k < until {
		r.SetK(min(1, until, k*r.Arg("factor", 1.5)))
		successes = 0
	}
	r.Remember("successes", successes)
}

// Reject starts the count again.
func Reject(r *hook.Run) { r.Remember("successes", 0) }
