package simd

import (
	"math"
	"unsafe"
)

// Combiner is an operation on one type of sample, in native byte order. The maximum and the
// minimum of floats pass over a NaN, and sums of integers wrap.
type Combiner int

// The combiners. Words are uint16, shorts int16, ints uint32 and floats float32.
const (
	MaxBytes Combiner = iota
	MinBytes
	MaxWords
	MinWords
	MaxShorts
	MinShorts
	MaxFloats
	MinFloats
	AddFloats
	AddWords
	AddInts
	MaxFloat64s
	MinFloat64s
	AddFloat64s
)

// Extreme is the combiner that takes the maximum or the minimum of a format's samples, once
// they are in native byte order.
func Extreme(r Reduction, f Format) Combiner {
	require(r == Max || r == Min, "no such extreme")
	toMinimum := Combiner(r - Max) // each minimum follows its maximum
	switch f {
	case Float32:
		return MaxFloats + toMinimum
	case Float64:
		return MaxFloat64s + toMinimum
	case Uint8:
		return MaxBytes + toMinimum
	case Uint16, BigEndian16, Fixed16, Product16:
		return MaxWords + toMinimum
	case Int16:
		return MaxShorts + toMinimum
	}
	panic(unknownFormat)
}

// Adding is the combiner that sums Float32 or Float64.
func Adding(f Format) Combiner {
	require(f.Floating(), "not floats")
	if f == Float64 {
		return AddFloat64s
	}
	return AddFloats
}

// Neutral is the value that changes no total: −Inf for maxima, +Inf for minima and 0 for sums.
// Integers saturate it.
func (c Combiner) Neutral() float64 {
	switch c {
	case MaxBytes, MaxWords, MaxShorts, MaxFloats, MaxFloat64s:
		return math.Inf(-1)
	case MinBytes, MinWords, MinShorts, MinFloats, MinFloat64s:
		return math.Inf(1)
	case AddFloats, AddWords, AddInts, AddFloat64s:
		return 0
	}
	panic("simd: no such combiner")
}

// Adds reports whether a sample that is taken twice counts twice.
func (c Combiner) Adds() bool { return c >= AddFloats && c <= AddInts || c == AddFloat64s }

// Element is what a Combiner's rows are made of: samples, or the bytes of any samples.
type Element interface {
	byte | uint16 | float32 | float64
}

// CombineBytes is the least that the primitives on Elements work on. They read and write no
// padding. Unless a row's length is a multiple of this, some of its last samples are computed twice.
const CombineBytes = 256

// Combine makes the first n of dst from all sources, in their order:
//
//	dst[i] = sources[0][i] ∘ sources[1][i] ∘ …
//
// If n is whole CombineBytes, dst may overlap sources that do not start before it.
func Combine[T Element](c Combiner, dst []T, sources [][]T, n int) {
	band := Combination[T]{Dst: [][]T{dst}, Sources: sources}
	band.Run(c, n)
}

// Combination is Combine for each row j of Dst, from the Sources from j·Stride on.
type Combination[T Element] struct {
	Dst, Sources [][]T
	Stride       int
	// Ahead is the distance in bytes from a row of Dst to one that will be written soon, or 0.
	Ahead int
	// Divisor, if not 0, divides sums of floats.
	Divisor T
	// Limits says that extremes of bytes are pixels of four, whose colour must not pass their alpha.
	Limits bool
	// Doubles, if set, gets sums of float32 in place of Dst, which is then scratch.
	Doubles [][]float64
}

