//go:build linux

// Perftable measures hgc, and prints the tables of docs/performance.md.
//
//	go run ./cmd/internal/perftable [-reference DIR]
//
// DIR holds the papers' problems and fields, and the baseline in C. Without it, the
// comparison with that baseline is left out.
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
)

func main() {
	reference := flag.String("reference", "../shared", "the folder with problems/, reference/ and baseline/")
	python := flag.String("python", "/usr/bin/python3", "a Python with SciPy and QuTiP")
	only := flag.String("only", "", "print only the tables whose title holds this")
	flag.Parse()
	if err := measure(*reference, *python, *only); err != nil {
		fmt.Fprintln(os.Stderr, "perftable:", err)
		os.Exit(1)
	}
}

func measure(reference, python, only string) (err error) {
	b := bench{python: python}
	if b.reference, err = filepath.Abs(reference); err != nil {
		return err
	}
	if b.dir, err = os.MkdirTemp("", "perftable"); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(b.dir)) }()
	if out, err := exec.Command("go", "build", "-o", b.program(), "hgc/cmd/hgc").CombinedOutput(); err != nil {
		return fmt.Errorf("building hgc: %w\n%s", err, out)
	}

	fmt.Printf("%s, %d cores, %s\n", processor(), runtime.NumCPU(), runtime.Version())
	for _, table := range []struct {
		title string
		print func() error
	}{
		{"One evaluation", b.evaluations}, {"Whole runs", b.wholeRuns}, {"Scaling", b.scaling}, {"Two cores", b.cores},
	} {
		if !strings.Contains(table.title, only) {
			continue
		}
		fmt.Printf("\n## %s\n\n", table.title)
		if err := table.print(); err != nil {
			return err
		}
	}
	return nil
}

func processor() string {
	info, _ := os.ReadFile("/proc/cpuinfo") // without it, the architecture's name will do
	name := regexp.MustCompile(`model name\s*: (.*)`).FindSubmatch(info)
	if name == nil {
		return runtime.GOARCH
	}
	return string(name[1])
}

func heading(columns ...string) {
	row(columns...)
	fmt.Println("|" + strings.Repeat("---|", len(columns)))
}

func row(cells ...string) { fmt.Println("| " + strings.Join(cells, " | ") + " |") }
