package simd

import (
	"math"
	"slices"
)

// Link names a place in a table of rows. Its column counts pixels.
type Link struct{ Row, Column int32 }

// Tap is a weighted link.
type Tap struct {
	Link
	Weight float32
}

// run is taps below each other in one column. Assembly reads it as four int32s.
type run struct {
	Link
	length int32
	// abreast is 1 if the next run has the same rows in the next column.
	abreast int32
}

// Stencil is a compiled sum of taps.
type Stencil struct{ stencil[float32] }

// stencil is what Stencil and Stencil64 share.
type stencil[T Float] struct {
	parts         []stencilPart[T]
	rowStep       int
	rows, columns int // that the taps span
}

// stencilPart is summed by itself. A single long sum would lose accuracy, and keep the
// goroutine from being preempted.
type stencilPart[T Float] struct {
	runs    []run
	weights []T
}

func (p *stencilPart[T]) lastRun() *int32 { return &p.runs[len(p.runs)-1].Row }

// sliceBytes is the size of an entry in a table of rows, wherever there is assembly.
const sliceBytes = 24

// LongSum is the number of terms that one float32 sum holds without harm.
const LongSum = 256

// NewStencil compiles taps for tables in which the next row down is rowStep entries on.
// Taps that follow each other down a column share their loads. Zeros are left out.
func NewStencil(taps []Tap, rowStep int) *Stencil {
	tap := func(i int) (Link, float32) { return taps[i].Link, taps[i].Weight }
	return &Stencil{compileStencil(len(taps), tap, rowStep)}
}

func compileStencil[T Float](count int, tap func(i int) (Link, T), rowStep int) stencil[T] {
	links, weights := make([]Link, 0, count), make([]T, 0, count)
	for i := range count {
		if link, weight := tap(i); weight != 0 {
			links, weights = append(links, link), append(weights, weight)
		}
	}
	s := stencil[T]{rowStep: rowStep}
	for _, link := range links {
		require(link.Row >= 0 && link.Column >= 0 && rowStep > 0, "negative link")
		s.rows, s.columns = max(s.rows, int(link.Row)+1), max(s.columns, int(link.Column))
	}
	for chunk := range slices.Chunk(links, max(LongSum, int(math.Sqrt(float64(len(links)))))) {
		s.parts = append(s.parts, stencilPart[T]{runsOf(chunk, rowStep), weights[:len(chunk)]})
		weights = weights[len(chunk):]
	}
	return s
}

func runsOf(links []Link, rowStep int) (runs []run) {
	for i, link := range links {
		if i > 0 && links[i-1] == (Link{link.Row - int32(rowStep), link.Column}) {
			runs[len(runs)-1].length++
		} else {
			runs = append(runs, run{Link: link, length: 1})
		}
	}
	markAbreast(runs)
	return runs
}

func markAbreast(runs []run) {
	for i := len(runs) - 1; i > 0; i-- {
		left, right := &runs[i-1], runs[i]
		if right.Link == (Link{left.Row, left.Column + 1}) && right.length == left.length {
			left.abreast = 1
		}
	}
}

// Apply makes a Band of n samples:
//
//	dst[r][i] = Σ tap.Weight · src[tap.Row + r·rowStep][i + tap.Column·channels]
//
// Every output is summed in the same order, wherever it lies in the band.
func (s *Stencil) Apply(dst *Sink, src [][]float32, n, channels int) {
	mode := dst.prepare(n)
	if len(s.parts) != 1 {
		mode = writeRows
	}
	requireRows(src[:s.Rows():len(src)], s.rowLength(n, channels))
	if len(s.parts) == 0 {
		clearRows(dst.Rows, n)
	}
	seen := len(s.parts) == 1 // assembly reports each part to the Monitor, but not the sum of several
	for i := range s.parts {
		part, stride, partMode := &s.parts[i], dst.Samples.Stride, mode
		if i > 0 {
			partMode = addToRows
		}
		if i > 0 && stopped(dst.Stopper) {
			dst.Samples.Bytes = nil
			return
		}
		done := stencilVector(&src[0], &part.runs[0].Row, part.lastRun(), &part.weights[0], s.rowStep*sliceBytes, channels, dst.Monitor.address(),
			&dst.Rows[0], dst.row(0, mode), stride, ahead(stride), width(n, mode), partMode)
		if done {
			continue
		}
		mode, seen = writeRows, false
		s.applyPartGo(i, dst.Rows, src, n, channels)
	}
	if !seen {
		dst.Monitor.see(dst.Rows, n)
	}
	dst.finish(n, mode)
}

