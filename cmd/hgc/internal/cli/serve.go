package cli

import (
	"context"
	"strings"

	"hgc/cmd/hgc/internal/serve"
	"hgc/cmd/hgc/internal/terminal"
	"hgc/runtime"
)

// serveCmd is what the Python package starts.
type serveCmd struct{}

func (*serveCmd) run(ctx context.Context, a *app) error {
	a.saving.Store(true)
	listing := func(found *runtime.Inspection) string {
		var text strings.Builder
		(&app{stdout: terminal.New(&text, a.getenv)}).describe(found)
		return text.String()
	}
	return serve.Serve(ctx, a.stdin, verbatim{a.stdout}, serve.Wording{Progress: progressLine, SweepProgress: sweepProgressLine, Inspection: listing})
}
