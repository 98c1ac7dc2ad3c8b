package global

import (
	"cmp"
	"context"
	"math"
	"slices"

	"golang.org/x/sync/errgroup"

	"hgc/numerics/internal/control"
	"hgc/numerics/internal/cores"
	"hgc/numerics/internal/search"
)

// keptMaxima is how many of the distinct maxima a search remembers.
const keptMaxima = 8

// maxima scores and verifies the distinct maxima, and the highest field that was rejected if it
// is above the best. The best field comes first, and the others by their J.
func (s *Search) maxima(ctx context.Context, most int) ([]search.Maximum, error) {
	st := &s.state
	best := maximum{Field: s.Field(), J: s.State().J(), Found: st.Best.Since}
	ends := []maximum{best}
	for _, p := range st.Maxima {
		if s.same(p, best, st.Best.Climb.Size()) || s.problem.Controls.Distance(p.Field, best.Field) < near {
			ends[0].Found, ends[0].Times = min(ends[0].Found, p.Found), ends[0].Times+p.Times
		} else {
			ends = append(ends, p)
		}
	}
	ends[0].Times = max(1, ends[0].Times)
	if st.Rejected != nil && st.Rejected.J > best.J {
		ends = append(ends, *st.Rejected)
	}

	maxima, searches := make([]search.Maximum, len(ends)), make([]*search.Local, len(ends))
	ranks := make([]search.Rank, len(ends))
	var group errgroup.Group
	group.SetLimit(max(1, cores.Of(ctx)/2))
	ctx = limited(ctx, 1)
	for i, p := range ends {
		group.Go(func() (err error) {
			defer recovered(&err)
			if i == 0 {
				searches[i], err = search.Resume(s.problem, st.Best.Climb)
			} else {
				searches[i], err = s.settled(ctx, p.Field)
			}
			if err != nil {
				return ctx.Err() // or else it has no J at full accuracy, and is left out
			}
			m, rank, err := searches[i].Check(ctx, 1)
			if err == nil && (i == 0 || rank.Miss == 0) {
				m.Found, m.Times = p.Found, p.Times
				maxima[i], ranks[i] = *m, rank
			}
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	// The coarse step may have ranked two close maxima wrongly.
	top := 0
	for i, rank := range ranks {
		if rank.Sound && rank.Beats(ranks[top]) && st.Evaluations < most {
			top = i
		}
	}
	if top > 0 {
		st.Evaluations++
		s.lead(leader{Climb: searches[top].State(), Bar: max(st.Best.Bar, searches[top].State().J()), Since: st.Evaluations})
		st.Trials = slices.DeleteFunc(st.Trials, func(t trial) bool { return t.Role == finishing })
		maxima[0], maxima[top] = maxima[top], maxima[0]
	}
	maxima = slices.DeleteFunc(maxima, func(m search.Maximum) bool { return m.Verification == nil })
	slices.SortStableFunc(maxima[1:], func(a, b search.Maximum) int { return cmp.Compare(b.Score.J, a.Score.J) })
	return maxima, nil
}

// settled scores a field at full accuracy, and within the bounds if it can. Those take the prices of the best field.
func (s *Search) settled(ctx context.Context, field control.Unknowns) (*search.Local, error) {
	if s.problem.Bounds == nil {
		return search.New(ctx, s.problem, field)
	}
	c, err := search.Branch(ctx, s.problem, s.State(), field)
	if err == nil {
		err = c.Settle(ctx)
	}
	return c, err
}

// record adds the end of a trial to the maxima.
func (s *Search) record(t *trial) {
	st := &s.state
	found := maximum{Field: t.Climb.Field(s.vars), J: t.merit(), Found: st.Evaluations, Times: 1}
	if i := slices.IndexFunc(st.Maxima, func(p maximum) bool { return s.same(p, found, t.Climb.Size()) }); i >= 0 {
		known := &st.Maxima[i]
		if t.Role != finishing {
			known.Times++
		}
		if found.J > known.J {
			known.Field, known.J = found.Field, found.J
		}
	} else {
		st.Maxima = append(st.Maxima, found)
	}
	slices.SortStableFunc(st.Maxima, func(a, b maximum) int { return cmp.Compare(b.J, a.J) })
	st.Maxima = st.Maxima[:min(len(st.Maxima), keptMaxima)]
}

// countReturn credits a maximum with a trial that was on its way there.
func (s *Search) countReturn(t *trial) {
	field := t.Climb.Field(s.vars)
	if i := slices.IndexFunc(s.state.Maxima, func(p maximum) bool { return s.problem.Controls.Distance(field, p.Field) < near }); i >= 0 {
		s.state.Maxima[i].Times++
	}
}

// same reports whether two ends are one maximum, or its images under a symmetry. size is
// that of J's terms.
//
// No symmetry is known by name. A change of sign or of the carrier's phase, a turn of the polarization and
// a reversal of time keep the envelope, and a shift in time keeps the spectrum. If J stays too, the change was
// a symmetry. All pulses from one phase mask share a spectrum, so that test needs J more exactly.
func (s *Search) same(a, b maximum, size float64) bool {
	const sameCourse, sameSpectrum = 5e-3, 5e-4
	gap := math.Abs(a.J - b.J)
	if gap > sameCourse*size {
		return false
	}
	course, spectrum := s.problem.Controls.At(a.Field).Apart(s.problem.Controls.At(b.Field))
	return course < near || spectrum < near/2 && gap <= sameSpectrum*size
}
