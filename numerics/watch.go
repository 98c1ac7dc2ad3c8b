package numerics

import (
	"context"
	"fmt"

	"hgc/numerics/internal/activity"
)

// Watch returns a context under which computations say what they are doing, and what they
// say at the moment, such as "verifying: time step 3 of 100". That is empty between them.
func Watch(ctx context.Context) (context.Context, fmt.Stringer) { return activity.Watch(ctx) }
