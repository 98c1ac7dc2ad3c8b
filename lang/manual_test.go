package lang_test

import (
	"maps"
	"math"
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"hgc/stdlib"
)

func readManual(t *testing.T) string {
	raw, err := os.ReadFile("../docs/language.md")
	if err != nil {
		t.Fatal(err)
	}
	return string(raw)
}

func TestManualHoldsTheLibrary(t *testing.T) {
	var entries []string
	for _, b := range stdlib.Builtins() {
		if b.IsFunction() {
			entries = append(entries, strings.Split(b.Usage, " or ")...)
		} else {
			entries = append(entries, b.Name)
		}
	}
	for def := range maps.Values(mustLower(t, twoLevel).Models) {
		head, _, _ := strings.Cut(showDef(def), " = ")
		entries = append(entries, head)
	}
	for _, u := range stdlib.Units() {
		entries = append(entries, u.Name)
	}
	manual := readManual(t)
	for _, entry := range entries {
		if !strings.Contains(manual, "`"+entry+"`") {
			t.Errorf("the manual lacks `%s`", entry)
		}
	}
}

func TestManualQuotesTheUnitsRightly(t *testing.T) {
	quotes := regexp.MustCompile(`\| 1 (\S+) = (\d+(\.\d+)?(e-\d)?)`).FindAllStringSubmatch(readManual(t), -1)
	if quotes == nil {
		t.Fatal("no unit is quoted")
	}
	for _, quote := range quotes {
		unit, _ := stdlib.LookupUnit(quote[1])
		if value, _ := strconv.ParseFloat(quote[2], 64); math.Abs(unit.Value/value-1) > 4e-5 {
			t.Errorf("1 %s is %.5g, not %s", quote[1], unit.Value, quote[2])
		}
	}
}
