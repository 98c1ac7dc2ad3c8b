package run

import (
	"path"
	"strconv"

	"hgc/numerics"
	"hgc/runtime/internal/report"
	"hgc/runtime/internal/result"
)

// maximaFolder holds a folder for each maximum of a global search but the first, which is the run's own.
const maximaFolder = "maxima"

func folderOfMaximum(i int) string {
	if i == 0 {
		return "."
	}
	return path.Join(maximaFolder, strconv.Itoa(i+1))
}

func describeMaxima(maxima []numerics.Maximum) (list []result.Maximum) {
	for i, m := range maxima {
		list = append(list, result.Maximum{Score: m.Score, Verdict: m.Verification.Verdict, Found: m.Found, Times: m.Times, Folder: folderOfMaximum(i)})
	}
	return list
}

// addMaxima adds the fields of the maxima to the report, and all but the first to the other fields.
func (o *Outcome) addMaxima(p *numerics.Problem, maxima []numerics.Maximum) {
	for i, m := range maxima {
		other := filesOf(folderOfMaximum(i), p, m.Field)
		o.page.Maxima = append(o.page.Maxima, report.Maximum{Maximum: m, Pulse: other.datasets.Get("pulse")})
		if i > 0 {
			o.others = append(o.others, other)
		}
	}
}
