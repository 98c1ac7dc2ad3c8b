package table

import (
	"encoding/csv"
	"fmt"
	"slices"
	"strings"

	"hgc/runtime/internal/table/header"
	"hgc/runtime/internal/table/scan"
)

// A field's label may be any text, such as 800, "a #1" or "T = 5". In a header it would read as
// a number, a remark or a title. So it is replaced by a plain name while the header is sought.

// hideLabels replaces the labels and the numbers in a header that begins with an axis and stands
// right above the rows. It returns the text, and what each plain name stands for.
func (t *table) hideLabels(text string) (string, map[string]string) {
	const reach = 100
	rest := text
	for i := 0; i < reach && !t.options.Transpose; i++ {
		line, below, _ := strings.Cut(rest, "\n")
		at := strings.IndexAny(line, ",;\t")
		if at > 0 && !scan.StartsLikeNumber(line) && header.Parse(scan.Unquote(line[:at]), "").Axis() != header.NoAxis && scan.StartsLikeNumber(strings.TrimLeft(below, " \t\n\"")) {
			r := csv.NewReader(strings.NewReader(line))
			r.Comma = rune(line[at])
			cells, _ := r.Read() // a line that is no strict CSV gives none
			hidden := t.hideAmong(cells)
			if len(hidden) == 0 {
				break
			}
			var plain strings.Builder
			w := csv.NewWriter(&plain)
			w.Comma = r.Comma
			_ = w.WriteAll([][]string{cells}) // a Builder never fails
			return text[:len(text)-len(rest)] + plain.String() + below, hidden
		}
		rest = below
	}
	return text, nil
}

func (t *table) hideAmong(cells []string) map[string]string {
	hidden, labels := map[string]string{}, slices.Clone(t.labels)
	for i := 1; i < len(cells); i++ {
		plain := fmt.Sprint("column", i)
		// A spreadsheet may have dropped the Writer's apostrophe.
		n := slices.IndexFunc(labels, func(label string) bool { return cells[i] == escapeFormula(label) || cells[i] == label })
		if n >= 0 {
			hidden[plain], cells[i] = labels[n], plain
			labels = slices.Delete(labels, n, n+1)
		} else if _, _, isNumber := scan.Number(strings.TrimSpace(cells[i]), 0); isNumber {
			hidden[plain], cells[i] = strings.TrimSpace(cells[i]), plain
		}
	}
	return hidden
}

func (t *table) restoreLabels(hidden map[string]string) {
	for i, c := range t.columns {
		if label, ok := hidden[c.Text]; ok {
			t.columns[i].Text, t.columns[i].Name, t.columns[i].isLabel = label, label, true
		}
	}
}
