package volterra

import (
	"fmt"
	"iter"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/raster"
)

// The features of an example are the terms of the polynomial in centred samples: the anchor's
// own, and each other one less that. Neighbours are much alike, and their plain products
// would leave least squares few digits to work with.

// pair is a degraded grid and its clean form.
type pair struct {
	polynomial
	degraded, clean raster.View
	window, anchor  geom.Point
	places          geom.Point // of the window on each axis
	colours         int
}

func (p polynomial) centre() int {
	index, _ := p.sample(make([]int, len(p.shape)))
	return index
}

func newPair(p polynomial, degraded, clean raster.View) (*pair, error) {
	switch {
	case degraded.Err() != nil:
		return nil, fmt.Errorf("degraded is %w", degraded.Err())
	case clean.Err() != nil:
		return nil, fmt.Errorf("clean is %w", clean.Err())
	case !slices.Equal(degraded.Shape(), clean.Shape()):
		return nil, fmt.Errorf("degraded has the shape %v but clean has %v", degraded.Shape(), clean.Shape())
	case degraded.Colours() != clean.Colours():
		return nil, fmt.Errorf("degraded has %d channel(s) of colour but clean has %d", degraded.Colours(), clean.Colours())
	}
	pr := &pair{polynomial: p, degraded: degraded, clean: clean, window: raster.Pad(p.shape, 1), colours: clean.Colours()}
	for axis, length := range degraded.Size() {
		pr.anchor[axis], pr.places[axis] = pr.window[axis]/2, length-pr.window[axis]+1
		if pr.places[axis] < 1 || len(p.shape) > degraded.Dims() {
			return nil, fmt.Errorf("the window %v does not fit into the shape %v", p.shape, degraded.Shape())
		}
	}
	return pr, nil
}

// batchSize keeps the features of a batch in cache.
const batchSize = 256

// batches yields matrices with a row for each feature and a column for each example.
func (p *pair) batches() iter.Seq[*mat.Dense] {
	return func(yield func(*mat.Dense) bool) {
		n, width := len(p.linear), p.window[geom.X]
		memory := mat.NewDense(n+len(p.quadratic)+1, batchSize, nil)
		line := [][]float32{make([]float32, (batchSize+width)*max(p.degraded.Channels(), p.clean.Channels()))}
		var buffers raster.Buffers
		// read fills some rows of features with one channel of a row, each one pixel further on.
		read := func(features *mat.Dense, first, rows int, from *raster.View, at geom.Point, channel int) {
			count, white := features.RawMatrix().Cols, float64(from.Meaning().White)
			plane := from.Plane(at, raster.Natural)
			raster.Read(&plane, line, 0, 0, 0, count+rows-1, false, &buffers)
			for r := range rows {
				for i, row := 0, features.RawRowView(first+r); i < count; i++ {
					row[i] = float64(line[0][(r+i)*from.Channels()+channel]) / white
				}
			}
		}
		rows, windowRows := p.places, p.window
		rows[geom.X], windowRows[geom.X] = p.colours, 1
		for row, more := (geom.Point{}), true; more; more = row.Next(rows) {
			for xs := range geom.Pieces(geom.Span{Hi: p.places[geom.X]}, batchSize) {
				features, _ := memory.Slice(0, n+len(p.quadratic)+1, 0, xs.Len()).(*mat.Dense)
				corner, channel := row, row[geom.X]
				corner[geom.X] = xs.Lo
				for i, offset := 0, (geom.Point{}); i < n; i += width {
					read(features, i, width, &p.degraded, corner.Plus(offset), channel)
					offset.Next(windowRows)
				}
				read(features, n+len(p.quadratic), 1, &p.clean, corner.Plus(p.anchor), channel)
				if p.complete(features); !yield(features) {
					return
				}
			}
		}
	}
}

// complete centres the samples and the wanted output, and fills in the products.
func (p polynomial) complete(features *mat.Dense) {
	n, centre := len(p.linear), p.centre()
	floats.Sub(features.RawRowView(n+len(p.quadratic)), features.RawRowView(centre))
	for i := range n {
		if i != centre {
			floats.Sub(features.RawRowView(i), features.RawRowView(centre))
		}
	}
	for i := range n {
		for j := i; j < n; j++ {
			floats.MulTo(features.RawRowView(n+p.index(i, j)), features.RawRowView(i), features.RawRowView(j))
		}
	}
}

// uncentred multiplies out the weights of the first features, to give those of the samples.
func (p polynomial) uncentred(weights []float64) polynomial {
	n, centre := len(p.linear), p.centre()
	out := polynomial{p.shape, make([]float64, n), make([]float64, len(p.quadratic))}
	parts := func(i int) iter.Seq2[int, float64] {
		return func(yield func(sample int, sign float64) bool) { _ = yield(i, 1) && i != centre && yield(centre, -1) }
	}
	out.linear[centre] = 1
	for i := range n {
		for a, signA := range parts(i) {
			out.linear[a] += signA * weights[i]
			for j := i; j < n && len(weights) > n; j++ {
				for b, signB := range parts(j) {
					out.quadratic[p.index(a, b)] += signA * signB * weights[n+p.index(i, j)]
				}
			}
		}
	}
	return out
}
