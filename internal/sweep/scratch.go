package sweep

import (
	"unsafe"

	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
)

// arena hands out slices of chunks that it keeps, so the same requests allocate only once.
type arena[T any] struct {
	chunks      [][]T
	chunk, used int
	size        int
}

func (a *arena[T]) take(n, smallestChunk int) []T {
	for ; a.chunk < len(a.chunks); a.chunk, a.used = a.chunk+1, 0 {
		chunk := a.chunks[a.chunk]
		if a.used+n <= len(chunk) {
			a.used += n
			return chunk[a.used-n : a.used : a.used]
		}
	}
	chunk := make([]T, max(n, smallestChunk))
	a.chunks, a.used, a.size = append(a.chunks, chunk), n, a.size+len(chunk)
	return chunk[:n:n]
}

func (a *arena[T]) reset() { a.chunk, a.used = 0, 0 }

// forget clears what was handed out, which may refer to a caller's memory.
func (a *arena[T]) forget() {
	for _, chunk := range a.chunks {
		clear(chunk)
	}
}

// tableAs is the same table with another type. Its rows are those of that type only if they
// were set as such: their lengths are not converted.
func tableAs[To, From simd.Element](table [][]From) [][]To {
	return *(*[][]To)(unsafe.Pointer(&table))
}

// Scratch is n elements with any content, at the start of a cache line. Like all of a tile's
// scratch, they last until Run returns.
func Scratch[T raster.Element](t *Tile, n int) []T {
	const smallestChunk = 64 << 10 // which the allocator aligns to a page
	return raster.SamplesOf[T](t.memory.take(simd.RoundUp(n*raster.SizeOf[T](), simd.CacheLine), smallestChunk))[:n]
}

// Table is room for count rows, with any content.
func Table[T simd.Element](t *Tile, count int) [][]T { return tableAs[T](t.tables.take(count, 256)) }

// Stride is the distance between padded rows of n elements. It leaves the padding that the
// primitives need, and is an odd number of cache lines, so that the rows do not alias there.
func Stride[T simd.Element](n int) int {
	block, line := max(simd.Block, simd.CombineBytes/raster.SizeOf[T]()), simd.CacheLine/raster.SizeOf[T]()
	return (geom.DivideUp(simd.RoundUp(n, block)+block+simd.Cell, line) | 1) * line
}

// Rows is count padded rows of n elements.
func Rows[T simd.Element](t *Tile, count, n int) [][]T {
	rows, _ := Matrix[T](t, count, n)
	return rows
}

// Matrix is Rows, and the memory in which they lie Stride(n) apart.
func Matrix[T simd.Element](t *Tile, count, n int) (rows [][]T, memory []T) {
	stride := Stride[T](n)
	rows, memory = Table[T](t, count), Scratch[T](t, count*stride)
	for i := range rows {
		rows[i] = memory[i*stride:][:stride:stride]
	}
	return rows, memory
}

// Pairs is room for count pairs.
func (t *Tile) Pairs(count int) []simd.Pair { return t.pairs.take(count, 64) }

// spares is a stack of bands, for rows on their way through conversions and pixel stages. Each of
// the functions that borrow one pushes it, and the caller cuts the stack back.
type spares struct {
	bands  []*spare
	used   int
	others [][]byte // a table of any type
}

type spare struct {
	memory []byte
	rows   [simd.Band][]byte // a table of any type
}

// forget clears the tables, which may refer to a caller's memory.
func (s *spares) forget() {
	for _, band := range s.bands {
		clear(band.rows[:])
	}
	clear(s.others[:cap(s.others)])
	s.used = 0
}

func borrowTable[T simd.Element](s *spares) *[simd.Band][]T {
	if s.used == len(s.bands) {
		s.bands = append(s.bands, new(spare))
	}
	s.used++
	return (*[simd.Band][]T)(tableAs[T](s.bands[s.used-1].rows[:]))
}

// borrow is count padded rows of n floats, and the same memory as samples.
func borrow[T simd.Float](s *spares, count, n int) ([][]T, simd.Samples) {
	const smallest = 16 << 10 // which the allocator aligns
	rows := borrowTable[T](s)[:count]
	band, stride := s.bands[s.used-1], (simd.RoundUp(n, simd.Block)+simd.Cell)*raster.SizeOf[T]()
	if len(band.memory) < simd.Band*stride {
		band.memory = make([]byte, max(simd.Band*stride, smallest))
	}
	for i := range rows {
		rows[i] = raster.SamplesOf[T](band.memory[i*stride:][:stride])
	}
	return rows, simd.Samples{Bytes: band.memory, Stride: stride, Format: simd.FormatOf[T]()}
}

// borrowOneRow is a Band that has the same n floats for each of its rows.
func borrowOneRow[T simd.Float](s *spares, n int) {
	rows, memory := borrow[T](s, simd.Band, geom.DivideUp(n, simd.Band))
	for i := range rows {
		rows[i] = raster.SamplesOf[T](memory.Bytes)[:n]
	}
}

// borrowAs is up to a Band of rows that exist, from a column on, as another type.
func borrowAs[To, From simd.Element](s *spares, rows [][]From, column int) [][]To {
	table := borrowTable[To](s)[:len(rows)]
	for i, row := range rows {
		table[i] = raster.SamplesOf[To](raster.BytesOf(row[column:]))
	}
	return table
}
