package script

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// operatorScript applies every operator and conversion to the edge values of every basic type.
func operatorScript() string {
	const (
		equality = "== != "
		ordered  = equality + "< <= > >= + "
		integer  = ordered + "- * / % & | ^ &^ << >>"
	)
	type kind struct{ name, values, binary, unary, conversions string }
	kinds := []kind{
		{"bool", "false, true", equality + "&& ||", "!", ""},
		{"string", `"", "a", "ab", "γ"`, ordered, "", "[]byte []rune"},
	}
	numbers := "int8 uint8 int16 uint32 int uint64 float32 float64"
	for _, bits := range []string{"", "8", "16", "32", "64"} {
		kinds = append(kinds,
			kind{"int" + bits, fmt.Sprintf("math.MinInt%s, -7, -1, 0, 1, 3, 65, math.MaxInt%[1]s", bits), integer, "- + ^", numbers},
			kind{"uint" + bits, fmt.Sprintf("0, 1, 3, 65, math.MaxUint%s", bits), integer, "- + ^", numbers})
	}
	for _, bits := range []int{32, 64} {
		float := fmt.Sprint("float", bits)
		values := fmt.Sprintf("0, -0.1, 3, 1e30, 1e-40, %s(math.NaN()), %[1]s(math.Inf(-1)), %[1]s(math.Copysign(0, -1))", float)
		kinds = append(kinds, kind{float, values, ordered + "- * /", "- +", "float32 float64"},
			kind{fmt.Sprint("complex", 2*bits), "0, 1i, 0.5 - 3i, -7", equality + "+ - * /", "- +", "complex64 complex128"})
	}
	var text strings.Builder
	text.WriteString("package corpus\nimport (\"fmt\"; \"math\"; \"hgc/runtime/hook\")\nfunc Start(r *hook.Run) {\n")
	for _, k := range kinds {
		fmt.Fprintf(&text, "func(values ...%s) {\nfor _, x := range values {\n", k.name)
		for op := range strings.FieldsSeq(k.unary + " " + k.conversions) {
			fmt.Fprintf(&text, "fmt.Println(%q, x, %s(x))\n", k.name+" "+op, op)
		}
		text.WriteString("for _, y := range values {\n")
		for op := range strings.FieldsSeq(k.binary) {
			condition := "true"
			if k.binary == integer && (op == "/" || op == "%") {
				condition = "y != 0"
			} else if op == "<<" || op == ">>" {
				condition = "y >= 0"
			}
			fmt.Fprintf(&text, "if %s { fmt.Println(%q, x, y, x %s y) }\n", condition, k.name+" "+op, op)
		}
		fmt.Fprintf(&text, "}}}(%s)\n", k.values)
	}
	return text.String() + "}\n"
}

// grammar gives the choices for each $symbol, the first of which ends the recursion.
// No expression has an effect, since Go leaves the order of those open.
var grammar = map[byte][]string{
	'I': {"a", "b", "s[$X]", "v.n", "p.n", "v.r[$X]", "m[$X]", "len(s)", "($I + $I)", "($I * $I - 3)", "($I / ($I | 1))", "($I << $X)",
		"min($I, $I)", "int(int8($I))", "twice($I)", "v.sum()", "any(*p).(box).n"},
	'X': {"1", "($I & 3)", "int(uint8($I) % 4)"},
	'F': {"x", "v.f", "p.f", "float64($I % 9)", "($F - $F)", "float64($F * 0.3)", "max($F, $F)", "(-$F)", "1/2*x"},
	'B': {"a < b", "$I == $I", "$F >= $F", "!($B)", "($B && $B)", "($B || $B)", "v == *p", "p == &v"},
	'L': {"a", "b", "v.n", "p.n", "s[$X]", "v.r[$X]", "p.r[$X]", "m[$X]"},
	'S': {"$L++", "$L = $I", "$L -= $I", "a, b = $I, $I", "$L, $L = b, a", "x = $F", "p.f += $F", "v, w = w, v", "p = &w", "p = &v", "*p = w",
		"p.add($I)", "a, b = swap($I, $I)", "s = append(s[1:], $I)", "s = v.r[:]", "s = []int{a, b, 3, 4}", "delete(m, $X)", "v = box{n: w.r[1], r: v.r, f: $F}",
		"if $B {\n$S\n$S\n}", "if $B {\n$S\n} else if a := $I; a > b {\n$S\n} else {\n$S\n}",
		"for a := range 3 {\n$S\nif $B { continue }\n$S\nif a > b { break }\n$S\n}",
		"for _, b := range v.r {\n$S\na += b\n}", "for i := 0; i < 2; i++ {\nlater = append(later, func() int { return i + $I })\n$S\n}",
		"switch {\ndefault:\n$S\ncase $B, $B:\n$S\nfallthrough\ncase $B:\n$S\n}", "switch $I % 3 {\ncase a, b + 1:\n$S\ncase 0:\n$S\n}",
		"func() {\ndefer p.add($I)\n$S\nif $B { return }\n$S\n}()", "{\nn := func() (a int) {\ndefer func() { a += b }()\n$S\nreturn $I\n}()\nb = n\n}"},
}

const randomFrame = `package corpus

import ("fmt"; "hgc/runtime/hook")

type box struct { n int; f float64; r [4]int }

func (b box) sum() int { return b.n + b.r[0] }
func (b *box) add(n int) { b.n += n }
func twice(n int) (t int) { for range 2 { t += n }; return }
func swap(m, n int) (x, y int) { x, y = m, n; return y, x }

func Start(r *hook.Run) {
%s}
`

// randomScript returns a valid script that ends, and prints all its variables often.
func randomScript(seed uint64) string {
	random := rand.New(rand.NewPCG(seed, 0))
	var text strings.Builder
	var expand func(pattern string, depth int)
	expand = func(pattern string, depth int) {
		for i := 0; i < len(pattern); i++ {
			if pattern[i] != '$' {
				text.WriteByte(pattern[i])
				continue
			}
			i++
			choices := grammar[pattern[i]]
			if depth <= 0 {
				choices = choices[:1]
			}
			expand(choices[random.IntN(len(choices))], depth-1)
		}
	}
	for range 5 {
		expand("func(a, b int, x float64) {\nvar later []func() int\nv, w := box{n: 5}, box{2, 0.5, [4]int{1, 2, 3, 4}}\n"+
			"p, s, m := &w, []int{4, 3, 2, 1}, map[int]int{}\n"+
			strings.Repeat("$S\n$S\nfmt.Println(a, b, x, v, w, *p, s, m)\n", 4)+
			"for _, f := range later { fmt.Println(f()) }\n}(3, -8, 1.5)\n", 4)
	}
	return fmt.Sprintf(randomFrame, &text)
}
