package sweep

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestLastAxisChangesFastest(t *testing.T) {
	p, err := NewPlan([]string{"a=1,2", "b=1:6:6"})
	if err != nil {
		t.Fatal(err)
	}
	if p.Size() != 12 || !slices.Equal(p.Sets(7), []string{"a=2", "b=2"}) || p.Folder(7) != "point-08" {
		t.Errorf("%d points; the eighth is %q in %s", p.Size(), p.Sets(7), p.Folder(7))
	}
}

func TestSizeDoesNotOverflow(t *testing.T) {
	if _, err := NewPlan(slices.Repeat([]string{"a=1,2"}, 64)); err == nil || !strings.Contains(err.Error(), "at most") {
		t.Errorf("error %v", err)
	}
}

func TestDamagedPlans(t *testing.T) {
	const axes = `"axes":[{"name":"T","values":["1"]}]`
	for text, want := range map[string]string{
		`{"format":1,` + axes + `,"numbers":[[1]]}`:             "",
		`{"format":1,` + axes + `,"numbers":[[1]]`:              "damaged",
		`{"format":1,` + axes + `,"numbers":[[]]}`:              "damaged",
		`{"format":1,` + axes + `,"numbers":[[1]],"largest":1}`: "damaged",
		`{"format":1,"axes":[{"name":"T"}]}`:                    "damaged",
		`{"format":2,"axes":7}`:                                 "newer hgc",
	} {
		dir := t.TempDir()
		if err := os.WriteFile(filepath.Join(dir, PlanFile), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
		if _, err := LoadPlan(dir); (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v; want %q", text, err, want)
		}
	}
}

func TestEveryValueIsCheckedEarly(t *testing.T) {
	p, err := NewPlan([]string{"a=1,2,3", "b=1,2"})
	if err != nil {
		t.Fatal(err)
	}
	if got := p.CheckOrder(); !slices.Equal(got, []int{0, 1, 2, 4, 3, 5}) {
		t.Errorf("order %v", got)
	}
}
