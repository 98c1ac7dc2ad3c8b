package runtime

import (
	"bytes"
	"context"
	"errors"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"hgc/runtime/internal/folder"
)

// remembering changes the problem by what it has remembered, in every hook.
const remembering = `func Start(r *hook.Run) { r.Remember("sum", r.J) }

func Step(r *hook.Run) {
	r.Remember("sum", r.Recall("sum", 0)+r.Change)
	if r.Iteration%3 == 0 {
		r.SetGamma(0.001 * (1 + r.Recall("sum", 0)*r.Recall("sum", 0)))
		r.Set("centre", r.Get("centre")-0.01-0.001*r.Recall("rejects", 0))
	}
}

func Reject(r *hook.Run) { r.Remember("rejects", r.Recall("rejects", 0)+1) }`

// kindsOfRun are what must survive any interruption.
var kindsOfRun = map[string]func(testing.TB) Options{
	"bfgs":       func(t testing.TB) Options { return plain(t, "solve.iterations=30") },
	"relaxation": func(t testing.TB) Options { return plain(t, "solve.iterations=30", "solve.method=relaxation") },
	"converging": func(t testing.TB) Options { return plain(t, "solve.iterations=500", "solve.tolerance=1e-3") },
	"limited":    func(t testing.TB) Options { return plain(t, "field.limit=0.05", "field.zero_ends=true") },
	"starts":     func(t testing.TB) Options { return steered(t, remembering, "solve.starts=3") },
	"steered": func(t testing.TB) Options {
		return steered(t, remembering, "solve.iterations=20", "solve.method=relaxation")
	},
}

func TestResumeAfterCancelEqualsAStraightRun(t *testing.T) {
	for name, options := range kindsOfRun {
		t.Run(name, func(t *testing.T) {
			random := rand.New(rand.NewPCG(1, uint64(len(name))))
			o := options(t)
			ctx, observer := stopAfter(t, 2+random.IntN(4))
			o.Observer = observer
			r, err := Solve(ctx, o)
			interruptions := 0
			for ; err == nil && r.Status == Interrupted && interruptions < 100; interruptions++ {
				if r.Scored() && lastOf(columnsOf(t, o.Out, historyFile)["J"]) != r.J {
					t.Fatal("the folder does not hold the best field so far")
				}
				ctx, observer = stopAfter(t, 4+random.IntN(10))
				r, err = Resume(ctx, o.Out, ResumeOptions{Observer: observer, Threads: 1 + random.IntN(2)})
			}
			noError(t, err)
			if interruptions == 0 {
				t.Fatal("the run was never interrupted")
			}
			sameRun(t, r, solved(t, options(t)))
		})
	}
}

func TestInterruptionWritesTheBestFieldSoFar(t *testing.T) {
	o := plain(t)
	ctx, observer := stopAfter(t, 4)
	o.Observer = observer
	r, err := Solve(ctx, o)
	noError(t, err)
	want := solved(t, plain(t, "solve.iterations=3"))
	if r.Status != Interrupted || r.Report == "" || !bytes.Equal(contentOf(t, r.Dir, fieldFile), contentOf(t, want.Dir, fieldFile)) {
		t.Errorf("got %+v, or another field than that of the third iteration", r)
	}
}

func TestInterruptedVerificationIsResumed(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	o := plain(t)
	o.NoVerify = false
	o.Observer.Progress = func(p Progress) {
		if p.Stage == Verifying {
			cancel()
		}
	}
	r, err := Solve(ctx, o)
	noError(t, err)
	if again := resumed(t, o.Out); r.Status != Interrupted || again.Status != IterationLimit || again.Verification == nil || again.Evaluations != r.Evaluations {
		t.Errorf("got %+v\nand then %+v", r, again)
	}
}

