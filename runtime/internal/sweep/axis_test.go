package sweep

import (
	"strings"
	"testing"
)

func TestParseAxis(t *testing.T) {
	for text, want := range map[string]string{
		"T=1,2, 3":                         "1|2|3",
		" T = 10 fs,20 fs":                 "10 fs|20 fs",
		"H0=diag(1, 4),[[1,0],[0,2]]":      "diag(1, 4)|[[1,0],[0,2]]",
		`atom="C:\a,b.csv",“c,d”`:          `"C:\a,b.csv"|“c,d”`,
		"field.filter(w)=w==1,rect(w,1,2)": "w==1|rect(w,1,2)",
		"g=0.1:0.7:7":                      "0.1|0.2|0.3|0.4|0.5|0.6|0.7",
		"g=1:−1:3":                         "1|0|-1",
		"g=1e-7:3e-7:3":                    "1e-7|2e-7|3e-7",
		"g=0:1:4":                          "0|0.3333333333333333|0.6666666666666666|1",
		"g=.5,1:2.:2,9":                    ".5|1|2|9",
		"T=10 fs:20fs:3":                   "10 fs|15 fs|20 fs",
		"E=0:2 eV:3":                       "0 eV|1 eV|2 eV",
		"T=500 fs:1 ps:3":                  "500 fs|750 fs|1000 fs",
		"a=pi:2*pi:4":                      "pi|(2*(pi) + 1*(2*pi))/3|(1*(pi) + 2*(2*pi))/3|2*pi",
	} {
		a, err := ParseAxis(text)
		if got := strings.Join(a.Values, "|"); err != nil || got != want {
			t.Errorf("%s gives %s, %v; want %s", text, got, err, want)
		}
	}
}

func TestParseAxisMistakes(t *testing.T) {
	for text, want := range map[string]string{
		"T":                       "NAME=a,b,c",
		"T=":                      "NAME=a,b,c",
		"=1":                      "NAME=a,b,c",
		"T=1,,2":                  "spare comma",
		"T=1:2":                   "first:last:count",
		"T=:2:3":                  "first:last:count",
		"T=0.1:0.1:0.5":           "not first:step:last",
		"T=1:1:5":                 "not first:step:last",
		"T=1:2:1":                 "from 2 up",
		"T=1:2:NaN":               "from 2 up",
		"T=10:20 fs:3":            "after both",
		"T=1 fs:2 eV:3":           "different kinds",
		"T=f(1,2":                 "not closed",
		"T=1),2":                  "closes nothing",
		"T=1:2:1e18":              "at most 10000",
		"T=1:2:9000,3:4:9000,5,6": "at most 10000",
	} {
		if _, err := ParseAxis(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v; want %q", text, err, want)
		}
	}
}

func FuzzParseAxis(f *testing.F) {
	f.Add(`T=1 fs:2 fs:3,f(1,"a:b"),pi:4:3`)
	f.Fuzz(func(t *testing.T, text string) {
		a, err := ParseAxis(text)
		if err == nil && (len(a.Values) == 0 || len(a.Values) > MaxPoints) {
			t.Errorf("%d values", len(a.Values))
		}
	})
}
