package main

import (
	"runtime"
	"strings"
	"testing"
)

func TestNoticesCoverWhatIsLinked(t *testing.T) {
	text, err := notices([]string{runtime.GOOS})
	if err != nil {
		t.Fatal(err)
	}
	for phrase, want := range map[string]bool{
		"Go: LICENSE": true, "The Gonum Authors": true, "THIRD_PARTY_LICENSES/": true, "SIL OPEN FONT LICENSE": true, "Apache License": true,
		"pgregory.net/rapid": false, // only tests use it
	} {
		if strings.Contains(string(text), phrase) != want {
			t.Errorf("%q is in the notices: %v, want %v", phrase, !want, want)
		}
	}
}