func TestFinishedRunGoesFurther(t *testing.T) {
	for name, c := range map[string]struct{ first, later []string }{
		"iterations": {[]string{"solve.iterations=4"}, []string{"solve.iterations=9"}},
		"from zero":  {[]string{"solve.iterations=0", "solve.method=relaxation"}, []string{"solve.iterations=5"}},
		"starts":     {[]string{"solve.starts=2"}, []string{"solve.starts=4"}},
	} {
		t.Run(name, func(t *testing.T) {
			first := solved(t, steered(t, remembering, c.first...))
			got := resumed(t, first.Dir, c.later...)
			if got.Evaluations <= first.Evaluations || got.Seconds <= first.Seconds {
				t.Errorf("it went no further: %+v", got)
			}
			sameRun(t, got, solved(t, steered(t, remembering, slices.Concat(c.first, c.later)...)))
			before := treeOf(t, got.Dir)
			if resumed(t, got.Dir).J != got.J || resumed(t, got.Dir, c.later...).J != got.J || !maps.Equal(before, treeOf(t, got.Dir)) {
				t.Error("a resume with nothing to do has changed the folder")
			}
		})
	}
}

func TestTighterToleranceGoesFurther(t *testing.T) {
	first := solved(t, plain(t, "solve.iterations=200", "solve.tolerance=0.05"))
	if same := resumed(t, first.Dir, "solve.iterations=300"); same.Evaluations != first.Evaluations || same.Status != Converged {
		t.Errorf("a higher limit moved a converged run: %+v", same)
	}
	got := resumed(t, first.Dir, "solve.tolerance=1e-3")
	if got.Status != Converged || got.J <= first.J || lastOf(columnsOf(t, got.Dir, historyFile)["change"]) >= 1e-3 {
		t.Errorf("got %+v", got)
	}
}

func TestMovedFolderNeedsNoOriginal(t *testing.T) {
	guess := solved(t, plain(t, "solve.iterations=1"))
	options := func(sets ...string) Options {
		o := lay(t, map[string]string{
			"p.hgc": `use "parts/defs.hgc"
shape = table("data.csv")
spare = read_matrix("parts\spare.csv")
T = 30
centre = 2.1
field { filter(w) = 4*gauss(w, 1, 0.1) }
emission { filter(w) = shape(1.5)*gauss(w, centre, 0.1) }
forbidden { operator = level == 1; gamma = 0.001 }`,
			"parts/defs.hgc":  "H0 = diag(0, 1, 2.1)\nmu = read_matrix(\"data.csv\")\nscript \"s.go\" {}\n",
			"parts/data.csv":  "0,1,0.4\n1,0,1\n0.4,1,0\n",
			"parts/s.go":      scriptOf(`func Step(r *hook.Run) { if r.Iteration == 4 { r.SetGamma(0.01 * r.Expect("spare")[0]) } }`),
			"data.csv":        "x,y\n0,1\n1,2\n2,3\n3,4\n",
			"parts/spare.csv": "1,0,0\n0,2,0\n0,0,3\n",
			"guess.csv":       string(contentOf(t, guess.Dir, pulseFile)),
		}, sets...)
		o.Guess = filepath.Join(filepath.Dir(o.File), "guess.csv")
		return o
	}
	o := options("centre=2.05", "solve.iterations=2")
	solved(t, o)
	moved := filepath.Join(t.TempDir(), "moved")
	noError(t, os.Rename(o.Out, moved))
	noError(t, os.RemoveAll(filepath.Dir(o.File)))
	got := resumed(t, moved, "solve.iterations=6")
	sameRun(t, got, solved(t, options("centre=2.05", "solve.iterations=6")))
	if !nearly(got.Values["forbidden.gamma"], 0.01, 1e-9) {
		t.Errorf("the script set %v", got.Values)
	}
}

