//go:build linux

// Perftable times whole hgc commands beside their yardsticks, and prints the first table of
// docs/performance.md. Run it in the repository's top folder, while nothing else runs.
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"
)

func main() {
	if len(os.Args) > 1 && os.Args[1] == scoreCommand {
		exitOn(printScoreTime(os.Args[2], os.Args[3:]))
		return
	}
	pattern := flag.String("rows", "", "measure the rows whose name matches this regular expression, and not all but the long ones")
	list := flag.Bool("list", false, "print the names of the rows, and measure nothing")
	limit := flag.Duration("repeat", 3*time.Second, "how long to go on repeating one measurement")
	flag.Parse()
	wanted, err := regexp.Compile(*pattern)
	exitOn(err)
	all, err := allRows()
	exitOn(err)
	rows := slices.DeleteFunc(all, func(r row) bool {
		return !wanted.MatchString(r.name) || *pattern == "" && !*list && strings.HasPrefix(r.name, "long-")
	})
	switch {
	case len(rows) == 0:
		exitOn(fmt.Errorf("no row matches %q; -list names them", *pattern))
	case *list:
		for _, r := range rows {
			fmt.Printf("%-22s %s\n", r.name, r.work)
		}
	default:
		exitOn(printTable(rows, *limit))
	}
}

func exitOn(err error) {
	if err != nil {
		fmt.Fprintln(os.Stderr, "perftable:", err)
		os.Exit(1)
	}
}

// printTable goes on after a row has failed, and returns all the errors.
func printTable(rows []row, limit time.Duration) (err error) {
	b, err := newBench(limit)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(b.dir)) }()
	if _, err := b.current(); err != nil {
		return err
	}
	fmt.Printf("%s, %d cores, %s\n\n", processor(), runtime.NumCPU(), runtime.Version())
	fmt.Println("| Row | Work | Time | Yardstick | Ratio | Target | Peak MB | Note |\n|---|---|---|---|---|---|---|---|")
	for _, r := range rows {
		c, failed := r.measure(b)
		if failed != nil {
			err = errors.Join(err, fmt.Errorf("%s: %w", r.name, failed))
			fmt.Printf("| %s | %s | | | | | | not measured |\n", r.name, r.work)
			continue
		}
		target, ratio := "", c.seconds/c.yardstick
		if r.target > 0 {
			if target = figure(r.target); ratio > r.target || c.fellShort {
				target += ", missed"
			}
		}
		cells := []string{r.name, r.work, duration(c.seconds), duration(c.yardstick), figure(ratio), target, fmt.Sprintf("%.0f", c.megabytes), c.note}
		fmt.Println("| " + strings.Join(cells, " | ") + " |")
	}
	return err
}

func processor() string {
	info, _ := os.ReadFile("/proc/cpuinfo") // without it, the architecture's name will do
	name := regexp.MustCompile(`model name\s*: (.*)`).FindSubmatch(info)
	if name == nil {
		return runtime.GOARCH
	}
	return string(name[1])
}

// figure gives three significant digits, without an exponent.
func figure(v float64) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'g', 3, 64), 64) // it has just been formatted
	return strconv.FormatFloat(rounded, 'f', -1, 64)
}

func duration(seconds float64) string {
	if seconds < 1 {
		return figure(1e3*seconds) + " ms"
	}
	return figure(seconds) + " s"
}
