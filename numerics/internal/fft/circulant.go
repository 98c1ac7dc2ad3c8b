package fft

import "hgc/numerics/internal/kernel"

// A Circulant applies functions of the wave number to vectors of its Space. It serves one goroutine.
type Circulant struct {
	Space *kernel.Space
	plan  *Plan
}

// NewCirculant returns the circulant of size n.
func NewCirculant(n int) *Circulant { return &Circulant{kernel.NewSpace(n), New(n)} }

// Table lays out the values of a function, given in the order of the transform.
func (c *Circulant) Table(values []complex128) kernel.Vector {
	table := c.Space.New(1)
	for k, v := range values {
		table[k] = v / complex(float64(len(values)), 0)
	}
	return table
}

// Apply transforms x, multiplies it by the table's function and transforms it back.
func (c *Circulant) Apply(x, table kernel.Vector) {
	c.plan.Forward(x)
	for k, v := range table {
		x[k] *= v
	}
	c.plan.Inverse(x)
}
