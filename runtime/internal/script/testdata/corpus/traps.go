package corpus

import (
	"fmt"
	"math"

	"hgc/runtime/hook"
)

// Each of these is miscomputed or rejected by yaegi when it is given the text itself.

func sum() (s int) {
	for _, v := range []int{1, 2} {
		s += v
	}
	return
}

func swapped() (x, y int) {
	x, y = 1, 2
	return y, x
}

func square(x int) int { return x * x }

func classify(x, a int) string {
	switch {
	default:
		return "other"
	case x < 0, x > 3:
		return "outside"
	case x == 1:
		return "one"
	case x >= 1:
		switch x {
		case a + 1, a + 2:
			return "near"
		}
	}
	return "far"
}

func deferred() {
	x := 1
	defer fmt.Println("deferred", x)
	x = 2
	fmt.Println("body", x)
}

func Start(r *hook.Run) {
	for range 3 {
		fmt.Println(sum())
	}
	fmt.Println(swapped())
	a, b := 2, 3
	a, b = square(b), square(a)
	x := 3.0
	fmt.Println(a, b, 1/2*x, 1i*math.Pi/2)
	for i := -1; i < 6; i++ {
		fmt.Println(classify(i, 1), classify(i, 0))
	}
	var later []func() int
	for i := 0; i < 3; i++ {
		later = append(later, func() int { i += 10; return i })
	}
	for i, v := range []int{5, 6} {
		later = append(later, func() int { return i * v })
	}
	for i := range uint8(2) {
		later = append(later, func() int { return int(i) })
	}
	for _, f := range later {
		fmt.Println(f(), f())
	}
	deferred()
	zero := 0.0
	fmt.Println(min(a, b), max(x, 1, 7.5), min("b", fmt.Sprint("a")), min(x, math.NaN()), max(math.NaN(), x), min(zero, -zero), max(-zero, zero))
	fmt.Println(int(x/2), int(-x/2), uint8(x*40), int64(float32(x*1e15)), -7/a, -7%b)
	s, m := []int{1, 2}, map[int]int{1: 2}
	clear(s)
	clear(m)
	fmt.Println(s, m)
}
