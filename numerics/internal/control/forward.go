package control

import "math/rand/v2"

// Shorthands for the views of a set.

func (s *Set) Noise(n int64) Unknowns { return s.Generator().Noise(n) }
func (s *Set) Start(n int) Unknowns   { return s.Generator().Start(n) }
func (s *Set) Hop(u, donor Unknowns, size float64, random *rand.Rand) Unknowns {
	return s.Generator().Hop(u, donor, size, random)
}
func (s *Set) Tone(u, like Unknowns, random *rand.Rand) Unknowns {
	return s.Generator().Tone(u, like, random)
}
func (s *Set) Scales() Scales                            { return s.knobs.Scales() }
func (s *Set) BinsAt(u Unknowns, share float64) int      { return s.At(u).Bins(share) }
func (s *Set) Turn(u Unknowns, psi []complex128) float64 { return s.At(u).Turn(psi) }
func (s *Set) KnobValues(u Unknowns) []KnobValue         { return s.knobs.Values(u) }
func (s *Set) Notices(u Unknowns) []string               { return s.At(u).Cautions() }
func (s *Set) FromPulse(t []float64, eps [][]float64) (Unknowns, []string, error) {
	return s.FromSamples(t, eps, "")
}
