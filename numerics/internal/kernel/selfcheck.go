package kernel

import (
	"math"
	"slices"
)

// passesSelfCheck reports whether every kernel of an instruction set agrees with its twin, on a
// few small cases that between them reach all the kernels.
func passesSelfCheck(c *code) bool {
	return !slices.ContainsFunc(trials(c), func(try func(*code) []complex128) bool { return !agree(try(c), try(plain)) })
}

// trials returns the self-check of a set. It runs at every start, so each case is as small
// as it can be and still fill the lanes. BenchmarkSelfCheck times it.
func trials(c *code) (all []func(*code) []complex128) {
	add := func(try func(*code) []complex128) { all = append(all, try) }
	w := c.width
	for _, radix := range []int{2, 3, 4, 5, 6, 8} {
		add(func(c *code) []complex128 { return tryPasses(c, radix, w) })
	}
	// A transform that ends in a leaf, and one for each number of lanes. The second has any long pass.
	rows := 6
	if c.split[longRadix] != nil {
		rows = longRadix
	}
	for _, n := range []int{w * w, rows * w, 5 * c.lanes[1], 5 * c.lanes[2]} {
		add(func(c *code) []complex128 { return tryFourier(c.fourier(n)) })
	}
	for rows := 1; rows <= 3; rows++ {
		add(func(c *code) []complex128 { return tryChain(c.space(rows*w), 2) })
	}
	add(func(c *code) []complex128 { return tryProducts(c.space(realHeight*w), 2) })
	// One panel, and two at once.
	add(func(c *code) []complex128 { return trySquare(c.square(w)) })
	add(func(c *code) []complex128 { return trySquare(c.square(w + 1)) })
	add(func(c *code) []complex128 { return tryLanes(c.laneSpace(2)) })
	// Odd numbers of rows reach both the unrolled loops and their ends: here 7 on a line, and 5 off it.
	add(func(c *code) []complex128 { return tryKicks(c.space(12 * w)) })
	add(func(c *code) []complex128 { return tryLines(c.space(w)) })
	add(func(c *code) []complex128 { return tryWaves(c.waves(2 * w)) })
	// The taller tiles.
	add(func(c *code) []complex128 { return tryWaveMatrix(c.waves(2*w + 1)) })
	add(func(c *code) []complex128 { return tryWaveMatrix(c.waves(4*w + 1)) })
	for _, radix := range ringRadices {
		add(func(c *code) []complex128 { return tryRing(c, radix, w) })
	}
	for n := 2; n <= MostAbreast; n++ {
		add(func(c *code) []complex128 { return tryAbreast(c.abreast(n)) })
	}
	return all
}

// agree reports whether two results differ by round-off only.
func agree(got, want []complex128) bool {
	size := 1.0
	for _, v := range Floats(want) {
		if math.Abs(v) > size {
			size = math.Abs(v)
		}
	}
	return slices.EqualFunc(Floats(got), Floats(want), func(a, b float64) bool { return math.Abs(a-b) <= 1e-13*size })
}
