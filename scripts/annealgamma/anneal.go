// Package annealgamma raises γ by a factor at each convergence, up to a limit.
//
//	script "anneal-gamma" {
//	  factor = 3     # what γ is multiplied by
//	  until  = 0.03  # the last γ
//	  every  = 0     # if not 0, also move on after so many iterations at one γ
//	}
package annealgamma

import "hgc/runtime/hook"

// Start refuses a schedule that could never reach its limit.
func Start(r *hook.Run) {
	if r.Arg("factor", 3) <= 1 {
		panic("factor must be more than 1")
	}
	if r.Gamma() == 0 {
		panic("no factor can raise gamma = 0; give the forbidden block a small gamma to start from")
	}
}

// Step moves on if this γ has had its share of iterations.
func Step(r *hook.Run) {
	every := r.Arg("every", 0)
	if every > 0 && float64(r.Iteration)-r.Recall("raised at", 0) >= every {
		raise(r)
	}
}

// Converged moves on. At the limit it changes nothing, and so the run ends.
func Converged(r *hook.Run) { raise(r) }

func raise(r *hook.Run) {
	gamma, until := r.Gamma(), r.Arg("until", 0.03)
	if gamma < until {
		r.SetGamma(min(until, gamma*r.Arg("factor", 3)))
		r.Remember("raised at", float64(r.Iteration))
	}
}
