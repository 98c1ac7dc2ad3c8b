// Command hgc designs laser pulses: it reads a control problem from a .hgc file,
// finds the field, and says how far the answer can be trusted.
//
//	hgc example tls > tls.hgc
//	hgc solve tls.hgc
//
// hgc --help lists the commands, and docs/commands.md describes them.
package main

import (
	"os"
	"os/signal"
	"syscall"

	"hgc/cmd/hgc/internal/cli"
)

func main() {
	signals := make(chan os.Signal, 4)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		signal.Notify(signals, syscall.SIGHUP)
	}
	// Ctrl-C also ends a tee that reads the output, and the run must still be saved.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
	os.Exit(cli.Main(os.Args[1:], cli.Process{
		Stdin: os.Stdin, Stdout: os.Stdout, Stderr: os.Stderr,
		Getenv: os.Getenv, Signals: signals,
	}))
}
