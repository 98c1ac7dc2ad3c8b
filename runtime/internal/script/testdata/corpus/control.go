package corpus

import (
	"fmt"
	"iter"

	"hgc/runtime/hook"
)

var (
	late  = early * 2
	early = first()
)

func first() int { return 21 }

func init() { fmt.Println("init", late) }
func init() { fmt.Println("again") }

func doubled() (n int) {
	defer func() { n *= 2 }()
	for i := range 3 {
		defer fmt.Println("loop", i)
	}
	return 4
}

func countdown(n int) iter.Seq[int] {
	return func(yield func(int) bool) {
		defer fmt.Println("countdown done")
		for ; n > 0 && yield(n); n-- {
		}
	}
}

func find() int {
	defer fmt.Println("found")
	for v := range countdown(5) {
		fmt.Println("seen", v)
		if v == 3 {
			return v
		}
	}
	return -1
}

func fibonacci(n int) int {
	if n < 2 {
		return n
	}
	return fibonacci(n-1) + fibonacci(n-2)
}

func depth(n int) int {
	if n == 0 {
		return 0
	}
	return 1 + depth(n-1)
}

func loud(b bool) bool { fmt.Print(b, " "); return b }

func total(scale float64, xs ...float64) (t float64) {
	for _, x := range xs {
		t += scale * x
	}
	return
}

func Start(r *hook.Run) {
outer:
	for i := range 4 {
		for j := range 4 {
			switch {
			case j > i:
				continue outer
			case i == 3:
				break outer
			case j == 1:
				break
			default:
				fmt.Print(i, j, ";")
			}
		}
	}
	n := 0
again:
	switch n++; n {
	case 1:
		fmt.Print("one ")
		fallthrough
	case 2:
		fmt.Print("two ")
		goto again
	}
	switch []int(nil) {
	case nil:
		fmt.Println("nil")
	}
	a, b, c := 1, 2, 3
	for range 4 {
		a, b, c = b, c, a
	}
	fmt.Println(a, b, c, doubled())
	fmt.Println(find(), fibonacci(10), depth(3000))
	fmt.Println(loud(false) && loud(true) || loud(true) && !loud(false))
	fmt.Println(total(2), total(2, 1, 2), total(1, []float64{4, 5}...))
	var even func(int) bool
	even = func(n int) bool { return n == 0 || !even(n-1) }
	fmt.Println(even(7), even == nil)
}