// Run makes the first n of each row with c.
func (b *Combination[T]) Run(c Combiner, n int) {
	size := int(unsafe.Sizeof(b.Divisor))
	require(len(b.Dst) > 0 && len(b.Sources) > 0 && n*size >= CombineBytes && b.Stride >= 0, "nothing to combine")
	requireRows(b.Dst, n)
	requireRows(b.Sources, (len(b.Dst)-1)*b.Stride+n)
	require(!b.Limits || (c == MaxBytes || c == MinBytes) && n*size%4 == 0, "not pixels of bytes")
	var divisor *byte
	if b.Divisor != 0 {
		require(c == AddFloats && size == 4 || c == AddFloat64s && size == 8, "not a sum of floats")
		divisor = (*byte)(unsafe.Pointer(&b.Divisor))
	}
	dst, widens := tableOf(b.Dst), b.Doubles != nil
	if widens {
		require(c == AddFloats && size == 4 && len(b.Doubles) == len(b.Dst), "not a sum of float32")
		requireRows(b.Doubles, n)
		dst = tableOf(b.Doubles)
	}
	done := combineVector(int(c), dst, len(b.Dst), tableOf(b.Sources), len(b.Sources), b.Stride*size, n*size, b.Ahead, divisor, b.Limits, widens)
	if done {
		return
	}
	for j, row := range b.Dst {
		combineGo(c, row[:n], b.Sources, j*b.Stride)
		for i := 0; i < n && b.Divisor != 0; i++ {
			row[i] /= b.Divisor
		}
		for i := 0; i < n && widens; i++ {
			b.Doubles[j][i] = float64(row[i])
		}
		if pixels := recast[byte](row[:n]); b.Limits {
			takeAlphaGo(pixels, pixels)
		}
	}
}

// combineGo reads the sources from start on.
func combineGo[T Element](c Combiner, dst []T, sources [][]T, start int) {
	bytes := len(recast[byte](dst))
	var room [CombineBytes / 8]float64
	for x := 0; x < bytes; x += CombineBytes {
		totals := recast[byte](room[:])[:min(CombineBytes, bytes-x)]
		rest := sources
		switch c {
		case MaxFloats, MinFloats:
			fill(recast[float32](totals), c.Neutral())
		case MaxFloat64s, MinFloat64s:
			fill(recast[float64](totals), c.Neutral())
		default:
			copy(totals, recast[byte](sources[0][start:])[x:])
			rest = sources[1:]
		}
		for _, source := range rest {
			c.take(totals, recast[byte](source[start:])[x:])
		}
		copy(recast[byte](dst)[x:], totals)
	}
}

// CombineDown combines each run of len(sources) − Band + 1 ≥ 2 rows into the first n of a row of dst,
// which has a Band. The outputs share what their windows do: all four, or pairs if the window is
// lower than a Band. So each sum starts with those rows, goes up, and ends with the rows below.
// ahead is the distance in bytes from one of the last Band of sources to one that will be read soon.
func CombineDown[T Element](c Combiner, dst, sources [][]T, n, ahead int) {
	height, bytes := len(sources)-Band+1, n*int(unsafe.Sizeof(dst[0][0]))
	require(len(dst) == Band && height >= 2 && bytes >= CombineBytes, "nothing to combine")
	requireRows(dst, n)
	requireRows(sources, n)
	done := combineDownVector(int(c), tableOf(dst), tableOf(sources), height, bytes, ahead)
	if done {
		return
	}
	group := Band
	if height < Band {
		group = Band / 2
	}
	for first := 0; first < Band; first += group {
		totals, window := dst[first:first+group], sources[first:]
		combineGo(c, totals[group-1][:n], window[group-1:height], 0)
		for i := group - 2; i >= 0; i-- {
			copy(totals[i][:n], totals[i+1])
			c.take(recast[byte](totals[i][:n]), recast[byte](window[i]))
		}
		for i, total := range totals {
			for _, row := range window[height : height+i] {
				c.take(recast[byte](total[:n]), recast[byte](row))
			}
		}
	}
}

// Scan is a running Combine down rows. For each j and the first n of each row:
//
//	total = Before ∘ Sources[0] ∘ … ∘ Sources[j]
//	Dst[j] = total ∘ Others[j], or total if Others is nil
//
// After is the last total. Only Sources may have a NaN that should be passed over.
type Scan[T Element] struct {
	Dst, Sources, Others [][]T
	Before, After        []T
	// Ahead is the distance in bytes from a source to one that will be read soon, or 0.
	Ahead int
}

