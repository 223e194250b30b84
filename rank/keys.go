package rank

import (
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// keyCoder reads and writes a tile's rows as keys, which have the order of the samples.
type keyCoder struct {
	*sweep.Tile
	in         sweep.Reader[byte]
	out        sweep.Writer[byte]
	format     simd.Format
	key, pixel int // bytes
	// coded says that the samples must be turned into keys.
	coded bool
}

func newKeyCoder(t *sweep.Tile, format simd.Format) keyCoder {
	return keyCoder{
		Tile: t, in: sweep.Read[byte](t, 0), out: sweep.Write[byte](t),
		format: format, key: format.Size(), pixel: format.Size() * t.Channels,
		coded: format != simd.Uint8 && format != simd.Uint16 && format != simd.Product16,
	}
}

// room is the bytes that a row of so many pixels needs, with its padding.
func (c *keyCoder) room(pixels int) int { return pixels*c.pixel + simd.Block*c.key + simd.KeyBlock }

func (c *keyCoder) load(rows [][]byte, y int, xs geom.Span) {
	c.in.Load(rows, y, xs)
	for i := 0; i < len(rows) && c.coded; i++ {
		simd.ToKeys(rows[i], xs.Len()*c.pixel, c.format)
	}
}

// decode turns padded rows of keys into samples.
func (c *keyCoder) decode(rows [][]byte, xs geom.Span) {
	for i := 0; i < len(rows) && c.coded; i++ {
		simd.FromKeys(rows[i], xs.Len()*c.pixel, c.format)
	}
}

// largeScratch is sweep.Scratch that is nil once the tile has stopped. It touches the pages in
// turn, since faults on all of them at once would keep a cancelled call waiting.
func largeScratch[T raster.Element](t *sweep.Tile, n int) []T {
	const pageNumbers = 512
	if t.Stopped() {
		return nil
	}
	numbers := sweep.Scratch[T](t, n)
	for i := range t.Bands(geom.Span{Lo: 1 << 20, Hi: n}, pageNumbers) {
		numbers[i] = 0
	}
	return numbers
}
