package hook

import (
	"errors"
	"testing"
)

var errRefused = errors.New("refused")

// A strict host refuses K, and has no settings and no memory.
type strict struct{ Host }

func (strict) SetK(float64) error                { return errRefused }
func (strict) Arg(string) (float64, bool, error) { return 0, false, nil }
func (strict) Text(string) (string, bool, error) { return "", false, nil }
func (strict) Recall(string) (float64, bool)     { return 0, false }

func TestRefusalEndsTheHook(t *testing.T) {
	err := Call(func(r *Run) {
		r.SetK(2)
		t.Error("the hook went on")
	}, new(Run), strict{})
	if !errors.Is(err, errRefused) {
		t.Errorf("got %v", err)
	}
}

func TestFallbacks(t *testing.T) {
	err := Call(func(r *Run) {
		if r.Arg("a", 1) != 1 || r.Text("b", "x") != "x" || r.Recall("c", 3) != 3 {
			t.Error("a fallback was not used")
		}
	}, new(Run), strict{})
	if err != nil {
		t.Error(err)
	}
}

func TestOtherPanicsPassThrough(t *testing.T) {
	defer func() {
		if p := recover(); p != "own" {
			t.Errorf("got %v", p)
		}
	}()
	_ = Call(func(*Run) { panic("own") }, new(Run), strict{})
}
