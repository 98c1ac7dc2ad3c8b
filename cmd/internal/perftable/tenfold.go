//go:build linux

package main

import (
	"context"
	"fmt"
	"math"
	"os"
	"os/exec"
	"strings"
	"time"

	"hgc/runtime/hgc"
)

// scoreCommand makes this program time a problem itself, so that a process of its own shows the memory.
const scoreCommand = "score"

// tenfold compares J and its gradient for an example with other settings and as it is, at fixed steps.
func tenfold(example string, steps int, settings ...string) func(*bench) (comparison, error) {
	return func(*bench) (comparison, error) {
		args := []string{scoreCommand, examplePath(example), fmt.Sprint("solve.steps=", steps)}
		usual, err := scoreCost(args)
		if err != nil {
			return comparison{}, err
		}
		large, err := scoreCost(append(args, settings...))
		return comparison{cost: large, yardstick: usual.seconds}, err
	}
}

func scoreCost(args []string) (cost, error) {
	self, err := os.Executable()
	if err != nil {
		return cost{}, err
	}
	cmd := exec.Command(self, args...)
	cmd.Env = append(os.Environ(), "GOMAXPROCS=1")
	text, c, err := execute(cmd)
	if err == nil {
		_, err = fmt.Sscan(string(text), &c.seconds)
	}
	return c, err
}

// printScoreTime prints the seconds of the fastest J and gradient.
func printScoreTime(file string, settings []string) error {
	const mostRuns, limit = 8, 4 * time.Second
	var definitions []hgc.Definition
	for _, s := range settings {
		name, value, _ := strings.Cut(s, "=")
		definitions = append(definitions, hgc.Expression(name, value))
	}
	ctx := context.Background()
	p, err := hgc.Load(ctx, file, definitions...)
	if err != nil {
		return err
	}
	best, unknowns := math.Inf(1), p.Guess()
	for begun, n := time.Now(), 0; n < 2 || n < mostRuns && time.Since(begun) < limit; n++ {
		start := time.Now()
		if _, _, err := p.Score(ctx, unknowns); err != nil {
			return err
		}
		best = min(best, time.Since(start).Seconds())
	}
	fmt.Println(best)
	return nil
}
