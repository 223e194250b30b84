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
type Stencil struct {
	parts         []stencilPart
	rowStep       int
	rows, columns int // that the taps span
}

// stencilPart is summed by itself. A single long float32 sum would lose accuracy, and
// keep the goroutine from being preempted.
type stencilPart struct {
	runs    []run
	weights []float32
}

func (p *stencilPart) lastRun() *int32 { return &p.runs[len(p.runs)-1].Row }

// sliceBytes is the size of an entry in a table of rows, wherever there is assembly.
const sliceBytes = 24

// LongSum is the number of terms that one float32 sum holds without harm.
const LongSum = 256

// NewStencil compiles taps for tables in which the next row down is rowStep entries on.
// Taps that follow each other down a column share their loads. Zeros are left out.
func NewStencil(taps []Tap, rowStep int) *Stencil {
	taps = slices.DeleteFunc(slices.Clone(taps), func(t Tap) bool { return t.Weight == 0 })
	s := &Stencil{rowStep: rowStep}
	for chunk := range slices.Chunk(taps, max(LongSum, int(math.Sqrt(float64(len(taps)))))) {
		part := stencilPart{weights: make([]float32, len(chunk))}
		for i, tap := range chunk {
			require(tap.Row >= 0 && tap.Column >= 0 && rowStep > 0, "negative link")
			s.rows, s.columns = max(s.rows, int(tap.Row)+1), max(s.columns, int(tap.Column))
			part.weights[i] = tap.Weight
			if i > 0 && chunk[i-1].Link == (Link{tap.Row - int32(rowStep), tap.Column}) {
				part.runs[len(part.runs)-1].length++
			} else {
				part.runs = append(part.runs, run{Link: tap.Link, length: 1})
			}
		}
		markAbreast(part.runs)
		s.parts = append(s.parts, part)
	}
	return s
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
	require(channels > 0, "no channels")
	requireRows(src[:s.Rows():len(src)], RoundUp(n, Block)+s.columns*channels)
	if len(s.parts) == 0 {
		for _, row := range dst.Rows {
			clear(row[:n])
		}
	}
	seen := len(s.parts) == 1 // assembly shows the lookout each part, but not their sum
	for i := range s.parts {
		part, stride, partMode := &s.parts[i], dst.Samples.Stride, mode
		if i > 0 {
			partMode = addToRows
		}
		if i > 0 && stopped(dst.Stopper) {
			return
		}
		done := stencilVector(&src[0], &part.runs[0].Row, part.lastRun(), &part.weights[0], s.rowStep*sliceBytes, channels, dst.Lookout.address(),
			&dst.Rows[0], dst.row(0, mode), stride, Band*stride, width(n, mode), partMode)
		if done {
			continue
		}
		mode, seen = writeRows, false
		for r, row := range dst.Rows {
			part.applyGo(row[:RoundUp(n, Block)], src[r*s.rowStep:], s.rowStep, channels, i > 0)
		}
	}
	if !seen {
		dst.Lookout.see(dst.Rows, n)
	}
	dst.finish(n, mode)
}

// Taps is the number of weights that are not zero.
func (s *Stencil) Taps() (taps int) {
	for _, part := range s.parts {
		taps += len(part.weights)
	}
	return taps
}

// Rows is the length of table that Apply reads.
func (s *Stencil) Rows() int {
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
		part.applyToBytesGo(row[:n], src[r*s.rowStep:], s.rowStep, premultiply)
	}
}

func (p *stencilPart) applyToBytesGo(dst []float32, src [][]byte, rowStep int, premultiply bool) {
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

func (p *stencilPart) applyGo(dst []float32, src [][]float32, rowStep, channels int, add bool) {
	var buffer [LongSum][]float32
	sources := buffer[:0]
	for _, run := range p.runs {
		for t := range int(run.length) {
			sources = append(sources, src[int(run.Row)+t*rowStep][int(run.Column)*channels:])
		}
	}
	weights := p.weights[:len(sources)]
	for x := 0; x+8 <= len(dst); x += 8 {
		var s0, s1, s2, s3, s4, s5, s6, s7 float32
		for t, source := range sources {
			w, v := weights[t], (*octet)(source[x:x+8])
			s0, s1, s2, s3 = s0+w*v[0], s1+w*v[1], s2+w*v[2], s3+w*v[3]
			s4, s5, s6, s7 = s4+w*v[4], s5+w*v[5], s6+w*v[6], s7+w*v[7]
		}
		d := (*octet)(dst[x : x+8])
		if add {
			s0, s1, s2, s3, s4, s5, s6, s7 = s0+d[0], s1+d[1], s2+d[2], s3+d[3], s4+d[4], s5+d[5], s6+d[6], s7+d[7]
		}
		d[0], d[1], d[2], d[3], d[4], d[5], d[6], d[7] = s0, s1, s2, s3, s4, s5, s6, s7
	}
}
