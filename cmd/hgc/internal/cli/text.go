package cli

import (
	"fmt"
	"io"
	"path/filepath"
	"regexp"
	"strings"
	"unicode/utf8"

	"hgc/stdlib"
)

// lineWidth is where prose is wrapped.
const lineWidth = 79

// wrap breaks text into lines for a place as far from the margin as indent is long.
func wrap(text, indent string) string {
	var b strings.Builder
	column := len(indent)
	for i, word := range strings.Fields(text) {
		length := utf8.RuneCountInString(word)
		switch {
		case i == 0:
		case column+1+length > lineWidth:
			b.WriteString("\n" + indent)
			column = len(indent)
		default:
			b.WriteByte(' ')
			column++
		}
		b.WriteString(word)
		column += length
	}
	return b.String()
}

// columns prints rows with their cells aligned. The last cell of a row sets no width.
func columns(w io.Writer, indent string, rows [][]string) {
	widths := map[int]int{}
	for _, row := range rows {
		for i, cell := range row[:len(row)-1] {
			widths[i] = max(widths[i], utf8.RuneCountInString(cell))
		}
	}
	for _, row := range rows {
		line := indent
		for i, cell := range row {
			line += fmt.Sprintf("%-*s  ", widths[i], cell)
		}
		fmt.Fprintln(w, strings.TrimRight(line, " "))
	}
}

// signed writes a result with room for its sign.
func signed(x float64) string {
	if x == 0 {
		return " 0" // and never -0
	}
	return fmt.Sprintf("% .7g", x)
}

func percent(fraction float64) string {
	switch {
	case fraction < 1e-5:
		return "under 0.001%"
	case fraction >= 0.1:
		return fmt.Sprintf("%.0f%%", 100*fraction)
	}
	return fmt.Sprintf("%.2g%%", 100*fraction)
}

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

func duration(seconds float64) string {
	switch {
	case seconds < 0.00995:
		return fmt.Sprintf("%.2g ms", 1e3*seconds)
	case seconds < 0.995:
		return fmt.Sprintf("%.2f s", seconds)
	case seconds < 100:
		return fmt.Sprintf("%.1f s", seconds)
	case seconds < 100*60:
		return fmt.Sprintf("%.1f min", seconds/60)
	}
	return fmt.Sprintf("%.1f h", seconds/3600)
}

// elapsed is duration for a clock that is running.
func elapsed(seconds float64) string { return duration(max(seconds, 0.01)) }

func intensity(field float64) string {
	return fmt.Sprintf("%.3g W/cm²", field*field/stdlib.WattPerCm2)
}

var plainWord = regexp.MustCompile(`^[\pL\pN_./+,:=@%-]+$`)

// shellWord writes a path so that it can be pasted into a command.
func shellWord(path string) string {
	if strings.HasPrefix(path, "-") {
		path = "./" + path
	}
	if plainWord.MatchString(filepath.ToSlash(path)) {
		return path
	}
	return "'" + strings.ReplaceAll(path, "'", `'\''`) + "'"
}
