package noise

import "gonum.org/v1/gonum/floats"

// detail describes a block. Coarse and fine are mean squares of coefficients, so white noise gives both its variance.
type detail struct{ brightness, coarse, fine float64 }

// splitter projects blocks on products of polynomials. Unlike cosines, those leak nothing of a slope into fine detail.
type splitter struct {
	down, across [][]float64
	// columns has the rows' coefficients of one degree.
	columns []float64
}

func newSplitter(s shape) splitter {
	return splitter{polynomials(s.height), polynomials(s.width), make([]float64, s.height)}
}

// polynomials are orthonormal on n points, in the order of their degrees.
func polynomials(n int) [][]float64 {
	basis := make([][]float64, n)
	for degree := range basis {
		p := make([]float64, n)
		for i := range p {
			p[i] = 1
			if degree > 0 {
				p[i] = float64(2*i-n+1) * basis[degree-1][i]
			}
		}
		for _, lower := range basis[:degree] {
			floats.AddScaled(p, -floats.Dot(p, lower), lower)
		}
		floats.Scale(1/floats.Norm(p, 2), p)
		basis[degree] = p
	}
	return basis
}

func (s splitter) split(block []float64) (d detail) {
	width := len(s.across)
	firstFine := (len(s.down) + width) / 2
	var coarse, fine float64
	for u, across := range s.across {
		for y := range s.columns {
			s.columns[y] = floats.Dot(block[y*width:][:width], across)
		}
		for v, down := range s.down {
			switch c := floats.Dot(s.columns, down); {
			case u+v == 0:
				d.brightness = c
			case u+v < firstFine:
				d.coarse += c * c
				coarse++
			default:
				d.fine += c * c
				fine++
			}
		}
	}
	return detail{d.brightness, d.coarse / coarse, d.fine / fine}
}
