package raster

import (
	"encoding/binary"

	"github.com/imfilter/imfilter/internal/simd"
)

// RawBytes reports whether the samples are bytes in memory.
func (v *View) RawBytes() bool { return v.picture == nil && v.format == simd.Uint8 }

// Bytes is n pixels of row y from x on as they are stored. The view must have RawBytes.
func (p Plane) Bytes(y, x, n int) []byte { return p.samples(y, x).Bytes[:n*p.view.channels] }

// Rows is Bytes for consecutive rows.
func (p Plane) Rows(rows [][]byte, y, x, n int) {
	all := p.samples(y, x).Bytes
	for i := range rows {
		rows[i] = all[i*p.stride:][:n*p.view.channels]
	}
}

// CopyBytes is Bytes into dst, for any view of Uint8.
func (p Plane) CopyBytes(dst []byte, y, x, n int, b *Buffers) {
	if v := p.view; v.picture != nil {
		v.decodeInto(dst[:4*n], b, v.min[X]+x, v.min[Y]+y)
		return
	}
	copy(dst, p.Bytes(y, x, n))
}

// Straight reports whether colour is stored without being premultiplied by its alpha.
func (v *View) Straight() bool { return v.model == straight }

// AssumeOpaque is for a view whose alpha is, or will be, full: its colour is premultiplied too.
func (v *View) AssumeOpaque() {
	if v.model == straight {
		v.model = premultiplied
	}
}

// Opaque reports whether all pixels of four bytes have full alpha.
func Opaque(pixels []byte) bool {
	const alphas = 0xff000000_ff000000
	all, order := uint64(alphas), binary.LittleEndian
	for ; len(pixels) >= 64; pixels = pixels[64:] {
		p := (*[64]byte)(pixels)
		all &= order.Uint64(p[:]) & order.Uint64(p[8:]) & order.Uint64(p[16:]) & order.Uint64(p[24:]) &
			order.Uint64(p[32:]) & order.Uint64(p[40:]) & order.Uint64(p[48:]) & order.Uint64(p[56:])
	}
	for i := 3; i < len(pixels); i += 4 {
		if pixels[i] != 255 {
			return false
		}
	}
	return all == alphas
}
