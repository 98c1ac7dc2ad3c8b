//go:build linux

package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"sync"
	"syscall"
	"time"
)

// release is the commit that is the yardstick of the longest commands.
const release = "c6ae4ba"

// A bench builds programs and runs them, in a folder of its own. It makes each thing only once.
type bench struct {
	dir       string
	timeLimit time.Duration
	// The paths of hgc as it stands in the working tree, and as it was released.
	current, released func() (string, error)
	atomSeconds       func() (float64, error)
}

func newBench(limit time.Duration) (*bench, error) {
	dir, err := os.MkdirTemp("", "perftable")
	b := &bench{dir: dir, timeLimit: limit}
	b.current = sync.OnceValues(func() (string, error) { return b.build(".", "hgc") })
	b.released = sync.OnceValues(func() (string, error) {
		source, archive := filepath.Join(dir, "source"), filepath.Join(dir, "source.tar")
		if _, _, err := execute(exec.Command("git", "archive", "--prefix=source/", "-o", archive, release)); err != nil {
			return "", err
		}
		if _, _, err := execute(exec.Command("tar", "-C", dir, "-xf", archive)); err != nil {
			return "", err
		}
		return b.build(source, "hgc-"+release)
	})
	b.atomSeconds = sync.OnceValues(func() (float64, error) { return b.yardstick(yardsticks+"/sphere.c", "-DN=880", "-DSTEPS=10000") })
	return b, err
}

func (b *bench) build(source, name string) (string, error) {
	program := filepath.Join(b.dir, name)
	_, _, err := execute(exec.Command("go", "build", "-C", source, "-trimpath", "-o", program, "./cmd/hgc"))
	return program, err
}

// A cost is what a process has taken.
type cost struct{ seconds, megabytes float64 }

// execute returns what a command prints.
func execute(cmd *exec.Cmd) ([]byte, cost, error) {
	var messages bytes.Buffer
	cmd.Stderr = &messages
	start := time.Now()
	text, err := cmd.Output()
	c := cost{seconds: time.Since(start).Seconds()}
	if err != nil {
		return nil, c, fmt.Errorf("%v: %w\n%s", cmd.Args, err, &messages)
	}
	if usage, ok := cmd.ProcessState.SysUsage().(*syscall.Rusage); ok {
		c.megabytes = float64(usage.Maxrss) * 1024 / 1e6
	}
	return text, c, nil
}

// An outcome is a run's result, and what it cost.
type outcome struct {
	cost
	J     float64 `json:"J"`
	Terms struct {
		Max float64 `json:"J_max"`
	} `json:"terms"`
	Evaluations  int `json:"evaluations"`
	Steps        int `json:"steps"`
	Verification struct {
		Verdict string `json:"verdict"`
	} `json:"verification"`
}

// A job is a command line of hgc.
type job struct {
	program func() (string, error)
	cores   int
	args    []string
}

func examplePath(name string) string { return "stdlib/examples/" + name + ".hgc" }

// command returns a job of the current program, on one core.
func (b *bench) command(args ...string) job { return job{b.current, 1, args} }

func (j job) with(args ...string) job {
	j.args = slices.Concat(j.args, args)
	return j
}

func (j job) set(settings ...string) job {
	for _, s := range settings {
		j = j.with("--set", s)
	}
	return j
}

func (b *bench) run(j job) (o outcome, err error) {
	program, err := j.program()
	if err != nil {
		return o, err
	}
	out := filepath.Join(b.dir, "out")
	if err := os.RemoveAll(out); err != nil {
		return o, err
	}
	text, c, err := execute(exec.Command(program, j.with("--threads", fmt.Sprint(j.cores), "--json", "--quiet", "--out", out).args...))
	if o.cost = c; err != nil {
		return o, err
	}
	return o, json.Unmarshal(text, &o)
}

// fastest runs the jobs in turn, 15 times or until the time limit, and returns the fastest run of each.
func (b *bench) fastest(jobs ...job) ([]outcome, error) {
	best := slices.Repeat([]outcome{{cost: cost{seconds: math.Inf(1)}}}, len(jobs))
	for begun, n := time.Now(), 0; n == 0 || n < 15 && time.Since(begun) < b.timeLimit; n++ {
		for i, j := range jobs {
			o, err := b.run(j)
			if err != nil {
				return nil, err
			}
			if o.seconds < best[i].seconds {
				best[i] = o
			}
		}
	}
	return best, nil
}
