package jpegfile

import (
	"image"
	"io"

	"github.com/imfilter/imfilter/internal/file/parallel"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
)

// tally is how the reading went.
type tally struct{ foundAny, incomplete bool }

func (t *tally) add(s *scanner) {
	t.foundAny = t.foundAny || s.found > 0
	t.incomplete = t.incomplete || s.lost > 0
}

// Decode returns a Gray or an RGBA. Unless whole is set, parts are damaged or missing, and are
// grey or lack detail.
func (f *File) Decode(workers int) (img image.Image, whole bool, err error) {
	planes := make([]plane, len(f.components))
	for i := range planes {
		planes[i] = greyPlane(&f.components[i])
	}
	read := f.readSequential
	if f.progressive {
		read = f.readProgressive
	}
	count, err := read(planes, workers)
	switch {
	case err != nil:
		return nil, false, err
	case !count.foundAny && f.ended:
		return nil, false, damaged("first scan")
	case !count.foundAny:
		return nil, false, io.ErrUnexpectedEOF
	}

	bounds := image.Rect(0, 0, f.Width, f.Height)
	if len(planes) == 1 {
		grey := image.NewGray(bounds)
		for y, row := range planes[0] {
			copy(grey.Pix[y*grey.Stride:], row)
		}
		return grey, !count.incomplete, nil
	}
	rgba := image.NewRGBA(bounds)
	return rgba, !count.incomplete, f.join(rgba, planes, workers)
}

// join brings the planes to full size, and converts their colours.
func (f *File) join(out *image.RGBA, planes []plane, workers int) error {
	stripRows := geom.DivideUp(1<<19, f.Width)
	convert := f.conversion()
	return parallel.Strips(workers, geom.DivideUp(f.Height, stripRows), func() func(int) error {
		rows := make([][]byte, len(planes))
		upsamplers := make([]*upsampler, len(planes))
		for i := range planes {
			upsamplers[i] = f.newUpsampler(&f.components[i], planes[i])
		}
		return func(strip int) error {
			for y := strip * stripRows; y < min((strip+1)*stripRows, f.Height); y++ {
				for i, u := range upsamplers {
					rows[i] = u.row(y)
				}
				convert(out.Pix[y*out.Stride:][:4*f.Width], rows)
			}
			return nil
		}
	})
}

// hasLumaAndChroma tells what three or four components are, by the same signs as libjpeg.
func (f *File) hasLumaAndChroma() bool {
	const transformAt = 6
	adobe := f.App(14, "Adobe")
	marked := len(adobe) > transformAt
	transformed := marked && adobe[transformAt] != 0
	if len(f.components) == 4 {
		return transformed
	}
	ids := string([]byte{f.components[0].id, f.components[1].id, f.components[2].id})
	return f.App(0, "JFIF\x00") != nil || transformed || !marked && ids != "RGB"
}

func (f *File) conversion() func(rgba []byte, rows [][]byte) {
	switch inks, transformed := len(f.components) == 4, f.hasLumaAndChroma(); {
	case inks && transformed:
		return fromYCCK
	case inks:
		return fromCMYK
	case transformed:
		return fromYCbCr
	}
	return fromRGB
}

func fromYCbCr(rgba []byte, rows [][]byte) { simd.DecodeYCbCr(rgba, rows[0], rows[1], rows[2], 0) }

func fromRGB(rgba []byte, rows [][]byte) {
	for x := range rows[0] {
		*(*[4]byte)(rgba[4*x:]) = [4]byte{rows[0][x], rows[1][x], rows[2][x], 255}
	}
}

// fromCMYK takes 255 for no ink, as Adobe's programs write it.
func fromCMYK(rgba []byte, rows [][]byte) {
	fromRGB(rgba, rows)
	addBlack(rgba, rows[3], 0)
}

// fromYCCK finds the first three inks coded as if they were red, green and blue.
func fromYCCK(rgba []byte, rows [][]byte) {
	fromYCbCr(rgba, rows)
	addBlack(rgba, rows[3], 255)
}

func addBlack(rgba, lightness []byte, invert byte) {
	for x, light := range lightness {
		for i := 4 * x; i < 4*x+3; i++ {
			rgba[i] = byte((uint(rgba[i]^invert)*uint(light) + 127) / 255)
		}
	}
}
