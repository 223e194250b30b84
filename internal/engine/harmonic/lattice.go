package harmonic

import (
	"math"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/engine/gauss"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// lattice is the blur on one axis, through nodes at the multiples of step.
type lattice struct {
	step int
	// spread has the weights of the samples around a node, and gather those of the nodes around an output.
	spread, gather []float64
}

func newLattice(sigma float64) lattice {
	const stepInSigmas, halfInSigmas = 0.9, 2.4
	step := int(stepInSigmas * sigma)
	if step < 2 {
		return lattice{1, gauss.CutAtFourSigma(sigma, false), []float64{1}}
	}
	radius, curve := int(math.Ceil(halfInSigmas*sigma)), gauss.Curve(sigma/math.Sqrt2)
	l := lattice{step, make([]float64, 2*radius+1), make([]float64, 2*radius+1)}
	for i := range l.spread {
		l.spread[i] = curve(i - radius)
		l.gather[i] = l.spread[i] * float64(step)
	}
	return l
}

func (l *lattice) reach() int { return len(l.spread)/2 + len(l.gather)/2 }

// nodesOf is the numbers of the nodes that some outputs gather.
func (l *lattice) nodesOf(outputs geom.Span) geom.Span {
	near := outputs.Grow(len(l.gather)/2, len(l.gather)/2)
	return geom.Span{Lo: -geom.DivideDown(-near.Lo, l.step), Hi: geom.DivideDown(near.Hi-1, l.step) + 1}
}

// line is a lattice for the outputs of a tile.
type line struct {
	outputs, samples geom.Span
	nodes            int
	// spread has a row for each node, and gather for each output.
	spread, gather simd.Banded
}

func (l *lattice) lineFor(t *sweep.Tile, axis geom.Axis, outputs geom.Span) line {
	nodes := l.nodesOf(outputs)
	ln := line{outputs: outputs, nodes: nodes.Len(), samples: l.samplesOf(axis, nodes.Lo)}
	for node := nodes.Lo; node < nodes.Hi; node++ {
		ln.samples = ln.samples.Union(l.samplesOf(axis, node))
	}
	ln.spread = newBanded(t, nodes.Len(), len(l.spread))
	for node := nodes.Lo; node < nodes.Hi; node++ {
		samples := l.samplesOf(axis, node)
		row := ln.spread.Append(samples.Lo-ln.samples.Lo, samples.Len())
		for i, weight := range l.spread {
			if at, counts := l.folded(axis, node*l.step-len(l.spread)/2+i); counts {
				row[at-samples.Lo] += float32(weight)
			}
		}
	}
	ln.gather = newBanded(t, outputs.Len(), len(l.gather)/l.step+1)
	for output := outputs.Lo; output < outputs.Hi; output++ {
		near := l.nodesOf(geom.Span{Lo: output, Hi: output + 1})
		row := ln.gather.Append(near.Lo-nodes.Lo, near.Len())
		for i := range row {
			row[i] = float32(l.gather[(near.Lo+i)*l.step-output+len(l.gather)/2])
		}
	}
	return ln
}

func newBanded(t *sweep.Tile, rows, widest int) simd.Banded {
	return simd.NewBanded(sweep.Scratch[int32](t, rows*simd.BandedInts), sweep.Scratch[float32](t, rows*widest))
}

// folded is where the sample at a position is read. That is within the bounds, or just beyond them for the
// Fill, so that a wide window costs no more than the data. Under Wrap, a window that is shorter
// than the axis is read where it lies.
func (l *lattice) folded(axis geom.Axis, position int) (at int, counts bool) {
	index, inside := axis.Index(position)
	switch {
	case axis.Border == grid.Wrap && len(l.spread) < axis.Length:
		return position, true
	case inside:
		return index, true
	case axis.Border == grid.Ignore:
		return index, false
	}
	return min(max(position, -1), axis.Length), true
}

// samplesOf is the folded positions that spread to a node.
func (l *lattice) samplesOf(axis geom.Axis, node int) geom.Span {
	around := geom.Span{Lo: node * l.step, Hi: node*l.step + 1}.Grow(len(l.spread)/2, len(l.spread)/2)
	if (geom.Span{Hi: axis.Length}).Holds(around) {
		return around
	}
	samples := geom.Span{Lo: math.MaxInt, Hi: math.MinInt}
	for position := around.Lo; position < around.Hi; position++ {
		at, _ := l.folded(axis, position)
		samples = geom.Span{Lo: min(samples.Lo, at), Hi: max(samples.Hi, at+1)}
	}
	return samples
}
