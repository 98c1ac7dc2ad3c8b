package numerics

import "hgc/numerics/internal/gas"

// A Gas says what happens in a problem's gas, and what limits each emission's photons.
type Gas = gas.Summary
