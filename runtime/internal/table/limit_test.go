package table

import (
	"strings"
	"testing"

	"hgc/runtime/internal/table/scan"
)

// oversized returns a file past each limit, of about the given bytes where its size is free.
func oversized(size int) map[string]refusal {
	fill := func(s string) string { return strings.Repeat(s, size/len(s)) }
	words := strings.Repeat("a b ", 5000) + "1\n"
	wide := strings.Repeat("1,", scan.MaxColumns-1) + "1\n"
	return map[string]refusal{
		"lines":       {fill("1\n"), 0, "4194304 lines"},
		"old lines":   {fill("#\r"), 0, "4194304 lines"},
		"line":        {"1\n" + fill("1 "), 2, "2 MiB"},
		"columns":     {fill("1," + wide), 0, "16384 columns"},
		"cells":       {fill(wide) + strings.Repeat("1\n", maxCells/scan.MaxColumns), maxCells/scan.MaxColumns + 1, "16777216 numbers"},
		"title lines": {strings.Repeat("#a\n", maxTitles+1) + fill(wide), maxTitles + 1, "10000 lines"},
		"title bytes": {fill(words), maxTitleBytes/(len(words)-1) + 1, "4 MiB"},
		"footer":      {"1,2\n2,3\n" + fill(words), 2 + size/len(words), "below the table"},
	}
}

func TestLimits(t *testing.T) {
	_, ds := Matrix("f", make([]byte, MaxBytes+1))
	refused(t, ds, 0, "256 MiB")
	for name, c := range oversized(2*maxLines + 2) {
		t.Run(name, func(t *testing.T) {
			_, ds := Matrix("f", []byte(c.text))
			refused(t, ds, c.line, c.phrase)
		})
	}
}

// BenchmarkLimits times the refusal of the largest files.
func BenchmarkLimits(b *testing.B) {
	for name, c := range oversized(MaxBytes - 1<<20) {
		b.Run(name, func(b *testing.B) {
			raw := []byte(c.text)
			for b.Loop() {
				if _, ds := Matrix("f", raw); ds.Err() == nil || !strings.Contains(ds.Error(), c.phrase) {
					b.Fatal(ds)
				}
			}
		})
	}
}
