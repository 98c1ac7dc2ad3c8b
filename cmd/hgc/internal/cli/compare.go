package cli

import (
	"context"
	"fmt"

	"hgc/runtime/hgc"
)

type compareCmd struct {
	Dirs []string `arg:"" name:"run" sep:"none" complete:"folder" help:"The folders of two or more runs."`
	Out  string   `placeholder:"FILE" complete:"file" help:"The page to write. By default comparison1.html, or the next free number."`
}

func (*compareCmd) Help() string {
	return `The page shows what differs in the problems, the quantities side by side, and the pulses and spectra overlaid.

Examples:

	hgc compare hcl.run1 hcl.run2
	hgc compare hcl.sweep1/point-* --out durations.html`
}

func (c *compareCmd) run(ctx context.Context, a *app) error {
	if len(c.Dirs) < 2 {
		return usagef("a comparison needs two or more run folders, as in: hgc compare hcl.run1 hcl.run2")
	}
	page, warnings, err := hgc.Compare(ctx, c.Out, c.Dirs...)
	if err != nil {
		return err
	}
	for _, text := range warnings {
		fmt.Fprintln(a.stderr, "warning:", text)
	}
	fmt.Fprintf(a.stdout, "Report: %s\n", page)
	return nil
}
