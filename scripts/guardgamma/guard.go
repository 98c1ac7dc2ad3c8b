// Package guardgamma raises γ whenever the population of the forbidden region
// passes a bound at some time of the pulse.
//
//	script "guard-gamma" {
//	  bound  = 0.01  # the largest population to put up with
//	  factor = 2     # what γ is multiplied by
//	  until  = 100   # the largest γ
//	  wait   = 3     # iterations that the field gets to answer a rise
//	}
package guardgamma

import (
	"slices"

	"hgc/runtime/hook"
)

// Start refuses a schedule that could never raise γ.
func Start(r *hook.Run) {
	if r.Arg("factor", 2) <= 1 {
		panic("factor must be more than 1")
	}
	if r.Gamma() == 0 {
		panic("no factor can raise gamma = 0; give the forbidden block a small gamma to start from")
	}
}

// Step looks at the population, unless γ has only just been raised or can rise no more.
func Step(r *hook.Run) {
	if float64(r.Iteration) >= r.Recall("next look", 0) && r.Gamma() < r.Arg("until", 100) {
		guard(r)
	}
}

// Converged keeps the run going while the bound is passed and γ can still rise.
func Converged(r *hook.Run) { guard(r) }

func guard(r *hook.Run) {
	peak := slices.Max(r.Expect("forbidden.operator"))
	switch gamma, until := r.Gamma(), r.Arg("until", 100); {
	case peak <= r.Arg("bound", 0.01):
	case gamma >= until:
		r.Logf("the forbidden population still reaches %.3g, but gamma is at its limit", peak)
	default:
		r.Logf("the forbidden population reaches %.3g", peak)
		r.SetGamma(min(until, gamma*r.Arg("factor", 2)))
		r.Remember("next look", float64(r.Iteration)+r.Arg("wait", 3))
	}
}
