package rank

import (
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// histogram is the selector for a box. It counts bytes: the keys themselves, or for larger
// keys the numbers of their buckets.
type histogram[K simd.Key] struct {
	memory []byte
	values []byte  // for a row of outputs
	wanted []int32 // their ranks
	ranks  []int32
	valid  []int32 // samples in each column of the window

	sorter  sorter
	buckets []byte
	places  simd.Places
}

const bucketCount = 256

func bucketSize(samples int) int { return simd.RoundUp(samples, bucketCount*simd.Cell) / bucketCount }

func newHistogram[K simd.Key](t *sweep.Tile, s *support, width, cells int) *histogram[K] {
	h := &histogram[K]{
		memory: sweep.Scratch[byte](t, simd.ColumnsBytes(width+s.width-1, s.count)),
		values: sweep.Scratch[byte](t, width), wanted: sweep.Scratch[int32](t, width), ranks: sweep.Scratch[int32](t, width),
	}
	h.valid = sweep.Scratch[int32](t, width+s.width-1)
	if _, bytes := any(h).(*histogram[byte]); !bytes {
		h.sorter, h.buckets, h.places = newSorter(t, cells), largeScratch[byte](t, cells), largeScratch[uint32](t, bucketCount*bucketSize(cells))
	}
	return h
}

func (h *histogram[K]) run(b *subtile[K]) {
	if bytes, ok := any(b).(*subtile[byte]); ok {
		h.eachRow(b, bytes.keys, func(y int, values []byte) { scatter(bytes.results[y*b.pitch:], values, b.step) })
		return
	}
	entries := sorted(&h.sorter, b, simd.PlacePitch)
	size := bucketSize(len(entries))
	places := h.places[:bucketCount*size]
	for first := range b.tile.Bands(geom.Span{Hi: len(entries)}, size) {
		bucket := byte(first / size)
		for i, e := range entries[first:min(first+size, len(entries))] {
			place := uint32(e)
			places[first+i] = place
			h.buckets[int(place/simd.PlacePitch)*b.columns+int(place%simd.PlacePitch)] = bucket
		}
	}
	h.eachRow(b, h.buckets, func(y int, buckets []byte) {
		found, results := h.ranks[:len(buckets)], b.results[y*b.pitch:]
		places.Find(found, buckets, y*b.planes, b.height*b.planes, b.width)
		for x, i := range found {
			results[x*b.step] = b.keyOf(entries[i], simd.PlacePitch)
		}
	})
}

// eachRow hands on the byte that each output of a row picks, with its rank among its equals in h.ranks.
func (h *histogram[K]) eachRow(b *subtile[K], bytes []byte, use func(y int, values []byte)) {
	columns := simd.NewColumns(h.memory, b.columns, b.count)
	values, wanted := h.values[:b.outputs.width], h.wanted[:b.outputs.width]
	// count changes the histograms by the rows at y, and returns how many those are.
	count := func(y int, change func(first int, row []byte), sign int32) (rows int) {
		for row := range b.tile.Bands(geom.Span{Lo: y * b.planes, Hi: (y + 1) * b.planes}, 1) {
			if b.counts(row) {
				change(b.xs.Lo, bytes[row*b.columns:][b.xs.Lo:b.xs.Hi])
				rows++
				h.countValid(b, row, sign)
			}
		}
		return rows
	}
	rows, rankedRows := 0, 0
	clear(h.valid)
	for y := 1 - b.height; y < b.outputs.height; y++ {
		if y > 0 {
			rows -= count(y-1, columns.Remove, -1)
		}
		rows += count(y+b.height-1, columns.Add, 1)
		if b.tile.Stopped() {
			return
		}
		if y < 0 {
			continue
		}
		if b.holes {
			h.rankAmongValid(b, wanted)
		} else if rows != rankedRows {
			for x := range wanted {
				wanted[x] = int32(b.rankAmong(rows * b.xs.Within(geom.Span{Lo: x, Hi: x + b.width}).Len()))
			}
			rankedRows = rows
		}
		copy(h.ranks, wanted)
		columns.Select(values, h.ranks, b.width)
		use(y, values)
	}
}

// countValid adds sign to the count of each column in which the row has no hole.
func (h *histogram[K]) countValid(b *subtile[K], row int, sign int32) {
	if !b.holes {
		return
	}
	for x, key := range b.keys[row*b.columns:][:b.columns] {
		if !isNaN(key) {
			h.valid[x] += sign
		}
	}
}

// rankAmongValid sets the rank of each output of a row. Holes sort last, so they change no rank of another sample.
func (h *histogram[K]) rankAmongValid(b *subtile[K], ranks []int32) {
	valid := 0
	for _, count := range h.valid[:b.width-1] {
		valid += int(count)
	}
	for x := range ranks {
		valid += int(h.valid[x+b.width-1])
		ranks[x] = int32(max(b.rankAmong(valid), 0))
		valid -= int(h.valid[x])
	}
}
