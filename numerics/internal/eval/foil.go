package eval

import (
	"math"
	"strings"
	"sync"

	"hgc/lang/ir"
	"hgc/numerics/internal/eval/formula"
	"hgc/numerics/internal/material"
	"hgc/numerics/internal/spline"
	"hgc/stdlib"
)

// attenuations holds that of each foil, as a function of the frequency that is 0 outside the data.
var attenuations = sync.OnceValue(func() map[string]*formula.Table {
	tables := map[string]*formula.Table{}
	for _, foil := range material.Foils {
		omega, attenuation := material.Attenuation(foil)
		values := make([]complex128, len(omega))
		for i, a := range attenuation {
			values[i] = complex(a, 0)
		}
		curve, _, _ := spline.Through(omega, values, spline.Lines)
		curve.Padded = true
		tables[foil] = &formula.Table{Name: foil, Spline: curve}
	}
	return tables
})

// transmission returns the share of the power that passes a foil. A metal is opaque under the data.
func (s *Session) transmission(pos ir.Pos, args []value) value {
	foil, ok := args[0].(text)
	if !ok {
		failKind(pos, "the first argument of transmission", `a metal in double quotes, such as "Al"`, args[0])
	}
	table := attenuations()[foil.Value]
	if table == nil {
		fail(foil.Pos, "the foils are "+strings.Join(material.Foils, ", ")+"; read another with table(…)", "there are no data for a foil of %q", foil.Value)
	}
	if x, ok := args[1].(scalar); ok {
		if thickness, known := x.Constant(); known && real(thickness) < 0 {
			fail(pos, "", "the foil's thickness cannot be negative")
		}
	}
	number := func(x float64) value { return scalar{formula.Const(complex(x, 0))} }
	library := func(name string, args ...value) value {
		return s.call(pos, &function{name: name, builtin: stdlib.Lookup(name)}, args...)
	}
	times := func(a, b value) value { return s.operate(pos, binaryOperations["*"], a, b) }
	depth := times(args[1], s.call(pos, &function{name: "transmission", spline: table}, args[2]))
	return times(library("rect", args[2], number(material.Lowest), number(math.MaxFloat64)), library("exp", times(number(-1), depth)))
}
