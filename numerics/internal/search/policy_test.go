package search

import "testing"

func TestRanks(t *testing.T) {
	for _, c := range []struct {
		why           string
		better, worse Rank
	}{
		{"it is higher", Rank{J: 2}, Rank{J: 1}},
		{"the higher fails its checks", Rank{J: 1, Sound: true}, Rank{J: 2, Failed: true}},
		{"the lower is not known to be sound", Rank{J: 2, Failed: true}, Rank{J: 1}},
		{"the higher misses a bound", Rank{J: 1, Failed: true}, Rank{J: 2, Miss: 0.1, Sound: true}},
		{"it misses its bounds by less", Rank{J: 1, Miss: 0.1}, Rank{J: 2, Miss: 0.2}},
	} {
		if !c.better.Beats(c.worse) || c.worse.Beats(c.better) {
			t.Errorf("%+v must beat %+v, since %s", c.better, c.worse, c.why)
		}
	}
}
