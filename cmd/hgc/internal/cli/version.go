package cli

import (
	"context"
	"fmt"
	goruntime "runtime"

	"hgc/runtime"
)

type versionCmd struct{}

func (*versionCmd) run(_ context.Context, a *app) error {
	fmt.Fprintf(a.stdout, "hgc %s (%s, %s/%s, %s kernels)\n", runtime.Version(), goruntime.Version(), goruntime.GOOS, goruntime.GOARCH, runtime.Kernels())
	return nil
}
