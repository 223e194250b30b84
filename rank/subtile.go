package rank

import (
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// extent is the size of a rectangle of outputs.
type extent struct{ height, width int }

// reads is the number of rows that the outputs read, in all planes, and their length.
func (e extent) reads(s *support) (rows, columns int) {
	return (e.height + s.height - 1) * s.planes, e.width + s.width - 1
}

// subtile is one channel of a rectangle of outputs, and of all that their windows cover.
type subtile[K simd.Key] struct {
	*support
	tile      *sweep.Tile
	rankAmong ranker
	holes     bool // NaNs do not count
	outputs   extent
	// keys has rows of so many columns, in the order of a window's rows.
	keys          []K
	rows, columns int
	// The samples that count are those in ys and xs, in the planes that are present.
	ys, xs  geom.Span
	present []byte
	// results has the output (y, x) at y·pitch + x·step.
	results     []K
	pitch, step int
}

func (b *subtile[K]) counts(row int) bool {
	y := row / b.planes
	return y >= b.ys.Lo && y < b.ys.Hi && b.present[row%b.planes] != 0
}

// isNaN is for the key of a float.
func isNaN[K simd.Key](key K) bool {
	if raster.SizeOf[K]() == 8 {
		return int64(key) > simd.InfinityKey64
	}
	return int64(key) > simd.InfinityKey32
}

// selector is a method for large windows. It fills a subtile's results, unless the tile stops.
type selector[K simd.Key] interface{ run(b *subtile[K]) }

// mostGroupBytes limits the keys of the channels that are loaded together.
const mostGroupBytes = 4 << 20

// runSubtiles computes rectangles of the tile, a subtile at a time.
func runSubtiles[K simd.Key](p *keyCoder, pass *pass, parts []rectangle) {
	s, largest, cells := &pass.support, extent{}, 0
	for _, part := range parts {
		size := pass.subtileIn(part)
		rows, columns := size.reads(s)
		largest, cells = extent{max(largest.height, size.height), max(largest.width, size.width)}, max(cells, rows*columns)
	}
	var method selector[K]
	switch pass.subtiles {
	case histograms:
		method = newHistogram[K](p.Tile, s, largest.width, cells)
	case pivoting:
		method = newPivoter[K](p.Tile, pass.symmetry, cells)
	case sliding, networks, fastest:
		method = newSlider[K](p.Tile, s, cells)
	}
	group := min(p.Channels, max(mostGroupBytes/(cells*p.key), 1))
	keys := largeScratch[byte](p.Tile, group*cells*p.key)
	line := sweep.Table[byte](p.Tile, 1)
	line[0] = largeScratch[byte](p.Tile, p.room(largest.width+s.width))
	pitch := simd.RoundUp(p.room(largest.width), simd.CacheLine)
	results := largeScratch[byte](p.Tile, largest.height*pitch)
	if p.Stopped() {
		return
	}
	b := &subtile[K]{
		support: s, tile: p.Tile, rankAmong: pass.rankAmong, holes: pass.holes, present: sweep.Scratch[byte](p.Tile, s.planes),
		pitch: pitch / p.key, step: p.Channels,
	}
	table := sweep.Table[byte](p.Tile, 1)
	for r := range pass.subtilesOf(parts) {
		b.moveTo(r, pass.ignores)
		for channels := range geom.Pieces(geom.Span{Hi: p.Channels}, group) {
			b.load(p, simd.KeysIn[K](keys), line, r, channels, pass.ignores)
			for i := range channels.Len() {
				if p.Stopped() {
					return
				}
				b.keys = simd.KeysIn[K](keys)[i*b.rows*b.columns:][:b.rows*b.columns]
				b.results = simd.KeysIn[K](results)[channels.Lo+i:]
				method.run(b)
			}
		}
		for y := range p.Bands(r.ys, 1) {
			table[0] = results[(y-r.ys.Lo)*pitch:][:pitch]
			p.decode(table, r.xs)
			p.out.Store(table, y, r.xs)
		}
	}
}

func (b *subtile[K]) moveTo(r rectangle, ignores bool) {
	b.outputs = extent{r.ys.Len(), r.xs.Len()}
	b.rows, b.columns = b.outputs.reads(b.support)
	b.ys, b.xs = geom.Span{Hi: b.rows / b.planes}, geom.Span{Hi: b.columns}
	if ignores {
		b.ys = b.ys.Within(geom.Span{Hi: b.tile.Down.Length}.Shift(b.Before[axisY] - r.ys.Lo))
		b.xs = b.xs.Within(geom.Span{Hi: b.tile.Across.Length}.Shift(b.Before[axisX] - r.xs.Lo))
	}
}

// load puts the keys of some channels one after another.
func (b *subtile[K]) load(p *keyCoder, keys []K, line [][]byte, r rectangle, channels geom.Span, ignores bool) {
	reads, pixels := r.xs.Grow(b.Before[axisX], b.After[axisX]), simd.KeysIn[K](line[0])
	plane := -1
	for offset := range b.PlaneOffsets() {
		inside := p.in.Seek(offset)
		plane++
		if p.Stopped() {
			return
		}
		b.present[plane] = 0
		if ignores && !inside {
			continue
		}
		b.present[plane] = 1
		for y := range p.Bands(b.ys, 1) {
			p.load(line, r.ys.Lo-b.Before[axisY]+y, reads)
			for i := range channels.Len() {
				row := keys[(i*b.rows+y*b.planes+plane)*b.columns:][:b.columns]
				gather(row, pixels[channels.Lo+i:], p.Channels)
			}
		}
	}
}

func gather[K simd.Key](dst, src []K, step int) {
	if step == 1 {
		copy(dst, src)
		return
	}
	for i := range dst {
		dst[i] = src[i*step]
	}
}

func scatter[K simd.Key](dst, src []K, step int) {
	if step == 1 {
		copy(dst, src)
		return
	}
	for i, key := range src {
		dst[i*step] = key
	}
}
