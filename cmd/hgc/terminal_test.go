//go:build linux

package main

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"golang.org/x/sys/unix"
)

// onTerminal starts a command in dir on a new pseudo-terminal. It returns the keyboard
// and the screen, and a function that waits until the command has ended.
func onTerminal(t *testing.T, dir string, env []string, name string, args ...string) (keys io.Writer, screen *capture, wait func() int) {
	t.Helper()
	master, err := os.OpenFile("/dev/ptmx", os.O_RDWR|unix.O_NOCTTY, 0)
	if err != nil {
		t.Skipf("no pseudo-terminal: %v", err)
	}
	t.Cleanup(func() { _ = master.Close() })
	number, err := unix.IoctlGetInt(int(master.Fd()), unix.TIOCGPTN)
	if err == nil {
		err = unix.IoctlSetPointerInt(int(master.Fd()), unix.TIOCSPTLCK, 0)
	}
	if err != nil {
		t.Fatal(err)
	}
	slave, err := os.OpenFile(fmt.Sprintf("/dev/pts/%d", number), os.O_RDWR|unix.O_NOCTTY, 0)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = slave.Close() }()

	cmd := exec.CommandContext(t.Context(), name, args...)
	cmd.Dir, cmd.Env = dir, append([]string{"PATH=" + os.Getenv("PATH"), "HOME=" + dir, "TERM=xterm"}, env...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = slave, slave, slave
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true, Setctty: true}
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	screen = new(capture)
	drained := make(chan struct{})
	go func() {
		_, _ = io.Copy(screen, master) // ends with an error once the command has gone
		close(drained)
	}()
	return master, screen, func() int {
		<-drained
		return exitStatus(cmd.Wait())
	}
}

func TestTerminalHasLiveProgressAndColour(t *testing.T) {
	for _, c := range []struct {
		env          []string
		live, colour bool
	}{
		{nil, true, true},
		{[]string{"NO_COLOR=1"}, true, false},
		{[]string{"TERM=dumb"}, false, false},
	} {
		_, screen, wait := onTerminal(t, workspace(t), c.env, "hgc", "solve", "small.hgc", "--set=solve.K=2")
		status, text := wait(), screen.String()
		if status != 0 || strings.Contains(text, "\riteration") != c.live || strings.Contains(text, "\x1b") != c.colour {
			t.Errorf("with %q: status %d, %q", c.env, status, text)
		}
	}
}

func TestShellsComplete(t *testing.T) {
	for shell, c := range map[string]struct {
		load string
		args []string
	}{
		"bash": {`eval "$(hgc completion bash)"`, []string{"--norc", "--noprofile"}},
		"zsh":  {`autoload -Uz compinit; compinit -u -D; eval "$(hgc completion zsh)"`, []string{"-f"}},
		"fish": {`hgc completion fish | source`, []string{"--no-config"}},
	} {
		t.Run(shell, func(t *testing.T) {
			if _, err := exec.LookPath(shell); err != nil {
				t.Skip(err)
			}
			t.Parallel()
			dir := workspace(t)
			if err := os.Mkdir(filepath.Join(dir, "my work"), 0o777); err != nil {
				t.Fatal(err)
			}
			write(t, filepath.Join(dir, "my work", "problem.hgc"), small)
			keys, screen, _ := onTerminal(t, dir, nil, shell, c.args...)
			defer func() {
				if t.Failed() {
					t.Logf("%q", screen)
				}
			}()
			fmt.Fprint(keys, c.load+"; echo loaded | tr a-z A-Z\n")
			await(t, "the shell", func() bool { return strings.Contains(screen.String(), "LOADED") })
			fmt.Fprint(keys, "hgc exa\t lad\t >copy\n", "hgc sol\t my\tpro\t --no-v\t --out=run; echo ended | tr a-z A-Z\n")
			await(t, "the commands", func() bool { return strings.Contains(screen.String(), "ENDED") })
			if !exists(dir, "run") || read(t, dir, "copy") == "" || strings.Contains(screen.String(), "invalid") {
				t.Error("the completed commands did not run")
			}
		})
	}
}
