//go:build unix

package main

import (
	"errors"
	"math/rand/v2"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"
)

// creeping makes small.hgc's search go on to whatever iteration limit it is given.
var creeping = []string{"--set=solve.method=relaxation", "--set=solve.K=1e-6", "--set=solve.tolerance=1e-12"}

func TestSignalsSaveTheFieldAndGive130(t *testing.T) {
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM} {
		t.Run(signal.String(), func(t *testing.T) {
			dir := workspace(t)
			p := start(t, dir, append([]string{"solve", "small.hgc", "--out=run", "--set=solve.iterations=1e6"}, creeping...)...)
			await(t, "the first iteration", func() bool { return strings.Contains(p.stderr.String(), "iteration") })
			if err := p.Process.Signal(signal); err != nil {
				t.Fatal(err)
			}
			if out := p.ends(t, 130); !strings.Contains(out, "To carry on: hgc resume run") {
				t.Errorf("the summary is:\n%s", out)
			}
			if result := read(t, dir, "run/result.json"); !strings.Contains(result, `"status": "interrupted"`) {
				t.Errorf("result.json is:\n%s", result)
			}
			hgc(t, dir, "eval", "small.hgc", "--field=run/field.csv", "--no-verify")
		})
	}
}

func TestSweepSurvivesKills(t *testing.T) {
	dir := workspace(t)
	sweep := append([]string{"sweep", "small.hgc", "--vary=gap=0.9:1.1:4", "--set=solve.iterations=500"}, creeping...)
	began := time.Now()
	hgc(t, dir, append(sweep, "--out=straight")...)
	whole := time.Since(began)

	random := rand.New(rand.NewPCG(1, 2))
	args := append(sweep, "--out=killed")
	for _, signal := range []syscall.Signal{syscall.SIGKILL, syscall.SIGTERM, syscall.SIGKILL, syscall.SIGINT, syscall.SIGKILL} {
		p := start(t, dir, args...)
		await(t, "the sweep", func() bool { return strings.Contains(p.stderr.String()+p.stdout.String(), "points") })
		time.Sleep(time.Duration(random.Float64() * float64(whole) / 3))
		_ = p.Process.Signal(signal) // it may have ended
		if status := exitStatus(p.Wait()); status != 0 && status != 130 && signal != syscall.SIGKILL {
			t.Fatalf("exit status %d after %v\n%s", status, signal, &p.stderr)
		}
		args = []string{"resume", "killed"}
	}
	hgc(t, dir, args...)
	sameFiles(t, dir, "straight", "killed", "sweep.csv", "point-1/field.csv", "point-2/field.csv", "point-3/field.csv", "point-4/field.csv")
}

func TestRunOutlivesItsReader(t *testing.T) {
	reader, writer, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	cmd := exec.Command("hgc", "solve", "small.hgc")
	cmd.Dir, cmd.Stdout, cmd.Stderr = workspace(t), writer, writer
	if err := errors.Join(reader.Close(), cmd.Run(), writer.Close()); err != nil || !exists(cmd.Dir, "small.run1/report.html") {
		t.Errorf("with nobody reading its output the run did not finish: %v", err)
	}
}
