package corpus

import (
	"fmt"
	"math"

	"hgc/runtime/hook"
)

type point struct{ x, y float64 }

type stage struct {
	point
	Γ     float64
	marks [2]int
	tags  []string
}

func (p point) norm() float64   { return math.Hypot(p.x, p.y) }
func (p *point) move(d float64) { p.x += d }

type node struct {
	value    int
	next     *node
	children []node
	sides    [2]*node
	named    map[string]*node
}

func (n *node) sum() (s int) {
	for ; n != nil; n = n.next {
		s += n.value + n.sides[1].sum() + n.named["a"].sum()
		for _, c := range n.children {
			s += c.sum()
		}
	}
	return s
}

func leaf(v int) node { return node{value: v, children: []node{{value: 100}}} }

func Start(r *hook.Run) {
	a := stage{point: point{3, 4}, Γ: 0.5, tags: []string{"t"}}
	b := a
	b.move(1)
	b.marks[1]++
	b.tags[0] = "shared"
	norm, move := a.norm, (*point).move
	move(&a.point, 10)
	fmt.Println(a, b, norm(), a.norm(), a.Γ, a.point == b.point, a.marks != b.marks)

	array := [3]int{1, 2, 3}
	for i, v := range array {
		array[2] = 10
		fmt.Print(i, v, " ")
	}
	view := array[:2]
	view = append(view, 7)
	fresh := append(view[:1:1], 8)
	fmt.Println(array, view, fresh, cap(view), [2]int(view))
	fmt.Println(copy(view, view[1:]), view)
	var none []int
	fmt.Println(none == nil, none[:0] == nil, append(none, none...) == nil, []int{} == nil, []string{2: "c"})
	i := 0
	i, view[i] = 1, 99
	grid := make([][2]float64, 2)
	grid[uint8(i)][i] = 1
	fmt.Println(view, grid)

	counts := map[point]int{{1, 2}: 1}
	counts[point{1, 2}]++
	counts[point{0, 5}] += 3
	n, ok := counts[point{}]
	fmt.Println(counts, n, ok)
	for key := range counts {
		delete(counts, key)
	}
	lists := map[string][]int{}
	lists["a"] = append(lists["a"], len(counts))
	fmt.Println(lists)

	list := &node{value: 1, named: map[string]*node{"a": {value: 1000}}}
	for v := range 3 {
		list = &node{value: v, next: list, children: append(leaf(0).children, leaf(10))}
	}
	list.sides[1] = &node{value: 7}
	fmt.Println(list.sum(), leaf(2))

	text := "γ = 1\xff"
	for at, c := range text {
		fmt.Print(at, c, " ")
	}
	fmt.Println(text[0], text[3:5], []rune(text), string(append([]byte("é"), "x"...)), text < "δ", string(rune(955)))

	r.Logf("%+v %v", r.Terms, r.History[1:])
	last := r.History[len(r.History)-1]
	r.Logf("%d %g %v", last.Iteration, last.Terms.Max, last.Terms == hook.Terms{Max: 2})
}