// rowLength is the length of each row of the source that n samples read.
func (s *stencil[T]) rowLength(n, channels int) int {
	require(channels > 0, "no channels")
	return RoundUp(n, Block) + s.columns*channels
}

func clearRows[T Float](rows [][]T, n int) {
	for _, row := range rows {
		clear(row[:n])
	}
}

// applyPartGo writes the first part's sums to dst, and adds those of a later part.
func (s *stencil[T]) applyPartGo(i int, dst, src [][]T, n, channels int) {
	for r, row := range dst {
		s.parts[i].applyGo(row[:RoundUp(n, Block)], src[r*s.rowStep:], s.rowStep, channels, i > 0)
	}
}

// Taps is the number of weights that are not zero.
func (s *stencil[T]) Taps() (taps int) {
	for _, part := range s.parts {
		taps += len(part.weights)
	}
	return taps
}

// Rows is the length of table that Apply reads.
func (s *stencil[T]) Rows() int {
	if len(s.parts) == 0 {
		return 0
	}
	return s.rows + (Band-1)*s.rowStep
}

// ReadsBytes reports whether ApplyToBytes can make n samples, and is faster than Widen and Apply.
func (s *Stencil) ReadsBytes(n int) bool { return level != Go && s.fitsBytes(n) }

func (s *Stencil) fitsBytes(n int) bool { return len(s.parts) == 1 && s.columns == 0 && n >= Block }

// ApplyToBytes is Widen and Apply in one step, with the same result, for rows of Uint8.
func (s *Stencil) ApplyToBytes(dst [][]float32, src [][]byte, n int, premultiply bool) {
	require(s.fitsBytes(n) && len(dst) == Band && (!premultiply || n%4 == 0), "cannot read bytes")
	requireRows(dst, n)
	requireRows(src[:s.Rows():len(src)], n)
	part, apply := &s.parts[0], stencilUint8Vector
	if premultiply {
		apply = stencilPremultiplyVector
	}
	if apply(&src[0], &part.runs[0].Row, part.lastRun(), &part.weights[0], s.rowStep*sliceBytes, 0, nil, &dst[0], nil, 0, 0, n, writeRows) {
		return
	}
	for r, row := range dst {
		applyToBytesGo(part, row[:n], src[r*s.rowStep:], s.rowStep, premultiply)
	}
}

func applyToBytesGo(p *stencilPart[float32], dst []float32, src [][]byte, rowStep int, premultiply bool) {
	clear(dst)
	var buffer [Block]float32
	for x := 0; x < len(dst); x += Block {
		samples, weights := buffer[:min(Block, len(dst)-x)], p.weights
		for _, run := range p.runs {
			for t := range int(run.length) {
				widenGo(samples, src[int(run.Row)+t*rowStep][x:], Uint8)
				if premultiply {
					Premultiply(samples, Uint8.Largest())
				}
				for i, v := range samples {
					dst[x+i] += weights[t] * v
				}
			}
			weights = weights[run.length:]
		}
	}
}

func (p *stencilPart[T]) applyGo(dst []T, src [][]T, rowStep, channels int, add bool) {
	var buffer [LongSum][]T
	sources := buffer[:0]
	for _, run := range p.runs {
		for t := range int(run.length) {
			sources = append(sources, src[int(run.Row)+t*rowStep][int(run.Column)*channels:])
		}
	}
	weights := p.weights[:len(sources)]
	for x := 0; x+8 <= len(dst); x += 8 {
		var s0, s1, s2, s3, s4, s5, s6, s7 T
		for t, source := range sources {
			w, v := weights[t], (*[8]T)(source[x:x+8])
			s0, s1, s2, s3 = s0+w*v[0], s1+w*v[1], s2+w*v[2], s3+w*v[3]
			s4, s5, s6, s7 = s4+w*v[4], s5+w*v[5], s6+w*v[6], s7+w*v[7]
		}
		d := (*[8]T)(dst[x : x+8])
		if add {
			s0, s1, s2, s3, s4, s5, s6, s7 = s0+d[0], s1+d[1], s2+d[2], s3+d[3], s4+d[4], s5+d[5], s6+d[6], s7+d[7]
		}
		d[0], d[1], d[2], d[3], d[4], d[5], d[6], d[7] = s0, s1, s2, s3, s4, s5, s6, s7
	}
}
