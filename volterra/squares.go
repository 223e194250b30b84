package volterra

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// matrix is the symmetric one of the quadratic part.
func (p polynomial) matrix() *mat.SymDense {
	n := len(p.linear)
	m := mat.NewSymDense(n, nil)
	for i := range n {
		for j := i; j < n; j++ {
			m.SetSym(i, j, p.quadratic[p.index(i, j)]/2)
		}
		m.SetSym(i, i, p.quadratic[p.index(i, i)])
	}
	return m
}

// squares is the form Σ λ·(v·x)² + linear·x over the eigenvalues λ that are not zero. It is
// nil where the squares would cancel so much that float32 rounding shows.
func (p polynomial) squares(window geom.Window) *form {
	const negligible, mostCancelling = 1e-6, 8
	var eigen mat.EigenSym
	var vectors mat.Dense
	m := p.matrix()
	if !eigen.Factorize(m, true) {
		return nil
	}
	eigen.VectorsTo(&vectors)
	f := &form{compile: simd.NewSparseQuadratic}
	add := func(filter []float64, linear, square float64) {
		f.stencils = append(f.stencils, sweep.Weights{Window: window, Values: filter}.Stencil())
		f.linear, f.lower = append(f.linear, linear), append(f.lower, append(make([]float64, len(f.lower)), square))
	}
	whole, kept, dropped := floats.Norm(p.quadratic, 1), 0.0, 0.0
	for i, value := range eigen.Values(nil) {
		v := mat.Col(nil, i, &vectors)
		size := math.Abs(value) * math.Pow(floats.Norm(v, 1), 2)
		if dropped+size <= negligible*whole {
			dropped += size
			continue
		}
		for j := range v {
			if math.Abs(v[j]) < 1e-9 {
				v[j] = 0
			}
		}
		kept += size
		add(v, 0, value)
	}
	f.name = fmt.Sprint("rank ", len(f.stencils))
	if floats.Norm(p.linear, 1) > 0 {
		add(p.linear, 1, 0)
	}
	if kept > mostCancelling*whole || f.stencils == nil {
		return nil
	}
	return f
}
