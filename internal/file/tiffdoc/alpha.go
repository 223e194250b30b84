package tiffdoc

import (
	"image"
	"math/bits"
	"slices"

	"golang.org/x/sys/cpu"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/file/array"
	"github.com/imfilter/imfilter/internal/file/tiff"
	"github.com/imfilter/imfilter/internal/raster"
)

// bands is where the samples of a page's pixels lie.
type bands struct {
	pixels, count int
	planar        bool
}

func (s *Series) bands() bands {
	return bands{s.layout.Width * s.layout.Height, s.layout.Samples, s.layout.Planar}
}

// at is the first sample of a band, and the distance to its next.
func (b bands) at(band int) (first, step int) {
	if b.planar {
		return band * b.pixels, 1
	}
	return band, b.count
}

// without lists all bands but one.
func (b bands) without(left int) (others []int) {
	for band := range b.count {
		if band != left {
			others = append(others, band)
		}
	}
	return others
}

// filterWithAlpha shows the filter images, which is how it knows alpha: three bands at a time.
func (s *Series) filterWithAlpha(f array.Filter, noData *float64) error {
	result, err := f.Destination(s.Array, noData)
	if err != nil {
		return err
	}
	shape, _ := s.Pixels()
	w := weighing{
		bands: s.bands(), alpha: s.layout.AlphaSample(), straight: s.layout.Alpha == tiff.Straight,
		bounds: image.Rect(0, 0, shape[len(shape)-1], shape[len(shape)-2]),
		apply:  func(dst, src grid.Grid) error { return f.Apply(dst, src, noData) },
	}
	floats := array.Samples[float32](result)
	if narrow := array.Samples[uint8](s.Array); narrow != nil {
		err = weighPages(w, floats, narrow)
	} else {
		err = weighPages(w, floats, array.Samples[uint16](s.Array))
	}
	s.Array = result
	return err
}

// weighing is how to filter the pages of a series with alpha.
type weighing struct {
	bands
	alpha    int
	straight bool
	bounds   image.Rectangle
	apply    func(dst, src grid.Grid) error
}

// weighPages writes to floats, or if that is nil to samples.
func weighPages[T uint8 | uint16](w weighing, floats []float32, samples []T) error {
	size := w.pixels * w.count
	for first := 0; first < len(samples); first += size {
		var floatPage []float32
		if floats != nil {
			floatPage = floats[first:][:size]
		}
		if err := weighPage(w, floatPage, samples[first:][:size]); err != nil {
			return err
		}
	}
	return nil
}

func weighPage[T uint8 | uint16](w weighing, floats []float32, page []T) error {
	if w.count == 4 && w.alpha == 3 && !w.planar && floats == nil {
		return weighImage(w, nil, page)
	}
	others := w.without(w.alpha)
	rgba := make([]T, 4*w.pixels)
	var filtered []float32
	if floats != nil {
		filtered = make([]float32, len(rgba))
	}
	for three := range slices.Chunk(others, 3) {
		last := three[len(three)-1]
		chosen := [4]int{three[0], three[min(1, len(three)-1)], last, w.alpha}
		gather(rgba, page, w.bands, chosen[:])
		if floats != nil {
			gather(filtered, floats, w.bands, chosen[:])
		}
		if err := weighImage(w, filtered, rgba); err != nil {
			return err
		}
		// Every three need the alpha of the source, so only the last write theirs.
		written := chosen[:3]
		if last == others[len(others)-1] {
			written = chosen[:]
		}
		if floats != nil {
			scatter(floats, filtered, w.bands, written)
		} else {
			scatter(page, rgba, w.bands, written)
		}
	}
	return nil
}

func gather[T grid.Number](pixels, page []T, b bands, chosen []int) {
	for channel, band := range chosen {
		first, step := b.at(band)
		for i := range b.pixels {
			pixels[len(chosen)*i+channel] = page[first+i*step]
		}
	}
}

func scatter[T grid.Number](page, rgba []T, b bands, chosen []int) {
	for channel, band := range chosen {
		first, step := b.at(band)
		for i := range b.pixels {
			page[first+i*step] = rgba[4*i+channel]
		}
	}
}

// imageOf views pixels of four samples, which must be in the byte order of package image.
func imageOf[T uint8 | uint16](rgba []T, bounds image.Rectangle, straight bool) image.Image {
	pix, stride, isWide := raster.BytesOf(rgba), 4*bounds.Dx(), raster.SizeOf[T]() == 2
	switch {
	case isWide && straight:
		return &image.NRGBA64{Pix: pix, Stride: 2 * stride, Rect: bounds}
	case isWide:
		return &image.RGBA64{Pix: pix, Stride: 2 * stride, Rect: bounds}
	case straight:
		return &image.NRGBA{Pix: pix, Stride: stride, Rect: bounds}
	}
	return &image.RGBA{Pix: pix, Stride: stride, Rect: bounds}
}

// weighImage filters pixels of four samples into floats, or if that is nil in place.
func weighImage[T uint8 | uint16](w weighing, floats []float32, rgba []T) (err error) {
	swapForImage(rgba)
	defer swapForImage(rgba)
	src := grid.FromImage(imageOf(rgba, w.bounds, w.straight))
	dst := src
	if floats != nil {
		if dst, err = grid.Interleaved(floats, 4, w.bounds.Dy(), w.bounds.Dx()); err != nil {
			return err
		}
	}
	return w.apply(dst, src)
}

// swapForImage goes between the machine's byte order and that of package image.
func swapForImage[T uint8 | uint16](samples []T) {
	if cpu.IsBigEndian || raster.SizeOf[T]() == 1 {
		return
	}
	for i, sample := range samples {
		samples[i] = T(bits.ReverseBytes16(uint16(sample)))
	}
}
