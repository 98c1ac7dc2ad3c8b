// Package ramp moves a number of the problem from one value to another in equal
// stages, one at each convergence.
//
//	script "ramp" {
//	  name   = "centre"  # the number's --set name; required
//	  from   = 2.6       # the first value; by default the problem's own
//	  to     = 3         # the last value; required
//	  stages = 5         # how many values, with the first and the last
//	  every  = 0         # if not 0, also move on after so many iterations at one value
//	}
package ramp

import (
	"math"

	"hgc/runtime/hook"
)

// Start checks the arguments and goes to the first value.
func Start(r *hook.Run) {
	name := r.Text("name", "")
	if name == "" || math.IsNaN(r.Arg("to", math.NaN())) {
		panic(`say what to move and where, as in script "ramp" { name = "centre"; to = 3 }`)
	}
	if stages := r.Arg("stages", 5); stages < 2 || stages != math.Floor(stages) {
		panic("stages must be a whole number, 2 or more")
	}
	from := r.Arg("from", r.Get(name))
	r.Remember("from", from)
	if from != r.Get(name) {
		r.Set(name, from)
	}
}

// Step moves on if this value has had its share of iterations.
func Step(r *hook.Run) {
	every := r.Arg("every", 0)
	if every > 0 && float64(r.Iteration)-r.Recall("moved at", 0) >= every {
		advance(r)
	}
}

// Converged moves on. After the last stage it changes nothing, and so the run ends.
func Converged(r *hook.Run) { advance(r) }

func advance(r *hook.Run) {
	move, moves := r.Recall("moves", 0)+1, r.Arg("stages", 5)-1
	if move > moves {
		return
	}
	// Counted back from the end, so that the last value is exact.
	from, to := r.Recall("from", 0), r.Arg("to", 0)
	r.Set(r.Text("name", ""), to-(to-from)*(moves-move)/moves)
	r.Remember("moves", move)
	r.Remember("moved at", float64(r.Iteration))
}
