//go:build linux

package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
)

// A row is one piece of work, whose time over its yardstick's should not pass a target.
type row struct {
	name, work string
	target     float64 // or 0
	measure    func(*bench) (comparison, error)
}

// A comparison is the cost of the work, and the seconds of its yardstick.
type comparison struct {
	cost
	yardstick float64
	fellShort bool // of the result that the row asks for
	note      string
}

func allRows() ([]row, error) {
	evaluations, err := evaluationRows()
	return slices.Concat([]row{
		{"ionization", "`hgc eval ionization --no-verify`, over one propagation in C", 0.7, overAtom("--no-verify")},
		{"ionization-verified", "The same with verification", 1.5, overAtom()},
		{"argon", "`hgc eval argon`, over commit " + release, 0.25, argon},
		{"two-colour", "`hgc solve argon-two-colour --refine`, over the same propagation in C", 60, twoColour},
		{"solve-harmonic", "`hgc solve harmonic` to the J that " + release + " ends with, over its time", 0.5, toReleasedJ("harmonic")},
		{"solve-coulomb-open", "The same for `coulomb-open`, with 300 evaluations", 0.5, toReleasedJ("coulomb-open", "solve.evaluations=300")},
		{"long-coulomb-open", "The same for `coulomb-open`, to its end", 0.5, toReleasedJ("coulomb-open")},
	}, evaluations, []row{
		{"tenfold-line", "J and gradient with 5,120 points, over 512", 15,
			tenfold("coulomb-open", 5000, "grid.points=5120", "grid.from=-1600", "grid.to=1600")},
		{"tenfold-radius", "The same with 3,000 radial points, over 300", 15,
			tenfold("ionization", 1000, "sphere.points=3000", "sphere.radius=1100", "absorber.potential=-0.5i*(R/1100)^8")},
		{"tenfold-waves", "The same with 480 partial waves, over 48", 15, tenfold("ionization", 1000, "sphere.l_max=479")},
		{"cores-harmonic", "`hgc solve harmonic` for 30 iterations on two cores, over one", 1 / 1.6, twoCores("harmonic", 30)},
		{"cores-hydrogen", "The same for 10 iterations of `hydrogen`", 1 / 1.6, twoCores("hydrogen", 10)},
	}), err
}

// overAtom compares an evaluation of `ionization` with one propagation by the usual scheme.
func overAtom(flags ...string) func(*bench) (comparison, error) {
	return func(b *bench) (comparison, error) {
		c, _, err := b.overAtom(b.command("eval", examplePath("ionization")).with(flags...))
		return c, err
	}
}

func (b *bench) overAtom(j job) (comparison, outcome, error) {
	yardstick, err := b.atomSeconds()
	if err != nil {
		return comparison{}, outcome{}, err
	}
	runs, err := b.fastest(j)
	if err != nil {
		return comparison{}, outcome{}, err
	}
	return comparison{cost: runs[0].cost, yardstick: yardstick, note: runs[0].Verification.Verdict}, runs[0], nil
}

func twoColour(b *bench) (comparison, error) {
	const leastYield = 8.0e-6
	c, o, err := b.overAtom(b.command("solve", "cmd/internal/perftable/testdata/argon-two-colour.hgc", "--refine"))
	c.fellShort, c.note = o.Terms.Max < leastYield || c.note != "verified", fmt.Sprintf("%s, J_max = %.3g", c.note, o.Terms.Max)
	return c, err
}

// asReleased returns a command of the release on its own example.
func (b *bench) asReleased(command, example string) job {
	return job{b.released, 1, []string{command, filepath.Join(b.dir, "source", examplePath(example))}}
}

func argon(b *bench) (comparison, error) {
	old := b.asReleased("eval", "argon")
	runs, err := b.fastest(old, b.command(old.args...))
	if err != nil {
		return comparison{}, err
	}
	return comparison{cost: runs[1].cost, yardstick: runs[0].seconds, note: runs[1].Verification.Verdict}, nil
}

// stopAt is a script that ends a search at some J.
const stopAt = `package stop

import "hgc/runtime/hook"

func Step(r *hook.Run) {
	if r.J >= %v {
		r.Stop("the J of the release is reached")
	}
}
`

// toReleasedJ solves an example until J is that of the release, but for the accuracy of both.
func toReleasedJ(example string, settings ...string) func(*bench) (comparison, error) {
	return func(b *bench) (comparison, error) {
		const accuracy = 2e-5
		j := b.asReleased("solve", example)
		old, err := b.run(j.set(settings...))
		if err != nil {
			return comparison{}, err
		}
		goal, script := old.J*(1-accuracy), filepath.Join(b.dir, "stop.go")
		if err := os.WriteFile(script, fmt.Appendf(nil, stopAt, goal), 0o600); err != nil {
			return comparison{}, err
		}
		o, err := b.run(b.command(j.args...).with("--script", script).set(fmt.Sprint("solve.iterations=", 2*old.Evaluations)))
		note := fmt.Sprintf("J = %.6g in %d evaluations, beside %.6g in %d", o.J, o.Evaluations, old.J, old.Evaluations)
		return comparison{o.cost, old.seconds, o.J < goal*(1-accuracy), note}, err
	}
}

func twoCores(example string, iterations int) func(*bench) (comparison, error) {
	return func(b *bench) (comparison, error) {
		one := b.command("solve", examplePath(example)).set(fmt.Sprint("solve.iterations=", iterations))
		runs, err := b.fastest(one, job{one.program, 2, one.args})
		if err != nil {
			return comparison{}, err
		}
		return comparison{cost: runs[1].cost, yardstick: runs[0].seconds, note: fmt.Sprintf("%.2f times as fast", runs[0].seconds/runs[1].seconds)}, nil
	}
}
