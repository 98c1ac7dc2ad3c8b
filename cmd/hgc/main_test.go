package main

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"math"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/rogpeppe/go-internal/testscript"
	"golang.org/x/text/encoding/charmap"
)

var update = flag.Bool("update", false, "rewrite the expected output in testdata/*.txtar")

// TestMain puts the test binary on the PATH as hgc.
func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"hgc": main}) }

// TestScripts runs testdata/*.txtar. Each finds small.hgc in its folder.
func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "testdata", UpdateScripts: *update, RequireUniqueNames: true,
		Setup: func(e *testscript.Env) error { return os.WriteFile(e.WorkDir+"/small.hgc", []byte(small), 0o666) },
		Cmds:  map[string]func(*testscript.TestScript, bool, []string){"exits": cmdExits, "near": cmdNear, "save": cmdSave},
	})
}

// small is a problem that takes milliseconds.
const small = `H0 = diag(0, gap)
mu = sigma_x
T = 20
gap = 1

field {
  filter(w) = 2*rect(w, 0.5, 1.5)
  guess(w) = 0.1*rect(w, 0.5, 1.5)
}

final { state = basis(1) }

solve { iterations = 3 }
`

// exits STATUS COMMAND ARG… runs a command that must end with that status.
func cmdExits(ts *testscript.TestScript, neg bool, args []string) {
	if neg || len(args) < 2 {
		ts.Fatalf("usage: exits STATUS COMMAND ARG…")
	}
	if got := strconv.Itoa(exitStatus(ts.Exec(args[1], args[2:]...))); got != args[0] {
		ts.Fatalf("exit status %s, want %s", got, args[0])
	}
}

func exitStatus(err error) int {
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		return exit.ExitCode()
	} else if err != nil {
		return -1
	}
	return 0
}

// near TOLERANCE A B compares two numbers, relative to the second. Each is a literal
// or a place in a JSON file, such as stdout:terms.J_max or out/result.json:levels.0.
func cmdNear(ts *testscript.TestScript, neg bool, args []string) {
	if len(args) != 3 {
		ts.Fatalf("usage: near TOLERANCE A B")
	}
	var x [3]float64
	for i, text := range args {
		if file, path, ok := strings.Cut(text, ":"); ok {
			text = lookUp(ts, json.RawMessage(ts.ReadFile(file)), strings.Split(path, "."))
		}
		var err error
		x[i], err = strconv.ParseFloat(text, 64)
		ts.Check(err)
	}
	if near := math.Abs(x[1]-x[2]) <= x[0]*math.Abs(x[2]); near == neg {
		ts.Fatalf("%v and %v differ by %.3g", x[1], x[2], math.Abs(x[1]/x[2]-1))
	}
}

func lookUp(ts *testscript.TestScript, value json.RawMessage, path []string) string {
	for _, key := range path {
		if i, err := strconv.Atoi(key); err == nil {
			var list []json.RawMessage
			ts.Check(json.Unmarshal(value, &list))
			value = list[i]
		} else {
			var object map[string]json.RawMessage
			ts.Check(json.Unmarshal(value, &object))
			value = object[key]
		}
	}
	return string(value)
}

// save FORM FROM TO copies a text file as an editor on Windows would write it, with CRLF.
func cmdSave(ts *testscript.TestScript, neg bool, args []string) {
	if neg || len(args) != 3 {
		ts.Fatalf("usage: save FORM FROM TO")
	}
	text := strings.ReplaceAll(ts.ReadFile(args[1]), "\n", "\r\n")
	var raw []byte
	var err error
	switch args[0] {
	case "bom":
		raw = []byte("\ufeff" + text)
	case "utf16le":
		raw, err = binary.Append(nil, binary.LittleEndian, utf16.Encode([]rune("\ufeff"+text)))
	case "utf16be":
		raw, err = binary.Append(nil, binary.BigEndian, utf16.Encode([]rune("\ufeff"+text)))
	case "cp1252":
		raw, err = charmap.Windows1252.NewEncoder().Bytes([]byte(text))
	default:
		err = fmt.Errorf("unknown form %q", args[0])
	}
	ts.Check(err)
	ts.Check(os.WriteFile(ts.MkAbs(args[2]), raw, 0o666))
}
