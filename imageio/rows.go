package imageio

import (
	"encoding/binary"
	"errors"
	"image"

	"github.com/imfilter/imfilter/internal/file/parallel"
)

// rows are the memory of a native image.
type rows struct {
	pix                   []byte
	stride, width, height int
	// channels is 1 or 4, and sampleBytes 1 or 2.
	channels, sampleBytes int
}

func rowsOf(img image.Image) rows {
	size := img.Bounds().Size()
	switch p := img.(type) {
	case *image.Gray:
		return rows{p.Pix, p.Stride, size.X, size.Y, 1, 1}
	case *image.Gray16:
		return rows{p.Pix, p.Stride, size.X, size.Y, 1, 2}
	case *image.RGBA:
		return rows{p.Pix, p.Stride, size.X, size.Y, 4, 1}
	case *image.NRGBA:
		return rows{p.Pix, p.Stride, size.X, size.Y, 4, 1}
	case *image.RGBA64:
		return rows{p.Pix, p.Stride, size.X, size.Y, 4, 2}
	case *image.NRGBA64:
		return rows{p.Pix, p.Stride, size.X, size.Y, 4, 2}
	}
	panic("imageio: the image is not native")
}

func (r rows) row(y int) []byte { return r.pix[y*r.stride:][:r.width*r.channels*r.sampleBytes] }

// colourless reports whether every pixel has the same red, green and blue.
func (r rows) colourless() bool {
	le := binary.LittleEndian
	for y := 0; y < r.height && r.channels > 1; y++ {
		row, differences := r.row(y), uint64(0)
		for ; r.sampleBytes == 1 && len(row) >= 4; row = row[4:] {
			pixel := uint64(le.Uint32(row))
			differences |= (pixel ^ pixel>>8) & 0xffff
		}
		for ; len(row) >= 8; row = row[8:] {
			pixel := le.Uint64(row)
			differences |= (pixel ^ pixel>>16) & 0xffffffff
		}
		if differences != 0 {
			return false
		}
	}
	return true
}

var errTranslucent = errors.New("a pixel is not opaque")

// opaque is like the image's own method, and several times as fast.
func (r rows) opaque(workers int) bool {
	if r.channels == 1 {
		return true
	}
	alpha := uint64(0xff000000_ff000000)
	if r.sampleBytes == 2 {
		alpha = 0xffff0000_00000000
	}
	stripRows := 1 + (1<<19)/r.width
	check := func(strip int) error {
		common := alpha
		for y := strip * stripRows; y < min((strip+1)*stripRows, r.height); y++ {
			row := r.row(y)
			for ; len(row) >= 32; row = row[32:] {
				le := binary.LittleEndian
				common &= le.Uint64(row) & le.Uint64(row[8:16]) & le.Uint64(row[16:24]) & le.Uint64(row[24:32])
			}
			for ; len(row) >= 8; row = row[8:] {
				common &= binary.LittleEndian.Uint64(row)
			}
			if len(row) > 0 && row[3] != 255 {
				return errTranslucent
			}
		}
		if common != alpha {
			return errTranslucent
		}
		return nil
	}
	return parallel.Strips(workers, (r.height+stripRows-1)/stripRows, func() func(int) error { return check }) == nil
}
