package serve

import (
	"encoding/json"
	"io"
	"strings"
	"testing"

	"hgc/runtime"
)

// The tests in cmd/python cover each command. This one needs no Python.
func TestACallbackSteersARunUntilTheClientGoes(t *testing.T) {
	in, requests := io.Pipe()
	replies, out := io.Pipe()
	served := make(chan error)
	go func() {
		served <- Serve(t.Context(), in, out, Wording{Progress: func(runtime.Progress) string { return "searching" }})
	}()
	encoder, decoder := json.NewEncoder(requests), json.NewDecoder(replies)
	send := func(r request) {
		if err := encoder.Encode(r); err != nil {
			t.Fatal(err)
		}
	}
	await := func(id int, event string) (m message) {
		for m.ID != id || m.Event != event {
			if m = (message{}); decoder.Decode(&m) != nil {
				t.Fatal("a message cannot be read")
			}
		}
		return m
	}

	send(request{ID: 1, Command: "compile", Text: `H0 = diag(0, 1); mu = sigma_x; T = 20; cost = 1
		field { filter(w) = rect(w, 0.5, 1.5)/cost }; final { state = basis(1) }`})
	guess := await(1, "").Arrays["guess"]
	send(request{ID: 2, Command: "score", Problem: 1, Unknowns: guess})
	if m := await(2, ""); len(guess) == 0 || len(m.Arrays["gradient"]) != len(guess) {
		t.Fatalf("the score of %v is %+v", guess, m)
	}

	dir := t.TempDir()
	send(request{ID: 3, Command: "solve", Problem: 1, Unknowns: guess, Out: dir, Callback: true, Progress: true})
	before := await(3, "step").Step.J
	send(request{ID: 4, Command: "set", Run: 3, Name: "T", Value: 5})
	if m := await(4, ""); len(m.Errors) != 1 || !strings.Contains(m.Errors[0].Message, "would change T") {
		t.Errorf("setting T gives %+v", m)
	}
	send(request{ID: 5, Command: "set", Run: 3, Name: "cost", Value: 0.5})
	if m := await(5, ""); m.Step == nil || m.Step.J <= before {
		t.Errorf("J was %g, and a lower cost gives %+v", before, m)
	}

	_ = requests.Close()
	var result runtime.Result
	if err := json.Unmarshal(await(3, "").Result, &result); err != nil || result.Status != runtime.Interrupted || result.Values["cost"] != 0.5 {
		t.Errorf("the run ends as %+v, with the error %v", result, err)
	}
	if err := <-served; err != nil || !runtime.IsRun(dir) {
		t.Errorf("the server ends with %v, or has saved nothing", err)
	}
}
