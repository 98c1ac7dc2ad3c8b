package corpus

import (
	"fmt"
	"strings"

	"hgc/runtime/hook"
)

type level int

func (l level) String() string { return [...]string{"low", "high"}[l] }

type name string

func (n name) GoString() string { return "name of " + string(n) }

type entry struct {
	Level  level
	hidden level
	Rate   float64
	Next   *entry
	Any    any
}

func Start(r *hook.Run) {
	e := entry{1, 1, 0.25, nil, []level{0, 1}}
	for _, x := range []any{
		nil, true, -3, uint8(200), 1e-7, float32(0.1), 2 - 3i, "a\"γ", name("n"), level(1), e, &e,
		[]float64{1.5, 1e21}, []byte("hi"), [2]bool{}, map[string]level{"b": 0, "a": 1}, []any{nil, 1}, []int(nil), (*entry)(nil),
	} {
		fmt.Printf("%v|%+v|%#v|%T|%8v|\n", x, x, x, x, x)
	}
	fmt.Printf("%d %s %q %x %5.2f|%-8.3g|%+e %08.3f %c %U %t %%\n", level(1), level(1), level(0), "hi", 3.14159, 1e-3, 2.0, -1.5, 'γ', 'γ', true)
	fmt.Printf("%*d|%.*f|%[1]d|%.2f %s\n", 5, 42, 2, 3.14159, []float64{1, 2}, []byte("hi"))
	for _, format := range []string{"%d %s\n", "%g\n", "%v %v %v\n", "%!\n", "%[9]d %"} {
		fmt.Printf(format, 1.5, 2)
	}
	fmt.Print(1, 2, "a", 3, name("b"), 4, level(0), level(1), nil, "\n")
	var b strings.Builder
	fmt.Fprintf(&b, "%03d", 7)
	b.WriteRune('é')
	fmt.Println(b.String(), b.Len(), &b)
	r.Logf("%v of %d%%", level(1), 5)
}
