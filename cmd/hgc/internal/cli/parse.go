package cli

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/alecthomas/kong"
)

// grammar is the whole command line.
type grammar struct {
	Solve      solveCmd      `cmd:"" help:"Optimize the field, verify it, and write a run folder."`
	Eval       evalCmd       `cmd:"" help:"Score the guess or a given field, without optimizing."`
	Resume     resumeCmd     `cmd:"" help:"Carry on with a run or a sweep."`
	Inspect    inspectCmd    `cmd:"" help:"Check a problem, and show its levels, bands and cost."`
	Sweep      sweepCmd      `cmd:"" help:"Solve for each of several values, here or on Slurm."`
	Compare    compareCmd    `cmd:"" help:"Set runs side by side on one page."`
	Example    exampleCmd    `cmd:"" help:"List the built-in problems and scripts, or print one."`
	Fmt        fmtCmd        `cmd:"" help:"Lay out .hgc files in the standard way."`
	Lsp        lspCmd        `cmd:"" help:"Serve an editor with errors, completion and hover."`
	Version    versionCmd    `cmd:"" help:"Print the version."`
	Completion completionCmd `cmd:"" help:"Print the script that makes a shell complete hgc's commands."`
	Serve      serveCmd      `cmd:"" hidden:""`
}

const overview = `hgc designs laser pulses. Write the control problem in a .hgc file; hgc finds
the field, and says how far the result can be trusted.

Examples:
  hgc example tls > tls.hgc             start from a built-in problem
  hgc inspect tls.hgc                   see its levels and bands
  hgc solve tls.hgc                     then open tls.run1/report.html
  hgc sweep tls.hgc --vary T=50:150:5   one run for each duration

Exit status: 0 done, 1 bad input or a failed run, 2 bad usage, 3 verification
failed under --strict, 130 interrupted.`

// newParser returns a parser that prints help to the app's output, and then calls exit.
func (a *app) newParser(exit func(int)) *kong.Kong {
	return kong.Must(&grammar{},
		kong.Name("hgc"), kong.Description(overview), kong.Writers(a.stdout, a.stderr), kong.Exit(exit),
		kong.ConfigureHelp(kong.HelpOptions{Compact: true, FlagsLast: true, NoAppDescFormat: true}),
		kong.Groups{"table": "Reading a field from a file, where its meaning is unsure:", "slurm": "On a cluster:"})
}

// parse returns the command that args ask for, or nil if there is nothing more to
// do, and its name for messages.
func (a *app) parse(args []string) (cmd command, name string, err error) {
	switch {
	case len(args) == 0:
		return nil, "hgc", usagef("a command is needed, as in: hgc solve FILE")
	case args[0] == "help":
		args = slices.Concat(args[1:], []string{"--help"})
	case args[0] == "--version":
		args = slices.Concat([]string{"version"}, args[1:])
	case strings.HasSuffix(args[0], ".hgc"):
		return nil, "hgc", usagef("a command comes before the file, as in: hgc solve %s", shellWord(args[0]))
	}
	if i := slices.Index(args, "--"); i >= 0 && slices.Contains(args[:i], "--slurm") {
		args, a.sbatch = args[:i], args[i+1:]
	}

	helped := false
	parsed, err := a.newParser(func(int) { helped = true }).Parse(args)
	name = "hgc"
	if failure := (*kong.ParseError)(nil); errors.As(err, &failure) {
		parsed = failure.Context
	}
	if parsed != nil && parsed.Selected() != nil {
		name += " " + parsed.Selected().Name
	}
	if helped {
		return nil, name, nil
	}
	if err == nil {
		err = checkFlags(parsed)
	}
	if err != nil && strings.HasPrefix(err.Error(), "unexpected argument") && slices.ContainsFunc(args, isAssignment) {
		err = fmt.Errorf("%w; a value with spaces goes in quotes, as in --set 'T=300 fs', and each needs its own flag", err)
	}
	if err != nil {
		return nil, name, usageError{err}
	}
	return parsed.Selected().Target.Addr().Interface().(command), name, nil
}

// checkFlags refuses a flag with an empty value, as from an unset shell variable, and one
// that is given twice but takes one value.
func checkFlags(parsed *kong.Context) error {
	seen := map[string]bool{}
	for _, step := range parsed.Path {
		if step.Flag == nil {
			continue
		}
		name := step.Flag.Name
		list, _ := parsed.FlagValue(step.Flag).([]string)
		if parsed.FlagValue(step.Flag) == "" || slices.Contains(list, "") {
			return usagef("--%s has an empty value", name)
		}
		if seen[name] && !step.Flag.IsSlice() && !step.Flag.IsBool() {
			return usagef("--%s is given twice", name)
		}
		seen[name] = true
	}
	return nil
}

func isAssignment(arg string) bool {
	return strings.HasPrefix(arg, "--set") || strings.HasPrefix(arg, "--vary")
}
