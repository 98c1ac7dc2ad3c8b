// Package hook is what a script sees of a run of hgc.
//
// A script is one Go file that defines any of four functions:
//
//	func Start(r *hook.Run)     // the guess has been scored
//	func Step(r *hook.Run)      // an iteration was accepted
//	func Reject(r *hook.Run)    // a relaxation trial failed, and K has been halved
//	func Converged(r *hook.Run) // the tolerance is met; a change to the problem makes the run go on
//
// No method of Run returns an error. One that cannot do what it is asked ends the
// run with a message, and the last accepted field is kept.
package hook

// Terms are the parts of J, each summed over its blocks.
type Terms struct {
	Max   float64 // emission
	Penal float64 // field
	Forb  float64 // forbidden
	Bound float64 // boundary
	Final float64 // final
	Track float64 // track
}

// A Record is one row of history.csv.
type Record struct {
	Iteration   int // 0 is the guess
	Evaluations int
	J           float64
	Terms       Terms
	Change      float64
	K           float64 // 0 unless the method is relaxation
}

// A Run is an optimization between two trials. Its fields are there to be read:
// writing to one changes nothing in the run. Set and SetGamma bring them up to date.
type Run struct {
	Iteration   int // accepted so far
	Evaluations int // forward propagations so far
	J           float64
	Terms       Terms
	Change      float64  // of the field in the last iteration, relative to its size
	Norm        float64  // ⟨ψ|ψ⟩ at T
	PeakField   float64  // the largest |ε(t)|
	History     []Record // oldest first
	// Quantities holds what each block measures, by its path, such as "final.rest".
	Quantities map[string]float64

	host Host
}

// K returns the mixing parameter of method = relaxation.
func (r *Run) K() float64 { return must(r.host.K()) }

// SetK sets the mixing parameter of method = relaxation, which must lie in (0, 1].
func (r *Run) SetK(k float64) { check(r.host.SetK(k)) }

// Gamma returns γ of the problem's one forbidden block.
func (r *Run) Gamma() float64 { return must(r.host.Gamma()) }

// SetGamma sets γ of the problem's one forbidden block, which must not be negative.
func (r *Run) SetGamma(g float64) { check(r.host.SetGamma(g)) }

// Get returns a number of the problem by its --set name, such as "T" or
// "forbidden.hot.gamma"; a term of J, such as "J_max"; a block's quantity, such as
// "final.rest"; or the price of its bound, "final.rest.price", which is NaN while a bound is missed.
func (r *Run) Get(name string) float64 { return must(r.host.Get(name)) }

// Set changes a number of the problem by its --set name, and with it all that
// depends on it. What would change the grid or T is refused.
func (r *Run) Set(name string, value float64) { check(r.host.Set(name, value)) }

// Expect returns ⟨O⟩(t) under the current field, at evenly spaced times from 0 to T
// inclusive. O is an operator expression such as "1 - inside(X)", or the name of a
// block's operator such as "forbidden.operator". Each call costs a propagation.
func (r *Run) Expect(expression string) []float64 { return must(r.host.Expect(expression)) }

// Arg returns a number that the script block sets, or fallback if it does not.
func (r *Run) Arg(name string, fallback float64) float64 {
	value, ok, err := r.host.Arg(name)
	check(err)
	if !ok {
		return fallback
	}
	return value
}

// Text returns a string that the script block sets, or fallback if it does not.
func (r *Run) Text(name, fallback string) string {
	value, ok, err := r.host.Text(name)
	check(err)
	if !ok {
		return fallback
	}
	return value
}

// Remember keeps a number for later calls. Unlike a package variable it survives
// hgc resume. Each script has keys of its own.
func (r *Run) Remember(key string, value float64) { check(r.host.Remember(key, value)) }

// Recall returns the number last remembered under key, or fallback if there is none.
func (r *Run) Recall(key string, fallback float64) float64 {
	if value, ok := r.host.Recall(key); ok {
		return value
	}
	return fallback
}

// Logf writes a line among the run's progress, formatted as by fmt.Printf.
func (r *Run) Logf(format string, args ...any) { r.host.Logf(format, args...) }

// Stop ends the run, with the status "stopped", once the function has returned.
func (r *Run) Stop(reason string) { r.host.Stop(reason) }
