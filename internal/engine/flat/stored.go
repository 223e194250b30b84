package flat

import (
	"encoding/binary"

	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// stored is the medium of a Raw pass: samples of the source's type, in native byte order.
type stored struct {
	tile   *sweep.Tile
	format simd.Format
}

var littleEndian = binary.NativeEndian.Uint16([]byte{1, 0}) == 1

func (s *stored) swapped() bool { return s.format == simd.BigEndian16 && littleEndian }

func (s *stored) take(n int) []byte              { return s.tile.ByteRows(1, n)[0][:n] }
func (s *stored) table(count int) [][]byte       { return s.tile.ByteTable(count) }
func (s *stored) plane(sweep.Point) source[byte] { return s }

func (s *stored) paint(row []byte, fill sweep.Fill) {
	format, sample := s.format, s.tile.Rows(1, 1)
	if format == simd.BigEndian16 {
		format = simd.Uint16
	}
	sample[0][0] = fill.Colour
	simd.Narrow(simd.Samples{Bytes: row, Format: format}, sample, 1, simd.IgnoreAlpha)
	repeat(row, format.Size())
}

func (s *stored) load(rows [][]byte, y int, xs sweep.Span) {
	for i, row := range rows {
		s.tile.LoadRaw(row, y+i, xs)
		if s.swapped() {
			simd.SwapPairs(row, xs.Len()*s.tile.PixelBytes())
		}
	}
}

func (s *stored) find(table [][]byte, y int, xs sweep.Span) (stride int, ok bool) {
	if s.swapped() || !s.tile.RawInPlace(sweep.Span{Lo: y, Hi: y + len(table)}, xs) {
		return 0, false
	}
	copy(table, s.tile.RawRows(y, len(table), xs))
	stride, _ = s.tile.RawStrides()
	return stride, true
}

func (s *stored) output(keepsAlpha bool) sink[byte] {
	t, out := s.tile, newStoredSink(s)
	out.limits = t.LimitsToAlpha()
	if keepsAlpha && out.limits { // else all is opaque
		out.own = newFeed(s, s, t.Xs, t.PixelBytes(), 1)
	}
	return out
}

// newStoredSink leaves alpha as it is written.
func newStoredSink(s *stored) *storedSink {
	n := s.tile.Xs.Len() * s.tile.PixelBytes()
	return &storedSink{stored: s, n: n, direct: n >= simd.CombineBytes && !s.swapped(), band: s.table(tallestBand)[:0]}
}

type storedSink struct {
	*stored
	n              int
	direct, limits bool
	band           [][]byte
	own            *feed[byte] // the source, if its alpha is kept
}

func (s *storedSink) rows(y, count int) ([][]byte, int) {
	if !s.direct {
		if len(s.band) < count {
			s.band = newRows(s.stored, count, s.n)
		}
		return s.band[:count], 0
	}
	rows := s.band[:count]
	for i := range rows {
		rows[i] = s.tile.RawOutput(y + i)
	}
	_, stride := s.tile.RawStrides()
	return rows, stride
}

func (s *storedSink) store(rows [][]byte, y int) {
	for i, row := range rows {
		if s.limits {
			alphas := row
			if s.own != nil {
				alphas = s.own.rows(y+i, 1)[0]
			}
			simd.TakeAlpha(row, alphas, max(s.n, simd.CombineBytes), s.format.Size())
		}
		if s.swapped() {
			simd.SwapPairs(row, s.n)
		}
		if !s.direct {
			copy(s.tile.RawOutput(y+i), row)
		}
	}
	s.tile.Finished(len(rows))
}
