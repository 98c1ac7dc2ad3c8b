package lang_test

import (
	"fmt"
	"strings"
	"testing"
)

// numbered repeats a format, which gets a count from 1 and the count before it.
func numbered(n int, format string) string {
	var b strings.Builder
	for i := 1; i <= n; i++ {
		fmt.Fprintf(&b, format, i, i-1)
	}
	return b.String()
}

func alone(text string) folder { return folder{mainFile: text} }

func chainOfFiles(n int) folder {
	f := alone(`use "0.hgc"`)
	for i := range n {
		f[fmt.Sprint(i, ".hgc")] = fmt.Sprintf(`use "%d.hgc"`, i+1)
	}
	return f
}

// extremes are inputs at or past a limit, with a part of the error, or "" if they are sound.
// The slow ones fill the largest file, and run only as benchmarks.
var extremes = []struct {
	name, want string
	slow       bool
	files      func() folder
}{
	{"large file", "limit of 2 MB", false, func() folder { return alone(strings.Repeat("# comment\n", 300_000)) }},
	{"large together", "limit of 2 MB", false, func() folder {
		half := "#" + strings.Repeat("-", 1_100_000)
		return folder{mainFile: `use "a"; use "b"`, "a": half, "b": half}
	}},
	{"many together", "limit of 300000", false, func() folder {
		half := strings.Repeat("#\n", 80_000)
		return folder{mainFile: `use "a"; use "b"`, "a": half, "b": half}
	}},
	{"parentheses", "limit of 200", false, func() folder { return alone("T = " + strings.Repeat("(", 1_000_000)) }},
	{"calls", "limit of 200", false, func() folder { return alone("T = " + strings.Repeat("sin(", 10_000)) }},
	{"signs", "limit of 5000", false, func() folder { return alone("T = " + strings.Repeat("-", 100_000) + "1") }},
	{"powers", "limit of 5000", false, func() folder { return alone("T = " + strings.Repeat("2^", 100_000) + "1") }},
	{"calls in a row", "limit of 5000", false, func() folder { return alone("T = f" + strings.Repeat("(1)", 100_000)) }},
	{"name", "limit of 400", false, func() folder { return alone("T = " + strings.Repeat("a", 100_000)) }},
	{"statements", "limit of 20000", false, func() folder { return alone(strings.Repeat("a=1;", 30_000)) }},
	{"parameters", "limit of 100", false, func() folder { return alone(complete("f(a" + numbered(200, ", a%[1]d") + ") = a")) }},
	{"files", "limit of 100 files", false, func() folder { return chainOfFiles(200) }},
	{"errors", "only the first 20 errors", false, func() folder { return alone(numbered(1000, "a%d = unknown%d\n")) }},
	{"chain", "limit of 1000 definitions", false, func() folder { return alone(complete("a0 = 1\nT = a2000\n" + numbered(2000, "a%d = a%d\n"))) }},
	{"deep chain", "20000 operations", false, func() folder {
		return alone(complete("a0 = 1\nT = a6\n" + numbered(6, "a%d = "+strings.Repeat("-", 4000)+"a%d\n")))
	}},
	{"doubling", "", false, func() folder {
		return alone(complete("f0(x) = x\nT = f60(1 fs)\n" + numbered(60, "f%d(x) = f%[2]d(x) + f%[2]d(2*x)\n")))
	}},
	{"deep but sound", "", false, func() folder {
		return alone(complete("T = " + strings.Repeat("(", 200) + "1" + strings.Repeat("+1", 4000) + strings.Repeat(")", 200)))
	}},
	{"matrix", "", true, func() folder { return alone(complete("H0 = " + matrix(300, "-0.123456789012345, "))) }},
	{"dense entries", "limit of 300000", false, func() folder { return alone(complete("H0 = " + matrix(1000, "1,") + " 2")) }},
	{"most entries", "operator is missing", true, func() folder { return alone(complete("H0 = " + matrix(380, "1,") + " 2")) }},
	{"most names", "is not defined", true, func() folder { return alone(numbered(19_000, "a_long_name_of_many_%d = a_long_name_of_few_%d\n")) }},
	{"most blocks", "second", true, func() folder { return alone(numbered(9_000, "field a%[1]d {}\n") + "field a1 {}") }},
	{"empty lines", "not defined", true, func() folder { return alone(strings.Repeat("\n", 2_000_000)) }},
}

func matrix(n int, entry string) string {
	return "[" + strings.Repeat("["+strings.Repeat(entry, n)+"],\n", n) + "]"
}

func checkExtreme(t testing.TB, files folder, want string) {
	t.Helper()
	p, diags := files.lower()
	if want == "" && p == nil || want != "" && (p != nil || !strings.Contains(diags.Error(), want)) {
		t.Fatalf("got %.300v, want %q", diags.Error(), want)
	}
}

func TestLimits(t *testing.T) {
	for _, c := range extremes {
		if !c.slow {
			t.Run(c.name, func(t *testing.T) { checkExtreme(t, c.files(), c.want) })
		}
	}
}

// BenchmarkLimits shows the time to a refusal, or to the program of the largest inputs.
func BenchmarkLimits(b *testing.B) {
	for _, c := range extremes {
		b.Run(c.name, func(b *testing.B) {
			files := c.files()
			for b.Loop() {
				checkExtreme(b, files, c.want)
			}
		})
	}
}
