package control

// Shorthands for the views of a set.

func (s *Set) Start(n int) Unknowns              { return s.Generator().Start(n) }
func (s *Set) KnobValues(u Unknowns) []KnobValue { return s.knobs.Values(u) }
func (s *Set) Notices(u Unknowns) []string       { return s.At(u).Cautions() }
func (s *Set) FromPulse(t []float64, eps [][]float64) (Unknowns, []string, error) {
	return s.FromSamples(t, eps, "")
}
