package sweep

import (
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
)

// matrix is a linear line on a short axis, with the border rule folded in. However far the
// line reaches, an output then costs no more than the axis is long.
type matrix struct {
	length int
	// Output i is Σ weights[i·length + j]·x[j] + outside[i]·fill.
	weights, outside []float32
	gain, noise      float64
}

// matrixOf measures a line by filtering impulses with it.
func (s Separable[L]) matrixOf(line L, in Signal, axis int) *matrix {
	n := in.Size[axis]
	m := &matrix{length: n, weights: make([]float32, n*n), outside: make([]float32, n)}
	measure := func(samples []float32, fill float64) {
		view, _ := raster.Of(samples, 1, []int{n, len(samples) / n})
		c := &call{ctx: in.call.ctx, dst: view, src: view, step: geom.Ones, opts: grid.Options{Border: in.Border, Fill: fill, Workers: 1}}
		err := c.apply(func(impulses Signal) Signal {
			var none L
			out := impulses.Then(geom.Natural, s.pass(impulses.Part(), geom.Natural, line, none))
			m.gain, m.noise = out.Gain, out.Noise
			return out
		})
		if err != nil {
			in.Fail(err)
		}
	}
	for i := range n {
		m.weights[i*n+i] = 1
	}
	measure(m.weights, 0)
	if in.Axis(axis).Filled() && in.Fill != (Fill{}) {
		measure(m.outside, 1)
	}
	return m
}

// down is the pass for a matrix on the axis Y.
func (m *matrix) down(src Source) Pass {
	n := m.length
	// The table has the inputs, a row from outside, and the outputs.
	steps := make([]simd.Step, n)
	for i := range steps {
		steps[i].Row = int32(n + 1 + i)
		for j, weight := range append(m.weights[i*n:][:n:n], m.outside[i]) {
			if weight != 0 {
				steps[i].Groups = append(steps[i].Groups, simd.Group{Weight: float64(weight), Links: []simd.Link{{Row: int32(j)}}})
			}
		}
	}
	sums := simd.NewGather(simd.Sum, steps)
	piece := simd.RoundUp(StripWidth(4096/n, src.Channels), BlockPixels(src.Channels))
	pass := Pass{Sum: &Sum{Gain: m.gain, Noise: m.noise}, Tiling: Tiling{Width: 16 * piece, Height: n}}
	pass.Reach[geom.Y] = n
	pass.Run = func(t *Tile) {
		in, out := Read[float32](t, 0), Write[float32](t)
		table := Rows[float32](t, 2*n+1, min(piece, t.Xs.Len())*t.Channels)
		fillFloats(table[n], t.Fill)
		for xs := range geom.Pieces(t.Xs, piece) {
			in.Load(table[:n], 0, xs)
			sums.Apply(table, xs.Len()*t.Channels, t.Channels)
			out.Store(table[n+1:], 0, xs)
		}
	}
	return pass
}

// mixing is a matrix on an axis that is merged into the pixel. It runs on rows as they are stored.
type mixing struct {
	mix    *simd.Mix
	margin int // floats that it reads, and ignores, on both sides of a row
}

// mixInto makes the matrix a part of a pass in the layout.
func (m *matrix) mixInto(pass *Pass, src Source, layout geom.Layout, axis int) {
	n, channels := m.length, src.mergedChannels(layout)
	apart := src.mergedChannels(geom.Layout{Across: axis, Merged: true})
	var terms []simd.MixTerm
	for distance := 1 - n; distance < n; distance++ {
		term := simd.MixTerm{Offset: (n - 1 + distance) * apart, Weights: make([]float32, channels)}
		for c := range term.Weights {
			if i := c / apart % n; i+distance >= 0 && i+distance < n {
				term.Weights[c] = m.weights[i*n+i+distance]
			}
		}
		terms = append(terms, term)
	}
	constants := make([]float32, channels)
	fillFloats(constants, src.Fill.in(simd.Float32).Times(pass.Sum.Gain))
	for c := range constants {
		constants[c] *= m.outside[c/apart%n]
	}
	pass.mixings = append(pass.mixings, mixing{simd.NewMix(terms, constants), (n - 1) * apart})
	pass.Sum = &Sum{Gain: pass.Sum.Gain * m.gain, Noise: pass.Sum.Noise + m.noise}
}

// mix applies the pass's mixings to so many floats of each row.
func (t *Tile) mix(rows [][]float32, n int) {
	for _, m := range t.job.pass.mixings {
		room, _ := borrow[float32](&t.spares, 1, simd.RoundUp(n, simd.Block)+2*m.margin)
		padded := room[0]
		for _, row := range rows {
			copy(padded[m.margin:], row[:n])
			m.mix.Apply(row, padded, n, t.scale())
		}
		t.spares.used--
	}
}
