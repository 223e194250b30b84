package sweep

import (
	"math"

	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
)

// guard keeps the sums of a linear pass from overflowing where their result would not, as on
// the usual no-data value of −3.4e38. A tile that loads such a sample starts again with all
// samples scaled down by a power of two, which changes no digit of any but the tiniest.
type guard uint8

const (
	unguarded       guard = iota
	checkingResults       // for one that is not finite
	checkingSamples       // for a huge one
	overflowing           // there is one, so the tile stops
	shrunk                // the tile runs again, scaled down
)

// headroom is how much larger than the samples any engine's sums and states may be.
const headroom = 1 << 27

// hugeIn is the magnitude above which a sample leaves no headroom.
func hugeIn(format simd.Format) float64 {
	if format == simd.Float64 {
		return math.MaxFloat64 / headroom
	}
	return math.MaxFloat32 / headroom
}

func (t *Tile) runWithinRange(run func(*Tile)) {
	pass := t.job.pass
	if pass.Sum == nil || !pass.source.Floating() || pass.source.Bounded {
		run(t)
		return
	}
	t.guard = checkingSamples
	if !pass.source.Axis(geom.X).Filled() || math.Abs(t.Fill.Colour) <= hugeIn(pass.In) {
		run(t)
		if t.guard != overflowing {
			return
		}
	}
	t.resetScratch()
	t.guard, t.Fill = shrunk, t.Fill.Times(1.0/headroom)
	run(t)
}

// CheckResults lets the guard skip the samples until a result is not finite. It is for a Run
// that stores by StoreBand, and in which any overflow spoils an output of the window.
func (t *Tile) CheckResults(w geom.Window) {
	if t.guard == checkingSamples && len(t.job.pass.mixings) == 0 {
		t.guard, t.unchecked = checkingResults, w
	}
}

// checkSamplesFrom checks the samples that the Band of outputs from y on has read or may have loaded
// early, and has the reader check all later ones.
func (t *Tile) checkSamplesFrom(y int) {
	t.guard = checkingSamples
	w := t.unchecked
	xs := t.Xs.Grow(w.Before[geom.X], w.After[geom.X])
	ys := geom.Span{Lo: y, Hi: y + simd.Band}.Grow(w.Before[geom.Y], w.After[geom.Y])
	ys.Hi = max(ys.Hi, min(ys.Hi+earlyRows, t.Ys.Hi))
	in, rows := Read[float32](t, 0), Rows[float32](t, simd.Band, xs.Len()*t.Channels)
	for offset := range w.PlaneOffsets() {
		in.Seek(offset)
		for top := range t.Bands(ys, simd.Band) {
			in.Load(rows, top, xs)
		}
	}
}

// guardRows checks or scales n floats of each row that a guarded pass has read.
func guardRows[T simd.Element](t *Tile, rows [][]T, n int) {
	if raster.SizeOf[T]() == 8 {
		guardFloats(t, tableAs[float64](rows), n)
	} else {
		guardFloats(t, tableAs[float32](rows), n)
	}
}

func guardFloats[T simd.Float](t *Tile, rows [][]T, n int) {
	switch {
	case t.guard == shrunk:
		for _, row := range rows {
			for i := range row[:n] {
				row[i] *= 1.0 / headroom
			}
		}
	case t.guard == checkingSamples && simd.Exceeds(rows, n, T(hugeIn(simd.FormatOf[T]()))):
		t.guard = overflowing
	}
}

// unshrink scales results back. Those that only their error puts out of range stay finite.
func unshrink[T simd.Element](rows [][]T, n int) {
	const largestError = 1.04 // that of the coarsest recursion
	huge := hugeIn(simd.FormatOf[T]())
	for _, row := range rows {
		for i, sample := range row[:n] {
			value := float64(sample)
			if size := math.Abs(value); size > huge && size < huge*largestError {
				value = math.Copysign(huge, value)
			}
			row[i] = T(value * headroom)
		}
	}
}

// scale is the factor that loaded samples have.
func (t *Tile) scale() float32 {
	if t.guard == shrunk {
		return 1.0 / headroom
	}
	return 1
}