// Run scans with c.
func (s *Scan[T]) Run(c Combiner, n int) {
	bytes := n * int(unsafe.Sizeof(s.Before[0]))
	count := len(s.Sources)
	require(count > 0 && len(s.Dst) == count && (s.Others == nil || len(s.Others) == count), "tables of unequal length")
	require(bytes >= CombineBytes && len(s.Before) >= n && len(s.After) >= n, "nothing to scan")
	requireRows(s.Dst, n)
	requireRows(s.Sources, n)
	requireRows(s.Others, n)
	done := scanVector(int(c), tableOf(s.Dst), tableOf(s.Sources), tableOf(s.Others), count, firstByte(s.Before), firstByte(s.After), bytes, s.Ahead)
	if done {
		return
	}
	copy(s.After[:n], s.Before)
	for j, source := range s.Sources {
		c.take(recast[byte](s.After[:n]), recast[byte](source))
		copy(s.Dst[j], s.After[:n])
		if s.Others != nil {
			c.take(recast[byte](s.Dst[j][:n]), recast[byte](s.Others[j]))
		}
	}
}

func firstByte[T Element](row []T) *byte { return (*byte)(unsafe.Pointer(&row[0])) }

// tableOf is for assembly, which reads only the rows' addresses.
func tableOf[T Element](rows [][]T) *[]byte { return (*[]byte)(unsafe.Pointer(unsafe.SliceData(rows))) }

type lane interface {
	byte | uint16 | int16 | uint32 | float32 | float64
}

// recast is the same memory as another type.
func recast[To, From lane](row []From) []To {
	var to To
	count := len(row) * int(unsafe.Sizeof(row[0])) / int(unsafe.Sizeof(to))
	return unsafe.Slice((*To)(unsafe.Pointer(unsafe.SliceData(row))), count)
}

func fill[T Float](row []T, value float64) {
	for i := range row {
		row[i] = T(value)
	}
}

// take does totals[i] = totals[i] ∘ samples[i].
func (c Combiner) take(totals, samples []byte) {
	switch c {
	case MaxBytes, MinBytes:
		takeExtremes(totals, samples, c == MaxBytes)
	case MaxWords, MinWords:
		takeExtremes(recast[uint16](totals), recast[uint16](samples), c == MaxWords)
	case MaxShorts, MinShorts:
		takeExtremes(recast[int16](totals), recast[int16](samples), c == MaxShorts)
	case MaxFloats, MinFloats:
		takeExtremeFloats(recast[float32](totals), recast[float32](samples), c == MaxFloats)
	case MaxFloat64s, MinFloat64s:
		takeExtremeFloats(recast[float64](totals), recast[float64](samples), c == MaxFloat64s)
	case AddFloat64s:
		takeSums(recast[float64](totals), recast[float64](samples))
	case AddFloats:
		takeSums(recast[float32](totals), recast[float32](samples))
	case AddWords:
		takeSums(recast[uint16](totals), recast[uint16](samples))
	case AddInts:
		takeSums(recast[uint32](totals), recast[uint32](samples))
	}
}

// takeExtremes compares as int32, for which the compiler needs no branch.
func takeExtremes[T byte | uint16 | int16](totals, samples []T, largest bool) {
	samples = samples[:len(totals)]
	if largest {
		for i, v := range samples {
			totals[i] = T(max(int32(totals[i]), int32(v)))
		}
		return
	}
	for i, v := range samples {
		totals[i] = T(min(int32(totals[i]), int32(v)))
	}
}

func takeExtremeFloats[T Float](totals, samples []T, largest bool) {
	for i, v := range samples[:len(totals)] {
		if largest && v > totals[i] || !largest && v < totals[i] {
			totals[i] = v
		}
	}
}

func takeSums[T uint16 | uint32 | float32 | float64](totals, samples []T) {
	for i, v := range samples[:len(totals)] {
		totals[i] += v
	}
}
