//go:build linux

package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
)

const yardsticks = "cmd/internal/perftable/yardstick"

// A C file among the yardsticks times the two propagations of one kind of space. Its comments
// name the rows that it adds to the table: an example, the compiler's flags, and, if a field
// was published, that field and the steps that bring the yardstick's error on it under 1e-5.
var yardstickRow = regexp.MustCompile(`(?m)^// row: (\S+) (.*?)(?:; published (\S+) in (\d+) steps)?$`)

var evaluationTargets = map[string]float64{"tls": 0.4, "ladder": 0.4, "hcl": 0.4, "coulomb": 0.3, "harmonic": 0.3}

func evaluationRows() (rows []row, err error) {
	sources, _ := filepath.Glob(yardsticks + "/*.c") // the pattern is valid
	if sources == nil {
		return nil, fmt.Errorf("there is no %s: run this in the repository's top folder", yardsticks)
	}
	for _, source := range sources {
		text, err := os.ReadFile(source)
		if err != nil {
			return nil, err
		}
		for _, m := range yardstickRow.FindAllStringSubmatch(string(text), -1) {
			e := evaluation{source, m[1], m[2], m[3], m[4]}
			work := "J and gradient in a search of `" + e.example + "`, over two propagations in C"
			rows = append(rows, row{"gradient-" + e.example, work, evaluationTargets[e.example], e.measure})
		}
	}
	return rows, nil
}

// An evaluation is a row that a yardstick names.
type evaluation struct{ source, example, flags, field, steps string }

// measure takes the difference between a solve of some iterations and one of none, over that in their
// evaluations. So it includes the optimizer and the checks of the time step. Without a published field
// it starts from the guess, and the yardstick takes hgc's steps.
func (e evaluation) measure(b *bench) (comparison, error) {
	j, start := b.command("solve", examplePath(e.example)), "the guess"
	if published := os.Getenv("HGC_PUBLISHED"); published != "" && e.field != "" {
		if e.example == "harmonic" { // the example has another potential than its paper
			atom, _ := filepath.Abs(filepath.Join(published, "harmonic.atom.csv"))
			j = b.command("solve", "numerics/testdata/harmonic.hgc").set(`atom="` + atom + `"`)
		}
		j, start = j.with("--guess", filepath.Join(published, e.field+".field.csv")), "the published field"
	} else {
		e.steps = ""
	}
	j = j.with("--no-verify").set("solve.method=bfgs", "solve.tolerance=0")
	none := j.set("solve.iterations=0")
	first, err := b.run(none)
	if err != nil {
		return comparison{}, err
	}
	iterations := 20
	if first.seconds > b.timeLimit.Seconds() {
		iterations = 3
	}
	runs, err := b.fastest(none, j.set(fmt.Sprint("solve.iterations=", iterations)))
	if err != nil {
		return comparison{}, err
	}
	o := runs[1]
	c := comparison{cost: o.cost, note: fmt.Sprintf("%d steps, from %s", o.Steps, start)}
	if c.seconds = (o.seconds - runs[0].seconds) / float64(o.Evaluations-runs[0].Evaluations); e.steps == "" {
		e.steps = strconv.Itoa(o.Steps)
	}
	c.yardstick, err = b.yardstick(e.source, append(strings.Fields(e.flags), "-DSTEPS="+e.steps)...)
	return c, err
}

// yardstick builds and runs a C file, and returns the seconds that it prints first.
func (b *bench) yardstick(source string, flags ...string) (seconds float64, err error) {
	code, err := os.ReadFile(source)
	if err != nil {
		return 0, err
	}
	program := filepath.Join(b.dir, "yardstick")
	args := slices.Concat(strings.Fields("-O3 -march=native -ffast-math -fopenmp-simd"), flags, []string{source, "-o", program, "-lm"})
	if strings.Contains(string(code), "<fftw3.h>") {
		args = append(args, "-lfftw3")
	}
	if runtime.GOARCH == "amd64" {
		args = append(args, "-mprefer-vector-width=512")
	}
	if _, _, err := execute(exec.Command("gcc", args...)); err != nil {
		return 0, fmt.Errorf("a yardstick needs gcc, and on a grid FFTW (Debian's libfftw3-dev): %w", err)
	}
	text, _, err := execute(exec.Command(program))
	if err == nil {
		_, err = fmt.Sscan(string(text), &seconds)
	}
	return seconds, err
}
