package rank

import (
	"math"
	"unsafe"

	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

const (
	// groupPitch makes a row of numbers an odd number of cache lines.
	groupPitch = simd.PlaceLimit + simd.CacheLine/2
	// noGroup is the number of the samples that do not count.
	noGroup = math.MaxInt16

	mostGroups = simd.PlaceLimit * simd.PlaceLimit / simd.GroupSize
	numberRoom = simd.PlaceLimit*groupPitch + simd.RimPadding
)

// grouping is a subtile's samples in sorted order, a simd.PlaceGroup at a time.
type grouping[K simd.Key] struct {
	// groups may end in stale places. Those come after any answer.
	groups []simd.PlaceGroup
	// numbers has the group of each sample.
	numbers []uint16
	// partial says that some samples do not count.
	partial bool

	room *[mostGroups]simd.PlaceGroup
	// starts is for keys of one or two bytes, and sorter for others.
	starts []uint16
	sorter sorter
}

func newGrouping[K simd.Key](t *sweep.Tile, cells int) grouping[K] {
	g := grouping[K]{numbers: sweep.Scratch[uint16](t, numberRoom)}
	g.room = (*[mostGroups]simd.PlaceGroup)(unsafe.Pointer(&sweep.Scratch[byte](t, int(unsafe.Sizeof(*g.room)))[0]))
	if raster.SizeOf[K]() <= 2 {
		g.starts = sweep.Scratch[uint16](t, binOf(^K(0), -1)+1)
	} else {
		g.sorter = newSorter(t, cells)
	}
	return g
}

func (g *grouping[K]) sort(b *subtile[K]) {
	if b.holes || b.ys.Len()*b.xs.Len() < len(b.keys) {
		fill(g.numbers[:b.rows*groupPitch], noGroup)
	}
	var samples int
	if g.starts != nil {
		samples = g.sortByCounting(b)
	} else {
		samples = g.sortByRadix(b)
	}
	g.groups, g.partial = g.room[:max(geom.DivideUp(samples, simd.GroupSize), 1)], samples < len(b.keys)
}

// sortByCounting needs no list of entries, which would not fit in the second cache. A start may wrap
// round to 0 once all samples have their ordinals.
func (g *grouping[K]) sortByCounting(b *subtile[K]) (samples int) {
	starts, room := g.starts, g.room
	clear(starts)
	for y := b.ys.Lo; y < b.ys.Hi; y++ {
		countRow(starts, b.keys[y*b.columns:][b.xs.Lo:b.xs.Hi])
	}
	var sum uint16
	for bin, count := range starts {
		starts[bin] = sum
		sum += count
	}
	for y := b.ys.Lo; y < b.ys.Hi; y++ {
		placeRow(room, starts, g.numbers[y*groupPitch+b.xs.Lo:], b.keys[y*b.columns:][b.xs.Lo:b.xs.Hi], uint8(y), uint8(b.xs.Lo))
	}
	return b.ys.Len() * b.xs.Len()
}

// binOf gives a byte four bins. Neighbours are often equal, and would wait for each other's counts.
func binOf[K simd.Key](key K, x int) int {
	if unsafe.Sizeof(key) == 1 {
		return int(key)*4 + x&3
	}
	return int(key)
}

// countRow, like placeRow, is not inlined, since its loop would then lack registers.
//
//go:noinline
func countRow[K simd.Key](counts []uint16, keys []K) {
	for x, key := range keys {
		counts[binOf(key, x)]++
	}
}

//go:noinline
func placeRow[K simd.Key](room *[mostGroups]simd.PlaceGroup, starts, numbers []uint16, keys []K, row, column uint8) {
	numbers = numbers[:len(keys)]
	for x, key := range keys {
		start := &starts[binOf(key, x)]
		ordinal := *start
		*start = ordinal + 1
		number, i := ordinal/simd.GroupSize, ordinal%simd.GroupSize
		numbers[x], room[number].Rows[i], room[number].Columns[i] = number, row, column+uint8(x)
	}
}

func (g *grouping[K]) sortByRadix(b *subtile[K]) (samples int) {
	entries := b.withoutHoles(sorted(&g.sorter, b, simd.PlacePitch), simd.PlacePitch)
	room, numbers := g.room, g.numbers
	for ordinal, e := range entries {
		row, column := uint8(e/simd.PlacePitch), uint8(e)
		number, i := uint16(ordinal)/simd.GroupSize, uint16(ordinal)%simd.GroupSize
		numbers[int(row)*groupPitch+int(column)], room[number].Rows[i], room[number].Columns[i] = number, row, column
	}
	return len(entries)
}

// lookUp sets a row of results to the samples with the given ordinals.
func (g *grouping[K]) lookUp(results []K, ordinals []uint16, b *subtile[K]) {
	room, keys, columns, step := g.room, b.keys, b.columns, b.step
	for x, ordinal := range ordinals {
		group, i := &room[ordinal/simd.GroupSize], ordinal%simd.GroupSize
		results[x*step] = keys[int(group.Rows[i])*columns+int(group.Columns[i])]
	}
}
