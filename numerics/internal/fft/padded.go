package fft

import "hgc/numerics/internal/kernel"

// padded convolves vectors of any length n, through a fast transform that is long
// enough for the ends not to meet.
type padded struct {
	space *kernel.Space // of the short vectors
	long  *kernel.Fourier
	work  kernel.Vector
}

func newPadded(n int) *padded {
	// The kernels are quickest on a multiple of their width squared.
	unit := 16
	if n > 200 {
		unit = 64
	}
	long := kernel.NewFourier(unit * Smooth((2*n-2)/unit+1))
	return &padded{long.Part(n), long, long.New(1)}
}

// table prepares the convolution y_k = Σ_j weight(k − j) x_j.
func (p *padded) table(weight func(distance int) complex128) kernel.Vector {
	n, m := p.space.Dim(), p.long.Dim()
	values := make([]complex128, m)
	for distance := 1 - n; distance < n; distance++ {
		values[(distance+m)%m] = weight(distance)
	}
	p.long.Pack(p.work, values)
	p.long.Transform(values, p.work)
	return p.long.Table(values)
}

func (p *padded) convolve(x, table kernel.Vector) {
	clear(p.work[copy(p.work, x):])
	p.long.Filter(p.work, table, nil)
	copy(x, p.work)
	p.space.Trim(x)
}
