package global

import (
	"context"
	"errors"
	"math"
	"slices"

	"golang.org/x/sync/errgroup"

	"hgc/numerics/internal/control"
	"hgc/numerics/internal/cores"
	"hgc/numerics/internal/search"
)

// A trial makes so many iterations in a round. The one that leads the pool makes leadFactor
// times as many, since there is little to gain by perturbing a field that is still on its way up.
const stride, leadFactor = 5, 4

// A role says how a trial is judged.
type role int

const (
	competing role = iota // against the other starts of its batch
	perturbed             // against the field that it came from, and against earlier perturbations
	promising             // against the pool: it has won its batch, or beaten the field that it came from
	finishing             // not at all: it takes the best field to its maximum, at full accuracy
)

// An ending says why a trial goes no further.
type ending int

const (
	converged ending = iota + 1 // at a maximum
	slowed                      // it still rises, but too slowly to matter
	returned                    // to a field of the pool
	dropped                     // it is far behind, has no J, or has failed its check
)

// A trial is one local search.
type trial struct {
	ID   int  `json:"id"`
	Role role `json:"role"`
	// Start is the first field, until it has been scored. A perturbed field's Climb is its parent's until then.
	Start control.Unknowns `json:"start,omitempty"`
	Climb search.State     `json:"climb"`
	// Tone marks a start of the second batch.
	Tone bool `json:"tone,omitempty"`
	// Parent is the ID of the member that was perturbed, and Goal its J at that time.
	Parent int     `json:"parent,omitempty"`
	Goal   float64 `json:"goal,omitempty"`
	// Trace holds search.Ascent at the start and after each step.
	Trace []float64 `json:"trace"`

	// Failures counts the checks that it has narrowly failed since it last passed one.
	Failures int `json:"failures,omitempty"`

	end   ending
	stall string
	// checked is set if the field has passed its check in this round.
	checked bool
	// superseded is set in a finishing trial whose field has lost the lead.
	superseded bool
}

func (t *trial) fits(fits func(search.State) bool, shaped func(control.Unknowns) bool) bool {
	if t.Start != nil {
		return shaped(t.Start) && len(t.Trace) == 0 && (t.Role != perturbed || fits(t.Climb))
	}
	return len(t.Trace) > 0 && fits(t.Climb)
}

// merit is J less what the bounds are expected to cost, or −Inf before the trial has one.
func (t *trial) merit() float64 {
	if len(t.Trace) == 0 {
		return math.Inf(-1)
	}
	return t.Climb.J()
}

func (t *trial) steps() int { return len(t.Trace) - 1 }

// gain is what the last n steps have added to J.
func (t *trial) gain(n int) float64 { return t.Trace[t.steps()] - t.Trace[max(0, t.steps()-n)] }

// advance moves the trials on, side by side, by at most share evaluations each.
func (s *Search) advance(ctx context.Context, trials []*trial, share int) error {
	coarse, spent := s.coarse(), make([]int, len(trials))
	var group errgroup.Group
	group.SetLimit(cores.Of(ctx))
	ctx = limited(ctx, min(2, cores.Of(ctx)/len(trials)))
	for i, t := range trials {
		p, steps := coarse, stride
		if t.Role == finishing {
			p = s.problem
		}
		if t.Role == promising && len(s.state.Pool) > 0 && t.ID == s.state.Pool[0].ID {
			steps *= leadFactor
		}
		group.Go(func() (err error) {
			defer recovered(&err)
			spent[i] = t.advance(ctx, p, steps, share)
			return ctx.Err()
		})
	}
	err := group.Wait()
	for _, n := range spent {
		s.state.Evaluations += max(1, n) // so that even trials without a J use the budget up
	}
	return err
}

// advance makes some steps, and returns how many evaluations they took.
func (t *trial) advance(ctx context.Context, p *search.Problem, steps, share int) int {
	c, before, err := t.open(ctx, p)
	if err != nil {
		t.end = dropped
		return 1
	}
	c.Rough = t.Role != finishing
	t.Start, t.Trace = nil, slices.Clip(t.Trace)
	if len(t.Trace) == 0 {
		t.Trace = append(t.Trace, search.Ascent(c.State()))
	}
	defer func() { t.Climb = c.State() }()
	for range steps {
		outcome, err := c.Within(ctx, before+share, c.Step)
		switch {
		case errors.Is(err, search.ErrSpent):
			return share
		case err != nil: // the next field is past a limit, so this one is as far as it gets
			t.end = slowed
			return c.Progress().Evaluations - before + 1
		}
		t.Trace = append(t.Trace, search.Ascent(c.State()))
		if outcome != search.Accepted || t.steps() >= p.Settings.Iterations {
			if t.end = converged; outcome == search.Stalled {
				t.stall = search.Cause(c.State())
			}
			break
		}
	}
	return c.Progress().Evaluations - before
}

// open returns the trial's local search, and the evaluations that it had made before this round.
func (t *trial) open(ctx context.Context, p *search.Problem) (c *search.Local, before int, err error) {
	switch {
	case t.Start == nil:
		c, err = search.Resume(p, t.Climb)
		return c, t.Climb.Progress().Evaluations, err
	case t.Role != perturbed:
		c, err = search.New(ctx, p, t.Start)
	default:
		c, err = search.Branch(ctx, p, t.Climb, t.Start)
	}
	return c, 0, err
}
