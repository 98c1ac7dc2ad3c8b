package objective

import "testing"

func TestAQuantityShowsOnlyDigitsThatHold(t *testing.T) {
	for want, q := range map[string]Quantity{
		"0.178515":                {Value: 0.1785148},
		"0.7":                     {Value: 0.7, NearOne: true},
		"0.999877 = 1 − 0.000123": {Value: 1 - 1.23e-4, NearOne: true},
		"1 − 5.3e-09":             {Value: 1 - 5.3e-9, NearOne: true},
		"1 + 2e-09":               {Value: 1 + 2e-9, NearOne: true},
		"1 − p below 1e-13":       {Value: 1 - 3e-15, NearOne: true, Below: 1e-13},
		"below 4e-28":             {Value: 6.5e-33, Below: 4e-28},
	} {
		if got := q.String(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

// A steady wave of 1e14 W/cm² has the amplitude 0.05338, and gives 1 J/cm² in 10 fs.
func TestFluenceInALaboratorysUnit(t *testing.T) {
	q := Quantity{Path: "field.pump", Meaning: "fluence", Value: 0.05338 * 0.05338 / 2 * 413.41}
	if got := q.Explain(1); got != "fluence; 1 J/cm²" {
		t.Errorf("got %q", got)
	}
}
