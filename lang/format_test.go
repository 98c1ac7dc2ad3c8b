package lang_test

import (
	"strings"
	"testing"

	"hgc/lang"
)

const untidy = `

#  Title
use   “more.hgc” ;
grid{from=-10;to=10;points=64;}
absorber {width=3}


H0=P**2/2+   # kinetic
X²/2 − 1
μ = - X ; T=2fs # both
long_name( a,b )=a*-b+2^ -1 # short
M = [[0,   1],
[-1,  0]]
N = diag(
1,
# between
2,
)
field   x
{
filter(w)=w≤1 and not(w>2)
      # inside
guess(w)= 1e3 cm⁻¹*w }
forbidden a {operator=X>1;gamma=1}
forbidden long {operator=abs(P)>10;gamma=2}
`

const tidy = `#  Title
use "more.hgc"
grid     { from = -10; to = 10; points = 64 }
absorber { width = 3 }

H0 = P^2/2 +   # kinetic
     X^2/2 - 1
μ               = -X; T = 2 fs   # both
long_name(a, b) = a*-b + 2^-1    # short
M               = [[0,   1],
                   [-1,  0]]
N = diag(
  1,
  # between
  2,
)
field x
{
  filter(w) = w <= 1 and not (w > 2)
  # inside
  guess(w) = 1e3 cm^-1*w }
forbidden a    { operator = X > 1;       gamma = 1 }
forbidden long { operator = abs(P) > 10; gamma = 2 }
`

func TestFormat(t *testing.T) {
	for text, want := range map[string]string{untidy: tidy, tidy: tidy, "": "", "\n\n#\n\n": "#\n"} {
		if got, diags := lang.Format(mainFile, []byte(text)); got == nil || string(got) != want || len(diags) > 0 {
			t.Errorf("%v\ngot\n%s\nwant\n%s", diags, got, want)
		}
	}
}

func TestFormatRefusesASyntaxError(t *testing.T) {
	if got, diags := lang.Format(mainFile, []byte("a = 1\nT = 100,5")); got != nil || !strings.HasPrefix(diags.Error(), "p.hgc:2:8:") {
		t.Errorf("got %q, %v", got, diags)
	}
}

// Formatting must not turn the slip [1 -1] into a tidy difference, and so silence its warning.
func TestFormatKeepsADoubtfulMinus(t *testing.T) {
	const text = "a = [1 -1, 2 - 1, f(2 - 1)]\n"
	if got, diags := lang.Format(mainFile, []byte(strings.Replace(text, "f(2 - 1)", "f(2 -1)", 1))); string(got) != text || len(diags) != 1 {
		t.Errorf("got %q, %v", got, diags)
	}
}
