package flat

import (
	"math"

	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

const (
	// tallestDirect is the tallest window whose rows are combined anew for each group of outputs.
	tallestDirect = 12
	tallestChunk  = 128
	// mostChunkBytes is the size from which chunks shrink to save scratch.
	mostChunkBytes = 2 * simd.L2Bytes
)

// chunkFor is the number of outputs that share their scans, or 0 if there are none.
func chunkFor(height, rowBytes int) int {
	if height <= tallestDirect {
		return 0
	}
	fitting := min(mostChunkBytes/rowBytes, tallestChunk)
	if height-1 <= fitting {
		return height - 1
	}
	return max(fitting/2, int(math.Sqrt(float64(height))))
}

// columns combines a window of rows for each output, from the top down.
//
// Windows that start in the same chunk are made of three parts: a tail of that chunk; a core,
// which they all have and which is empty unless the window is much taller than the chunk; and
// a head of the rows that follow. Chunks start at multiples of their height, so that a sum's
// bits do not depend on the tile. A low window needs no chunks, but groups of a simd.Band of outputs,
// which start likewise.
type columns[T simd.Element] struct {
	*job[T]
	offsets  geom.Span
	xs       geom.Span
	n, chunk int
	source   sweep.Cursor[T]
	constant []T // what every output has besides, or nil
	sources  [][]T
	// group is for one that is not whole, and has unwanted in place of the missing outputs.
	group, unwanted [][]T

	next, chunkEnd int   // the first row of the next window, and the end of its chunk
	tails          [][]T // for each row of the chunk
	backwards      [3][][]T
	neutral        []T
	head, spare    []T // head is neutral at the start of a chunk
	heads          [2][]T
	turn           int

	core      []T
	totals    [][]T // of whole chunks, in a ring
	totalsEnd int   // the end of the last chunk that has one
}

// newColumns is for the pixels xs, up to band rows at a time.
func newColumns[T simd.Element](j *job[T], offsets, xs geom.Span, chunk, band int) columns[T] {
	c := columns[T]{job: j, offsets: offsets, xs: xs, n: j.span(xs.Len()), chunk: chunk, next: math.MinInt, totalsEnd: math.MinInt}
	if chunk == 0 {
		c.source = j.in.Cursor(access(xs, offsets.Len()+band-1))
		c.sources, c.group = sweep.Table[T](j.tile, offsets.Len()+simd.Band-1), sweep.Table[T](j.tile, simd.Band)
		return c
	}
	c.source = j.in.Cursor(access(xs, chunk))
	c.tails = sweep.Rows[T](j.tile, chunk, c.n)
	for i := range c.backwards {
		c.backwards[i] = sweep.Table[T](j.tile, chunk)
	}
	own := sweep.Rows[T](j.tile, 5, c.n)
	c.neutral, c.spare, c.core, c.heads = own[0], own[1], own[2], [2][]T{own[3], own[4]}
	sweep.Paint(j.tile, c.neutral[:c.n], j.format, sweep.Flat(j.combiner.Neutral()))
	if whole := (offsets.Len()-1)/chunk - 1; whole > 0 {
		c.totals = sweep.Rows[T](j.tile, whole, c.n)
	}
	c.sources = sweep.Table[T](j.tile, len(c.totals)+2)
	return c
}

// fill makes the outputs from y on. Each call must be further down than the last.
func (c *columns[T]) fill(dst [][]T, y int) {
	top := y + c.offsets.Lo
	if c.chunk == 0 {
		c.combineGroups(dst, y)
		return
	}
	for len(dst) > 0 {
		if c.next == math.MinInt || top >= c.chunkEnd {
			c.startChunk(top)
		}
		for c.next < top { // outputs that nobody wants
			c.scanHeads(dst[:min(len(dst), top-c.next)], nil)
		}
		count := min(len(dst), c.chunkEnd-top)
		c.scanHeads(dst[:count], c.tails[c.chunk-(c.chunkEnd-top):][:count])
		dst, top = dst[count:], top+count
	}
}

func (c *columns[T]) combineGroups(dst [][]T, y int) {
	height := c.offsets.Len()
	switch {
	case height == 1:
		c.in.Load(dst, y+c.offsets.Lo, c.xs)
	case c.tile.Down.Length <= simd.Band/2: // most of a group would be unwanted
		for i, row := range dst {
			simd.Combine(c.combiner, row, c.source.Rows(y+i+c.offsets.Lo, height), c.n)
		}
	default:
		rows := c.source.Rows(y+c.offsets.Lo, len(dst)+height-1)
		for i := 0; i < len(dst); {
			skipped := (y + i) % simd.Band
			count := min(simd.Band-skipped, len(dst)-i)
			c.combineGroup(dst[i:i+count], rows[i:i+count+height-1], skipped, ahead(len(dst), c.source.Stride))
			i += count
		}
	}
	for i := 0; i < len(dst) && c.constant != nil; i++ {
		simd.Combine(c.combiner, dst[i], [][]T{dst[i], c.constant}, simd.RoundUp(c.n, unit[T]()))
	}
}

// combineGroup makes the outputs of a group that follow so many others.
func (c *columns[T]) combineGroup(dst, rows [][]T, skipped, distance int) {
	if len(dst) < simd.Band {
		if c.unwanted == nil {
			c.unwanted = sweep.Rows[T](c.tile, simd.Band, c.n)
		}
		copy(c.group, c.unwanted)
		copy(c.group[skipped:], dst)
		for i := range c.sources {
			c.sources[i] = rows[min(max(i-skipped, 0), len(rows)-1)]
		}
		dst, rows = c.group, c.sources
	}
	simd.CombineDown(c.combiner, dst, rows, c.n, distance)
}

// startChunk makes the tails from row top to the end of its chunk, each with the core.
func (c *columns[T]) startChunk(top int) {
	c.next = top - geom.Modulo(top, c.chunk)
	c.chunkEnd, c.head = c.next+c.chunk, c.neutral
	core := c.makeCore(geom.Span{Lo: c.chunkEnd, Hi: c.next + c.offsets.Len() - 1})

	count := c.chunkEnd - top
	scan := simd.Scan[T]{Dst: c.backwards[0][:count], Sources: c.backwards[1][:count], Before: c.neutral, After: c.spare}
	for i, row := range c.source.Rows(top, count) {
		scan.Sources[count-1-i], scan.Dst[i] = row, c.tails[c.chunk-1-i]
	}
	if core != nil {
		scan.Others = c.backwards[2][:count]
		for i := range scan.Others {
			scan.Others[i] = core
		}
	}
	scan.Run(c.combiner, c.n)
}

// scanHeads takes in the last row of the next windows, and joins their heads to the tails.
func (c *columns[T]) scanHeads(dst, tails [][]T) {
	c.turn = 1 - c.turn
	scan := simd.Scan[T]{Dst: dst, Others: tails, Before: c.head, After: c.heads[c.turn]}
	scan.Sources = c.source.Rows(c.next+c.offsets.Len()-1, len(dst))
	scan.Ahead = ahead(len(dst), c.source.Stride)
	scan.Run(c.combiner, c.n)
	c.head, c.next = scan.After, c.next+len(dst)
}

// makeCore combines the rows ys, which start a chunk, and the constant.
func (c *columns[T]) makeCore(ys geom.Span) []T {
	if ys.Len() == 0 {
		return c.constant
	}
	parts := c.sources[:0]
	for part := range geom.Pieces(ys, c.chunk) {
		total := c.spare
		if part.Len() == c.chunk {
			total = c.totals[geom.Modulo(part.Lo/c.chunk, len(c.totals))]
		}
		if part.Hi > c.totalsEnd && !c.tile.Stopped() {
			simd.Combine(c.combiner, total, c.source.Rows(part.Lo, part.Len()), c.n)
		}
		parts = append(parts, total)
	}
	c.totalsEnd = ys.Lo + len(c.totals)*c.chunk
	if c.constant != nil {
		parts = append(parts, c.constant)
	}
	simd.Combine(c.combiner, c.core, parts, c.n)
	return c.core
}
