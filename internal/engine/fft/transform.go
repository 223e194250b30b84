package fft

import (
	"math"
	"slices"

	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// transform takes a real tile for a polynomial, and finds its values at roots of unity.
//
// Each stage splits the remainder modulo zⁿ − c into those modulo its factors, so a whole block
// shares its twiddles, and nothing is ever put in order. On the paired axis it starts from
// z^(n/2) − i, which holds all of a real polynomial modulo zⁿ + 1: the second half of the rows
// simply is the imaginary part. Only outputs that wrap round see the sign, and those are dropped.
//
// The stages on all axes but the last run along whole rows. They go depth first, so that a block
// is soon small enough for a cache. There a cell of rows at a time is turned for the last axis,
// multiplied by the spectrum, and sent on its way back.
type transform struct {
	width, rows    int // rows is the number of complex ones, before they are padded to cells
	imaginary      int // where that part of a tile starts
	stages, turned []simd.Butterflies
	gain           float64 // of the way there and back
}

// A gap keeps the two parts of a number from meeting in the first cache.
const gap = 10 * simd.Cell

func newTransform(s *Shape) *transform {
	f := &transform{width: s.tile[across], rows: s.tile.rows() / 2, gain: 1}
	f.imaginary = s.complexRows()*f.width + gap
	blocks := 1
	for axis, length := range s.tile[:across] {
		angle := 0.0
		if axis == s.pairedAxis() {
			length, angle = length/2, math.Pi/2
		}
		f.stages = append(f.stages, f.stagesOf(s.radices(axis), angle, blocks, f.rows/blocks*f.width)...)
		blocks *= length
	}
	f.turned = f.stagesOf(s.radices(across), 0, 1, f.width*simd.Cell)
	return f
}

// stagesOf splits so many blocks of the given size, each of which is a remainder modulo
// zⁿ − e^(i·angle).
func (f *transform) stagesOf(radices []int, angle float64, blocks, size int) (stages []simd.Butterflies) {
	angles := []float64{angle}
	for _, radix := range radices {
		var twiddles []float32
		var next []float64
		for _, angle := range angles {
			for j := range radix {
				sin, cos := math.Sincos(angle * float64(j) / float64(radix))
				twiddles = append(twiddles, float32(cos), float32(sin))
				next = append(next, (angle+2*math.Pi*float64(j))/float64(radix))
			}
		}
		angles, size = next, size/radix
		stages = append(stages, simd.Butterflies{Radix: radix, Part: size, Twiddles: slices.Repeat(twiddles, blocks)})
		f.gain *= float64(radix)
	}
	return stages
}

// floats is the size of a tile's memory: pairs of cells, of which those in no row are zero.
func (f *transform) floats() int { return 2*f.imaginary - gap }

// start is where one of a tile's real rows lies in its memory.
func (f *transform) start(row int) int {
	if row >= f.rows {
		return f.imaginary + (row-f.rows)*f.width
	}
	return row * f.width
}

// row is that row.
func (f *transform) row(tile []float32, number int) []float32 {
	return tile[f.start(number):][:f.width]
}

// clearPadding makes zeros of what is in no row.
func (f *transform) clearPadding(tile []float32) {
	clear(tile[f.rows*f.width : f.imaginary])
	clear(tile[f.imaginary+f.rows*f.width:])
}

func (f *transform) numbers(tile []float32) simd.Complex {
	return simd.Complex{Re: tile[:f.imaginary-gap], Im: tile[f.imaginary:]}
}

// transformer is a transform with a worker's scratch.
type transformer struct {
	*transform
	tile *sweep.Tile
	// line is a cell of rows side by side, and table lists them.
	line  simd.Complex
	table [][]float32

	data, spectrum simd.Complex
	// analysing says that the way ends in the spectrum.
	analysing bool
}

func (f *transform) on(t *sweep.Tile) transformer {
	n := f.width * simd.Cell
	memory := sweep.Scratch[float32](t, 2*n+gap)
	return transformer{transform: f, tile: t, line: simd.Complex{Re: memory[:n], Im: memory[n+gap:]}, table: sweep.Table[float32](t, simd.Cell)}
}

// analyse turns a tile into its spectrum.
func (r *transformer) analyse(tile []float32) {
	r.data, r.spectrum, r.analysing = r.numbers(tile), r.numbers(tile), true
	r.block(0, 0, r.rows*r.width)
}

// correlate leaves gain·Σ k(q)·x(p + q) at each place p of a tile, for the kernel of a spectrum.
func (r *transformer) correlate(tile, spectrum []float32) {
	r.data, r.spectrum, r.analysing = r.numbers(tile), r.numbers(spectrum), false
	r.block(0, 0, r.rows*r.width)
}

// block takes size numbers through the stages from the given one on, and back.
func (r *transformer) block(stage, start, size int) {
	cell := r.width * simd.Cell
	if stage < len(r.stages) && r.stages[stage].Part%cell == 0 {
		b := &r.stages[stage]
		r.apply(b, false, r.data, start, size)
		for part := start; part < start+size; part += b.Part {
			r.block(stage+1, part, b.Part)
		}
		r.apply(b, true, r.data, start, size)
		return
	}
	for i := stage; i < len(r.stages); i++ {
		r.apply(&r.stages[i], false, r.data, start, size)
	}
	for first := range r.tile.Bands(geom.Span{Lo: start, Hi: start + size}, cell) {
		r.lastAxis(first)
	}
	for i := len(r.stages) - 1; i >= stage; i-- {
		r.apply(&r.stages[i], true, r.data, start, size)
	}
}

// atOnce is about the most numbers for one call of a primitive.
const atOnce = 1 << 16

// apply runs a stage forwards or back, on the blocks among size numbers from start on.
func (r *transformer) apply(b *simd.Butterflies, back bool, z simd.Complex, start, size int) {
	if back && r.analysing {
		return
	}
	blockSize := b.Radix * b.Part
	for blocks := range geom.Pieces(geom.Span{Lo: start / blockSize, Hi: (start + size) / blockSize}, max(atOnce/blockSize, 1)) {
		for places := range geom.Pieces(geom.Span{Hi: b.Part}, atOnce/4) {
			some := z.Slice(blocks.Lo*blockSize+places.Lo, blocks.Len()*blockSize-places.Lo)
			switch {
			case size > atOnce && r.tile.Stopped():
				return
			case back:
				b.Join(some, blocks.Lo, blocks.Len(), places.Len())
			default:
				b.Split(some, blocks.Lo, blocks.Len(), places.Len())
			}
		}
	}
}

// lastAxis finishes the transform of a cell of rows, multiplies, and starts the way back.
func (r *transformer) lastAxis(start int) {
	n := r.width * simd.Cell
	rows, spectrum := r.data.Slice(start, n), r.spectrum.Slice(start, n)
	simd.ToLanes(r.line.Re, simd.Cell, r.listed(rows.Re), 0, r.width)
	simd.ToLanes(r.line.Im, simd.Cell, r.listed(rows.Im), 0, r.width)
	r.along(0, 0, n, spectrum)
	if r.analysing {
		return
	}
	simd.FromLanes(r.listed(rows.Re), 0, r.line.Re, simd.Cell, r.width)
	simd.FromLanes(r.listed(rows.Im), 0, r.line.Im, simd.Cell, r.width)
}

// firstCache is how many numbers of a line, with their spectrum, stay there.
const firstCache = 2048

// along is block for the line.
func (r *transformer) along(stage, start, size int, spectrum simd.Complex) {
	if stage < len(r.turned) && size > firstCache {
		b := &r.turned[stage]
		r.apply(b, false, r.line, start, size)
		for part := start; part < start+size; part += b.Part {
			r.along(stage+1, part, b.Part, spectrum)
		}
		r.apply(b, true, r.line, start, size)
		return
	}
	for i := stage; i < len(r.turned); i++ {
		r.apply(&r.turned[i], false, r.line, start, size)
	}
	values, spectrum := r.line.Slice(start, size), spectrum.Slice(start, size)
	if r.analysing {
		copy(spectrum.Re, values.Re)
		copy(spectrum.Im, values.Im)
		return
	}
	simd.TimesConjugate(values, spectrum)
	for i := len(r.turned) - 1; i >= stage; i-- {
		r.apply(&r.turned[i], true, r.line, start, size)
	}
}

func (r *transformer) listed(rows []float32) [][]float32 {
	for i := range r.table {
		r.table[i] = rows[i*r.width:][:r.width]
	}
	return r.table
}
