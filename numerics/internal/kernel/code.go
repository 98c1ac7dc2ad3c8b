// Package kernel holds the inner loops of propagation: Fourier passes, phases and small
// matrix products. Each has a plain Go twin, which is the reference for the generated
// assembly and runs on other processors. docs/kernels.md describes the layouts.
package kernel

//go:generate go run -C gen . -target avx2
//go:generate go run -C gen . -target avx512
//go:generate go run -C gen . -target neon

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"sync"
)

// code is the kernels of one instruction set. The plain one has no functions, since the
// twins take slices. The generator, in gen, says what each function does.
type code struct {
	name  string
	width int   // numbers in a register
	lanes []int // how many of them a transform can use, most first

	split, join    [longRadix + 1]func(x, twiddles *complex128, span, blocks int) // by radix
	finish, filter [9]func(x, twiddles, table, prefetch *complex128, squares int) // by lanes, or 0 with a leaf
	ring, ringBack [9]func(dst, x, table, phases *complex128)                     // by radix

	kick      [modes]func(x, psi *complex128, dipole, angle, size *float64, theta float64, rows int) float64
	ramp      [modes]func(x, psi *complex128, dipole *float64, fixed *complex128, theta, turn float64, rows int) float64
	phases    func(dst *complex128, angle, size *float64, rows int)
	spread    func(dst, base, dipole, theta *float64, rows, count int)
	crossSums func(dst, dipole *float64, x, y *complex128, rows, count int)

	product     [4]func(dst, m, x *complex128, offsets *int, columns, tiles int) // by the rows of a tile
	advance     [4]func(dst, m, x *complex128, offsets *int, columns, tiles int, phases *complex128, angle, size *float64, count int)
	retreat     [4]func(dst, m, x *complex128, offsets *int, columns, tiles int, phases, unkicked *complex128, count int)
	realProduct func(dst, m, x *complex128, offsets *int, columns, tiles int)

	overlap     func(w *float64, x, y *complex128, rows int) float64
	addWeighted func(dst *complex128, c float64, w *float64, x *complex128, rows int)
	recur       func(dst, image, diagonal, now, before, base *complex128, b, c float64, rows int)

	sparse [4]func(dst, x, values *complex128, offsets, counts *int, rows, stride int)
	mirror [2]func(dst, x, across *complex128, squares, stride int)
	blend  [2]func(dst, factor, x *complex128, c float64, y *complex128, rows int)

	laneOverlaps func(dst *float64, x, y *complex128, rows int)
	addLanes     func(dst *complex128, c *float64, x *complex128, rows int)

	wavesCode
	planeCode
	abreastCode
}

var plain = &code{name: "go", width: 1, lanes: []int{1}}

const environmentVariable = "HGC_KERNELS"

// chosen returns the instruction sets in use, widest first.
var chosen = sync.OnceValues(func() ([]*code, error) { return choose(supported(), os.Getenv(environmentVariable)) })

// choose picks among the sets that the processor has. It always returns some, and an
// error if they are not what was asked for or expected.
func choose(sets []*code, asked string) ([]*code, error) {
	var err error
	if i := slices.IndexFunc(sets, func(c *code) bool { return c.name == asked }); i >= 0 {
		sets = sets[i:]
	} else if asked == plain.name {
		sets = nil
	} else if asked != "" {
		names := ""
		for _, c := range sets {
			names += c.name + ", "
		}
		err = fmt.Errorf("%s=%q is ignored, since this processor runs only: %s%s", environmentVariable, asked, names, plain.name)
	}
	var sound []*code
	var faulty []string
	for _, c := range sets {
		if passesSelfCheck(c) {
			sound = append(sound, c)
		} else {
			faulty = append(faulty, c.name)
		}
	}
	if len(sound) == 0 {
		sound = []*code{plain}
	}
	if len(faulty) > 0 {
		err = errors.Join(err, fmt.Errorf("the %s kernels gave wrong answers in their self-check, so only the %s kernels are used; "+
			"results are right but may come more slowly; please report this, with the name of your processor", strings.Join(faulty, " and "), sound[0].name))
	}
	return sound, err
}

// Chosen names the widest instruction set in use: avx512, avx2, neon or go. The error is a
// warning for the user: HGC_KERNELS could not be followed, or a set was found faulty.
func Chosen() (string, error) {
	sets, err := chosen()
	return sets[0].name, err
}

// setsFor returns the instruction sets for a task, widest first. The widest is left out
// unless filled reports that the task fills registers of its width.
func setsFor(filled func(width int) bool) []*code {
	sets, _ := chosen()
	if len(sets) > 1 && !filled(sets[0].width) {
		return sets[1:]
	}
	return sets
}
