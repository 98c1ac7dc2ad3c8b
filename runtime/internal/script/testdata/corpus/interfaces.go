package corpus

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"strconv"

	"hgc/runtime/hook"
)

type schedule interface{ at(int) float64 }

type constant float64
type geometric struct{ first, ratio float64 }
type scaled struct {
	schedule
	by float64
}
type formula func(int) float64

func (c constant) at(int) float64     { return float64(c) }
func (g *geometric) at(n int) float64 { return g.first * math.Pow(g.ratio, float64(n)) }
func (f formula) at(n int) float64    { return f(n) }

type tooLarge struct{ by float64 }

func (e tooLarge) Error() string { return fmt.Sprintf("too large by %.1f", e.by) }

var errEmpty = errors.New("empty")

func kind(x any) string {
	switch v := x.(type) {
	case nil:
		return "nil"
	case int, float64:
		return fmt.Sprint("number ", v)
	case constant:
		return "constant"
	case schedule:
		return fmt.Sprint("schedule ", v.at(1))
	case error:
		return v.Error()
	}
	return "other"
}

type stack[T any] struct{ items []T }

func (s *stack[T]) push(v T) { s.items = append(s.items, v) }

func mapped[T, U any](xs []T, f func(T) U) (out []U) {
	for _, x := range xs {
		out = append(out, f(x))
	}
	return
}

func Start(r *hook.Run) {
	g := &geometric{1, 3}
	for _, x := range []any{nil, 1, 2.5, constant(1), g, *g, scaled{g, 2}, formula(g.at), tooLarge{2}, "s"} {
		_, ok := x.(schedule)
		fmt.Println(kind(x), ok)
	}
	var p *geometric
	var s schedule = p
	fmt.Println(s == nil, any(1) == any(1), any(1.0) == any(constant(1)), map[any]int{1: 1, "a": 2}["a"])
	err := fmt.Errorf("stage %d: %w", 2, errEmpty)
	fmt.Println(err, errors.Is(err, errEmpty), errors.Unwrap(err) == errEmpty, errors.Is(err, errors.New("empty")))
	var st stack[complex128]
	st.push(2i)
	st.push(cmplx.Sqrt(-9))
	fmt.Println(st, mapped(st.items, cmplx.Abs), mapped([]int{1, 2}, strconv.Itoa))
}
