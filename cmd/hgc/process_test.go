package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"
)

// workspace returns a new folder that holds small.hgc.
func workspace(t testing.TB) string {
	t.Helper()
	dir := t.TempDir()
	write(t, filepath.Join(dir, "small.hgc"), small)
	return dir
}

// A process is hgc, running in the background.
type process struct {
	*exec.Cmd
	stdout, stderr capture
}

// A capture is output that can be read while it is being written.
type capture struct {
	mu   sync.Mutex
	text strings.Builder
}

func (c *capture) Write(p []byte) (int, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.text.Write(p)
}

func (c *capture) String() string {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.text.String()
}

func start(t testing.TB, dir string, args ...string) *process {
	t.Helper()
	p := &process{Cmd: exec.CommandContext(t.Context(), "hgc", args...)}
	p.Dir, p.Stdout, p.Stderr = dir, &p.stdout, &p.stderr
	if err := p.Start(); err != nil {
		t.Fatal(err)
	}
	return p
}

// ends waits for the process, which must exit with status, and returns its standard output.
func (p *process) ends(t testing.TB, status int) string {
	t.Helper()
	if got := exitStatus(p.Wait()); got != status {
		t.Fatalf("%q: exit status %d, want %d\n%s%s", p.Args, got, status, &p.stdout, &p.stderr)
	}
	return p.stdout.String()
}

// hgc runs a command that must succeed.
func hgc(t testing.TB, dir string, args ...string) string {
	t.Helper()
	return start(t, dir, args...).ends(t, 0)
}

func write(t testing.TB, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}

func read(t testing.TB, path ...string) string {
	t.Helper()
	raw, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return string(raw)
}

// sameFiles checks that the named files are equal in the folders a and b of dir.
func sameFiles(t testing.TB, dir, a, b string, names ...string) {
	t.Helper()
	for _, name := range names {
		if x, y := read(t, dir, a, name), read(t, dir, b, name); x != y {
			t.Errorf("%s differs. In %s:\n%.1000s\nIn %s:\n%.1000s", name, a, x, b, y)
		}
	}
}

func exists(path ...string) bool {
	_, err := os.Stat(filepath.Join(path...))
	return err == nil
}

// await returns once ready is true. Its deadline only keeps a broken test from hanging.
func await(t testing.TB, what string, ready func() bool) {
	t.Helper()
	deadline := time.Now().Add(time.Minute)
	for pause := time.Millisecond; !ready(); pause = min(2*pause, 100*time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting for %s", what)
		}
		time.Sleep(pause)
	}
}