func TestRefusedResumeLosesNothing(t *testing.T) {
	whole := solved(t, plain(t, "solve.starts=2", "solve.iterations=3")).Dir
	other := solved(t, plain(t, "T=31", "solve.iterations=0")).Dir
	replace := func(old, with string) func([]byte) []byte {
		return func(raw []byte) []byte { return bytes.Replace(raw, []byte(old), []byte(with), 1) }
	}
	for name, c := range map[string]struct {
		file   string
		damage func([]byte) []byte
		set    string
		want   string
	}{
		"cut short":     {"checkpoint/start-2", func(raw []byte) []byte { return raw[:len(raw)/2] }, "", "start-2 is damaged"},
		"empty":         {"checkpoint/run", func([]byte) []byte { return nil }, "", "run is damaged"},
		"one digit":     {"checkpoint/start-1", replace(`"limit":3`, `"limit":4`), "", "start-1 is damaged"},
		"newer":         {"checkpoint/start-1", replace("checkpoint 1 ", "checkpoint 2 "), "", "newer hgc"},
		"another run's": {"checkpoint/start-1", func([]byte) []byte { return contentOf(t, other, "checkpoint/start-1") }, "", "other inputs"},
		"edited input":  {"inputs/p.hgc", replace("T = 30", "T = 31"), "", "p.hgc has changed"},
		"newer inputs":  {"inputs/inputs.json", replace(`"format": 1`, `"format": 2`), "", "newer hgc"},
		"edited set":    {"inputs/inputs.json", replace("iterations=3", "iterations=4"), "", "other inputs"},
		"other problem": {set: "T=31", want: "can change only solve.iterations"},
		"misspelt":      {set: "solve.iteration=9", want: "iterations"},
		"bad value":     {set: "solve.iterations=-1", want: "iterations"},
		"fewer starts":  {set: "solve.starts=1", want: "only be raised"},
	} {
		t.Run(name, func(t *testing.T) {
			dir := filepath.Join(t.TempDir(), "run")
			noError(t, os.CopyFS(dir, os.DirFS(whole)))
			o := ResumeOptions{Sets: []string{c.set}}
			if c.file != "" {
				put(t, filepath.Join(dir, c.file), c.damage(contentOf(t, dir, c.file)))
				o.Sets = []string{"solve.iterations=5"}
			}
			before := treeOf(t, dir)
			_, err := Resume(context.Background(), dir, o)
			wantError(t, err, c.want)
			if !maps.Equal(before, treeOf(t, dir)) {
				t.Error("the folder has changed")
			}
			if strings.HasPrefix(c.file, "checkpoint/") { // the remedy that the message gives
				noError(t, os.Remove(filepath.Join(dir, c.file)))
				sameRun(t, resumed(t, dir, o.Sets...), solved(t, plain(t, "solve.starts=2", "solve.iterations=5")))
			}
		})
	}
}

func TestResumeNeedsARunFolder(t *testing.T) {
	o := plain(t)
	for path, want := range map[string]string{o.Out: "does not exist", o.File: "is a file", filepath.Dir(o.File): "not a run folder"} {
		_, err := Resume(context.Background(), path, ResumeOptions{})
		wantError(t, err, want)
	}
	if len(treeOf(t, filepath.Dir(o.File))) != 1 {
		t.Error("a file was left behind")
	}
}

func TestSecondProcessIsRefused(t *testing.T) {
	o := plain(t)
	var second error
	o.Observer.Opened = func(dir string) { _, second = Resume(context.Background(), dir, ResumeOptions{}) }
	if r := solved(t, o); !errors.Is(second, folder.ErrBusy) || r.Status != IterationLimit {
		t.Errorf("the second got %v, and the first %s", second, r.Status)
	}
}

func TestUnwritableFolder(t *testing.T) {
	o := plain(t)
	o.Out = filepath.Join(o.File, "below-a-file")
	_, err := Solve(context.Background(), o)
	wantError(t, err, "below-a-file", "--out")

	r := solved(t, plain(t))
	before := treeOf(t, r.Dir)
	noError(t, os.Chmod(r.Dir, 0o555))
	defer func() { noError(t, os.Chmod(r.Dir, 0o755)) }()
	if os.Mkdir(filepath.Join(r.Dir, "probe"), 0o777) == nil {
		t.Skip("this user can write to a read-only folder")
	}
	_, err = Resume(context.Background(), r.Dir, ResumeOptions{Sets: []string{"solve.iterations=20"}})
	wantError(t, err, "cannot write", "permission denied")
	if !maps.Equal(before, treeOf(t, r.Dir)) {
		t.Error("the folder has changed")
	}
}
