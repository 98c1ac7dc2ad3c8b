package stdlib

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"strings"
	"testing"
)

func call(t *testing.T, name string, args ...complex128) complex128 {
	t.Helper()
	z, err := Lookup(name).Eval(args)
	if err != nil {
		t.Fatalf("%s%v: %v", name, args, err)
	}
	return z
}

func near(a, b complex128) bool { return a == b || cmplx.Abs(a-b) <= 1e-12*cmplx.Abs(b) }

func TestFunctionsAgreeWithCmplx(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 500 {
		z := complex(2*random.NormFloat64(), 2*random.NormFloat64())
		for name, want := range map[string]func(complex128) complex128{
			"sqrt": cmplx.Sqrt, "exp": cmplx.Exp, "log": cmplx.Log, "conj": cmplx.Conj,
			"sin": cmplx.Sin, "cos": cmplx.Cos, "tan": cmplx.Tan, "asin": cmplx.Asin, "acos": cmplx.Acos, "atan": cmplx.Atan,
			"sinh": cmplx.Sinh, "cosh": cmplx.Cosh, "tanh": cmplx.Tanh, "sech": func(z complex128) complex128 { return 1 / cmplx.Cosh(z) },
		} {
			if got := call(t, name, z); !near(got, want(z)) {
				t.Fatalf("%s%v = %v, want %v", name, z, got, want(z))
			}
			x := complex(random.Float64(), 0)
			if got := call(t, name, x); imag(got) != 0 || !near(got, want(x)) {
				t.Fatalf("%s%v = %v, want %v and exactly real", name, x, got, want(x))
			}
		}
		for _, y := range []complex128{-3, 0.5, 7, 70, 1.9, complex(random.NormFloat64(), random.NormFloat64())} {
			if got := Pow(z, y); !near(got, cmplx.Pow(z, y)) {
				t.Fatalf("%v^%v = %v, want %v", z, y, got, cmplx.Pow(z, y))
			}
		}
	}
}

func TestValues(t *testing.T) {
	// below is a negative real as negation leaves it, with an imaginary part of −0.
	below := func(x float64) complex128 { return complex(x, math.Copysign(0, -1)) }
	tenth, endless := complex128(0.1), complex(inf, 0)
	type args = []complex128
	for _, c := range []struct {
		name string
		args args
		want complex128
	}{
		{"sqrt", args{below(-4)}, 2i},
		{"log", args{below(-1)}, math.Pi * 1i},
		{"log", args{0}, complex(-inf, 0)},
		{"asin", args{below(2)}, complex(math.Pi/2, math.Acosh(2))},
		{"exp", args{1000}, endless},
		{"sech", args{-1e4}, 0},
		{"sech", args{1e4 + 1i}, 0},
		{"tanh", args{-1e4 + 1i}, -1},
		{"tan", args{1 + 1e4i}, 1i},
		{"abs", args{3 - 4i}, 5},
		{"re", args{3 - 4i}, 3},
		{"im", args{3 - 4i}, -4},
		{"erf", args{1}, 0.8427007929497149},
		{"floor", args{-0.5}, -1},
		{"min", args{3, -1, 2}, -1},
		{"max", args{3, -1, 4 + 1e-17i}, 4},
		{"step", args{0}, 1},
		{"step", args{0.3 - 3*tenth}, 1},
		{"step", args{-1e-12}, 0},
		{"rect", args{3 * tenth, 0.1, 0.3}, 1},
		{"rect", args{0.3, 3 * tenth, 1}, 1},
		{"rect", args{0.3 + 1e-10, 0.1, 0.3}, 0},
		{"rect", args{0.3 - 3*tenth, 0, 1}, 1},
		{"rect", args{3e-13, 1e-13, 2e-13}, 0},
		{"rect", args{5, 1, endless}, 1},
		{"gauss", args{1, 1, 2}, 1},
		{"gauss", args{3, 1, 2}, complex(math.Exp(-0.5), 0)},
		{"gauss", args{1i, 0, 1}, complex(math.Exp(0.5), 0)},
	} {
		if got := call(t, c.name, c.args...); !near(got, c.want) {
			t.Errorf("%s%v = %v, want %v", c.name, c.args, got, c.want)
		}
	}
	for _, c := range [][3]complex128{{0, 0, 1}, {0, 1 + 1i, 0}, {-2, 3, -8}, {1i, 2, -1}, {2, -1, 0.5}, {below(-4), 0.5, 2i}, {0, -1, endless}} {
		if got := Pow(c[0], c[1]); got != c[2] {
			t.Errorf("%v^%v = %v, want exactly %v", c[0], c[1], got, c[2])
		}
	}
	if got, want := Pow(below(-1), 1.9), cmplx.Rect(1, 1.9*math.Pi); !near(got, want) {
		t.Errorf("(-1)^1.9 = %v, want %v", got, want)
	}
}

func TestUnfitArguments(t *testing.T) {
	for _, c := range []struct {
		name string
		args []complex128
		want string
	}{
		{"step", []complex128{1i}, "needs a real number"},
		{"max", []complex128{1, 1 + 1e-6i}, "needs a real number"},
		{"rect", []complex128{1, 2, 1}, "swap them"},
		{"gauss", []complex128{1, 2, 0}, "other than 0"},
		{"photon", []complex128{0}, "above 0"},
		{"amplitude", []complex128{-1}, "0 or more"},
	} {
		if _, err := Lookup(c.name).Eval(c.args); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s%v gives %v, want %q", c.name, c.args, err, c.want)
		}
	}
}

// A NaN must reach the evaluator, which reports it, and not turn into a number on the way.
func TestNaNIsNeverHidden(t *testing.T) {
	for _, b := range Builtins() {
		for i := 0; b.Kind == Scalar && i < b.MinArgs; i++ {
			args := []complex128{1, 1, 1}[:b.MinArgs]
			args[i] = cmplx.NaN()
			if z, err := b.Eval(args); err == nil && !cmplx.IsNaN(z) {
				t.Errorf("%s%v = %v", b.Name, args, z)
			}
		}
	}
}
