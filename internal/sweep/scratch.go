package sweep

import (
	"runtime"
	"sync"
	"unsafe"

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

type sample = simd.Element

// store is a tile's scratch for one type of sample.
type store[T sample] struct {
	samples arena[T]
	tables  arena[[]T]
}

func (s *store[T]) reset() {
	s.samples.reset()
	s.tables.reset()
}

func (s *store[T]) take(n int) []T {
	// The allocator aligns a chunk this large to a page.
	const smallestChunk = 16 << 10
	return s.samples.take(simd.RoundUp(n, simd.Cell), smallestChunk)[:n]
}

func (s *store[T]) table(count int) [][]T { return s.tables.take(count, 256) }

func (s *store[T]) matrix(count, n int) (rows [][]T, memory []T) {
	stride := simd.RoundUp(Stride(n), 64/int(unsafe.Sizeof(memory[0])))
	rows, memory = s.table(count), s.take(count*stride)
	for i := range rows {
		rows[i] = memory[i*stride:][:stride:stride]
	}
	return rows, memory
}

// Floats is n floats with any content, at the start of a cache line. Like all of a tile's
// scratch, they last until Run returns.
func (t *Tile) Floats(n int) []float32 { return t.floats.take(n) }

// Table is room for count rows.
func (t *Tile) Table(count int) [][]float32 { return t.floats.table(count) }

// WordTable is Table for words.
func (t *Tile) WordTable(count int) [][]uint16 { return t.words.table(count) }

// WordRows is Rows for words.
func (t *Tile) WordRows(count, n int) [][]uint16 {
	rows, _ := t.words.matrix(count, n)
	return rows
}

// ByteTable is Table for bytes.
func (t *Tile) ByteTable(count int) [][]byte { return t.bytes.table(count) }

// ByteRows is Rows for bytes.
func (t *Tile) ByteRows(count, n int) [][]byte {
	rows, _ := t.bytes.matrix(count, n)
	return rows
}

// Pairs is room for count pairs.
func (t *Tile) Pairs(count int) []simd.Pair { return t.pairs.take(count, 64) }

// Stride is the distance between rows of n floats. It leaves the padding that the
// primitives need, and is an odd number of cache lines, so that rows do not collide there.
func Stride(n int) int { return simd.RoundUp(n, simd.Block) + simd.Block + simd.Cell }

// Rows is count padded rows of n floats.
func (t *Tile) Rows(count, n int) [][]float32 {
	rows, _ := t.Matrix(count, n)
	return rows
}

// Matrix is Rows, and the memory in which they lie Stride(n) apart.
func (t *Tile) Matrix(count, n int) (rows [][]float32, memory []float32) {
	return t.floats.matrix(count, n)
}

// Tiles of ordinary size wait in a channel, which unlike a sync.Pool survives collections
// and serves every processor. What is larger is left to the collector's mercy.
var (
	idleTiles  = make(chan *Tile, runtime.GOMAXPROCS(0)+1)
	largeTiles = sync.Pool{New: func() any { return new(Tile) }}
	idleLeases = sync.Pool{New: func() any { return new([]byte) }}
)

const ordinaryTileBytes = 16 << 20

func acquireTile() *Tile {
	select {
	case t := <-idleTiles:
		return t
	default:
		t, _ := largeTiles.Get().(*Tile)
		return t
	}
}

func (t *Tile) release() {
	t.position = position{}
	t.frame.forget()
	clear(t.planes[:])
	t.spares.used = 0
	clear(t.byteRows[:cap(t.byteRows)])
	t.inputs.forget()
	t.floats.tables.forget()
	t.buffers.Forget()
	if 4*t.floats.samples.size+2*t.words.samples.size+t.bytes.samples.size+t.frame.bytes() <= ordinaryTileBytes {
		select {
		case idleTiles <- t:
			return
		default:
		}
	}
	largeTiles.Put(t)
}

// DropScratch forgets all idle memory, so that a benchmark can see a first call again.
func DropScratch() {
	for len(idleTiles) > 0 {
		acquireTile()
	}
	runtime.GC()
	runtime.GC() // a pool survives one collection
}

// lease is borrowed memory for a whole view.
type lease struct{ memory *[]byte }

// bytes returns n bytes with any content, in place of those that it returned before.
func (l *lease) bytes(n int) []byte {
	if l.memory == nil {
		l.memory, _ = idleLeases.Get().(*[]byte)
	}
	if len(*l.memory) < n {
		*l.memory = make([]byte, n)
	}
	return (*l.memory)[:n]
}

func (l *lease) release() {
	if l.memory != nil {
		idleLeases.Put(l.memory)
	}
}
