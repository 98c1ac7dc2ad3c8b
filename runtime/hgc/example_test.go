package hgc_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math"

	"gonum.org/v1/gonum/floats"

	"hgc/runtime"
	"hgc/runtime/hgc"
	"hgc/runtime/hook"
)

// inversion takes a two-level system from its ground state to its excited state.
const inversion = `
H0 = diag(0, 1)
mu = sigma_x
T  = 60
cost = 0.1
field { filter(w) = rect(w, 0.7, 1.3)/cost; guess_pulse(t) = 0.02*sin2(t, T)*cos(t) }
final { state = basis(1) }
`

func Example() {
	ctx := context.Background()
	problem, err := hgc.Compile(ctx, `
		H0 = diag(0, 1); mu = sigma_x; T = 60
		field { filter(w) = 10*rect(w, 0.7, 1.3) }
		final { state = basis(1) }`)
	if err != nil {
		log.Fatal(err)
	}
	run, err := problem.Solve(ctx, hgc.Options{})
	if err != nil {
		log.Fatal(err)
	}
	pulse := run.Datasets.Get("pulse").Variable("field").Values
	fmt.Printf("%s, J = %.2f, peak field %.2f\n", run.Verdict(), run.J, floats.Norm(pulse, math.Inf(1)))
	// Output: verified, J = 0.99, peak field 0.05
}

func ExampleMatrix() {
	ctx := context.Background()
	problem, err := hgc.Compile(ctx, `field { pulse(t) = area/T }; final { state = target }`,
		hgc.Matrix("H0", [][]complex128{{0, 0}, {0, 0}}),
		hgc.Matrix("mu", [][]complex128{{0, -0.5i}, {0.5i, 0}}),
		hgc.Vector("psi0", []complex128{1, 0}),
		hgc.Vector("target", []complex128{0, 1}),
		hgc.Number("area", math.Pi/2),
		hgc.Expression("T", "1 ps"))
	if err != nil {
		log.Fatal(err)
	}
	run, err := problem.Eval(ctx, hgc.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, q := range run.Quantities {
		fmt.Printf("%s: %.3g\n", q.Path, q.Value)
	}
	// Output:
	// final: 0.5
	// field: 5.97e-05
}

// This is steepest ascent, the simplest optimizer of one's own.
func ExampleProblem_Score() {
	ctx := context.Background()
	problem, err := hgc.Compile(ctx, inversion)
	if err != nil {
		log.Fatal(err)
	}
	x := problem.Guess()
	for range 100 {
		_, gradient, err := problem.Score(ctx, x)
		if err != nil {
			log.Fatal(err)
		}
		floats.AddScaled(x, 0.005, gradient)
	}
	run, err := problem.Eval(ctx, hgc.Options{Unknowns: x})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s, J = %.2f\n", run.Verdict(), run.J)
	// Output: verified, J = 0.99
}

func ExampleProblem_Solve_step() {
	ctx := context.Background()
	problem, err := hgc.Compile(ctx, inversion)
	if err != nil {
		log.Fatal(err)
	}
	run, err := problem.Solve(ctx, hgc.Options{Step: func(r *hook.Run) {
		if r.Iteration == 1 {
			r.Set("cost", 0.05)
		} else if r.Get("J_final") > 0.9 {
			r.Stop("good enough")
		}
	}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(run.Status, run.Reason, run.Values)
	// Output: stopped good enough map[cost:0.05]
}

func ExampleCompile_error() {
	_, err := hgc.Compile(context.Background(), inversion+"forbidden { operator = sigma_q; gamma = 1 }")
	if messages, ok := errors.AsType[runtime.Messages](err); ok {
		fmt.Println(messages[0].Pos, messages[0].Message)
	}
	// Output: problem.hgc:8:24 sigma_q is not defined
}
