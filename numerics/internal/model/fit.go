package model

import (
	"hgc/numerics/internal/setting"
	"hgc/numerics/internal/space"
)

// checkFit refuses the decay, the dipoles and the absorber that the space cannot propagate.
func (b *builder) checkFit() {
	p := b.problem
	restrictive, ok := p.Space.(space.Restrictive)
	if !ok || b.Stopped() {
		return
	}
	if block := blockAt(b.Program, "decay", 0); block != nil {
		b.Fail(block.Pos, "write the atom as matrices in its lowest levels; for a mere loss, an absorber will do",
			"decay needs a density matrix, and this space propagates only pure states")
	}
	for i, f := range p.Controls.Fields {
		def := blockAt(b.Program, "field", i).Setting("operator")
		if def == nil {
			def = b.Program.Defs["mu"]
		}
		if f.Operator != nil {
			b.OK(restrictive.CheckDipole(def.Pos, f.Operator))
		}
	}
	if p.Absorber != nil {
		b.OK(restrictive.CheckAbsorber(setting.Place(blockAt(b.Program, "absorber", 0), "potential"), p.Absorber))
	}
}
