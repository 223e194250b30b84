package harmonic

import (
	"bytes"

	"github.com/imfilter/imfilter/internal/engine/similarity"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
)

// widestMend is the most columns of one direct sum.
const widestMend = 8 * simd.Block

// mend gives the inexact outputs of a band the direct sum. It computes rectangles around them, but takes only
// those outputs, so that none depends on how far another is.
func (s *tile[T]) mend(band geom.Span) {
	var ys, xs geom.Span
	for piece := range geom.Pieces(s.Xs, simd.Block) {
		rows := s.inexactRows(band, piece)
		if rows.Len() == 0 || xs.Len() == widestMend {
			s.sumDirectly(band.Lo, ys, xs)
			xs = geom.Span{}
		}
		switch {
		case rows.Len() == 0:
		case xs.Len() == 0:
			ys, xs = rows, piece
		default:
			ys, xs = ys.Union(rows), xs.Union(piece)
		}
	}
	s.sumDirectly(band.Lo, ys, xs)
}

// inexactRows is from the first row of the band that has an inexact output among xs to the last.
func (s *tile[T]) inexactRows(band, xs geom.Span) (ys geom.Span) {
	for y := band.Lo; y < band.Hi; y++ {
		if bytes.IndexByte(s.inexact[y-band.Lo][xs.Lo-s.Xs.Lo:][:xs.Len()], 1) < 0 {
			continue
		}
		if ys.Len() == 0 {
			ys.Lo = y
		}
		ys.Hi = y + 1
	}
	return ys
}

func (s *tile[T]) sumDirectly(top int, ys, xs geom.Span) {
	if xs.Len() == 0 || s.Stopped() {
		return
	}
	if !s.hasDirect {
		s.direct, s.hasDirect = similarity.NewSum[T](s.Tile, s.job.direct(), &s.source, nil, len(s.band), min(widestMend, s.Xs.Len())), true
	}
	s.direct.Compute(s.offset, ys, xs, func(y int, pixels [][]T) {
		results, inexact := s.band[y-top][xs.Lo-s.Xs.Lo:], s.inexact[y-top][xs.Lo-s.Xs.Lo:]
		for x, sum := range pixels[0][:xs.Len()] {
			if inexact[x] == 1 {
				results[x] = sum
			}
		}
	})
}
