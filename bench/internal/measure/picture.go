// Package measure has what the benchmarks share: the pixels, the clock and the tables.
package measure

import (
	"context"
	"image"
	"image/draw"
	"log"
	"math/rand/v2"
	"sync"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/testing/reference"
	"github.com/imfilter/imfilter/kernel"
)

// Side is the width and height of the usual picture.
const Side = 2048

// Must ends the program if there is an error.
func Must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

var photograph = sync.OnceValue(func() image.Image { return Must(reference.Photograph("astronaut")) })

// Kind is a type of pixel.
type Kind string

// The kinds. RGB, Uint16, Float and Double are plain arrays, and Translucent is an NRGBA with varying alpha.
const (
	RGBA        Kind = "RGBA"
	NRGBA       Kind = "NRGBA"
	Gray        Kind = "Gray"
	Float       Kind = "float32"
	Double      Kind = "float64"
	RGB         Kind = "RGB"
	Uint16      Kind = "uint16"
	Translucent Kind = "translucent"
	RGBA64      Kind = "RGBA64"
	Gray16      Kind = "Gray16"
	YCbCr       Kind = "YCbCr"
)

// Picture is samples of some kind, with room for a result.
type Picture struct {
	Kind     Kind
	Shape    []int
	Channels int
	Src, Dst grid.Grid
	// Image is nil for a plain array.
	Image image.Image
	// In and Out are the memory of Src and Dst, unless one of the pairs below is.
	In, Out             []byte
	Floats, FloatsOut   []float32
	Doubles, DoublesOut []float64
}

// NewPicture repeats a photograph over the shape, whose leading axes count as more rows.
func NewPicture(kind Kind, shape ...int) *Picture { return NewNoisyPicture(kind, 0, shape...) }

// NewNoisyPicture adds up to so many levels of noise, so that no part repeats another. A Uint16 gets
// noise in its low byte too.
func NewNoisyPicture(kind Kind, noise int, shape ...int) *Picture {
	width, height := shape[len(shape)-1], 1
	for _, length := range shape[:len(shape)-1] {
		height *= length
	}
	bounds, tile := image.Rect(0, 0, width, height), photograph().Bounds()
	rgba := image.NewRGBA(bounds)
	for y := 0; y < height; y += tile.Dy() {
		for x := 0; x < width; x += tile.Dx() {
			draw.Draw(rgba, tile.Add(image.Pt(x, y)), photograph(), tile.Min, draw.Src)
		}
	}
	random := rand.New(rand.NewPCG(1, 2))
	for i := 0; i < len(rgba.Pix) && noise > 0; i++ {
		if i%4 != 3 {
			rgba.Pix[i] = byte(min(max(int(rgba.Pix[i])+random.IntN(2*noise+1)-noise, 0), 255))
		}
	}
	p := &Picture{Kind: kind, Shape: shape, Channels: 4}
	switch kind {
	case Uint16:
		in, out := make([]uint16, p.Pixels()), make([]uint16, p.Pixels())
		for i := range in {
			in[i] = uint16(rgba.Pix[4*i+1])<<8 | uint16(random.IntN(256))
		}
		p.Channels, p.In, p.Out = 1, raster.BytesOf(in), raster.BytesOf(out)
		p.Src, p.Dst = Must(grid.Of(in, shape...)), Must(grid.Of(out, shape...))
	case RGB:
		p.Channels, p.In, p.Out = 3, make([]byte, 3*width*height), make([]byte, 3*width*height)
		for i := range p.In {
			p.In[i] = rgba.Pix[i/3*4+i%3]
		}
		p.Src, p.Dst = Must(grid.Interleaved(p.In, 3, shape...)), Must(grid.Interleaved(p.Out, 3, shape...))
	case Float:
		p.Floats, p.FloatsOut = takeGreen[float32](p, rgba)
	case Double:
		p.Doubles, p.DoublesOut = takeGreen[float64](p, rgba)
	default:
		p.convert(rgba)
	}
	return p
}

// takeGreen makes p the green of rgba, from 0 to 1, and returns the memory of its Src and Dst.
func takeGreen[T float32 | float64](p *Picture, rgba *image.RGBA) (in, out []T) {
	in, out = make([]T, p.Pixels()), make([]T, p.Pixels())
	for i := range in {
		in[i] = T(rgba.Pix[4*i+1]) / 255
	}
	p.Channels, p.Src, p.Dst = 1, Must(grid.Of(in, p.Shape...)), Must(grid.Of(out, p.Shape...))
	return in, out
}

func (p *Picture) blank(bounds image.Rectangle) (draw.Image, []byte) {
	switch p.Kind {
	case Gray:
		m := image.NewGray(bounds)
		return m, m.Pix
	case Gray16:
		m := image.NewGray16(bounds)
		return m, m.Pix
	case RGBA64:
		m := image.NewRGBA64(bounds)
		return m, m.Pix
	case NRGBA, Translucent:
		m := image.NewNRGBA(bounds)
		return m, m.Pix
	default:
		m := image.NewRGBA(bounds)
		return m, m.Pix
	}
}

func (p *Picture) convert(rgba *image.RGBA) {
	src, in := p.blank(rgba.Rect)
	dst, out := p.blank(rgba.Rect)
	draw.Draw(src, rgba.Rect, rgba, image.Point{}, draw.Src)
	p.Image, p.In, p.Out = src, in, out
	switch p.Kind {
	case Gray, Gray16:
		p.Channels = 1
	case Translucent:
		for i := 3; i < len(in); i += 4 {
			in[i] = in[i-1]
		}
	case YCbCr:
		m := image.NewYCbCr(rgba.Rect, image.YCbCrSubsampleRatio420)
		for i := range m.Y {
			m.Y[i], m.Cb[i/4], m.Cr[i/4] = in[4*i+1], 96+in[4*i]/4, 96+in[4*i+2]/4
		}
		p.Image = m
	default:
	}
	p.Src, p.Dst = grid.FromImage(p.Image), grid.FromImage(dst)
}

// Pixels is their number.
func (p *Picture) Pixels() int {
	count := 1
	for _, length := range p.Shape {
		count *= length
	}
	return count
}

// Run is a function that filters the picture.
func (p *Picture) Run(f grid.Filter, workers int) func() {
	opts := &grid.Options{Workers: workers}
	return func() { Must(0, f.Apply(context.Background(), p.Dst, p.Src, opts)) }
}

// Copy copies the picture's memory, which no filter can beat.
func (p *Picture) Copy() {
	copy(p.Out, p.In)
	copy(p.FloatsOut, p.Floats)
	copy(p.DoublesOut, p.Doubles)
}

// RandomKernel is dense, with sum 1 and no structure to exploit.
func RandomKernel(shape ...int) *kernel.Kernel {
	r := rand.New(rand.NewPCG(1, 2))
	return Must(Must(kernel.FromFunc(func([]int) float64 { return r.Float64() - 0.2 }, shape...)).Normalize())
}

// RandomQuadratic is all the weights of a quadratic filter over n samples.
func RandomQuadratic(n int) (linear, quadratic []float64) {
	r, weights := rand.New(rand.NewPCG(1, 2)), make([]float64, n+n*(n+1)/2)
	for i := range weights {
		weights[i] = (r.Float64() - 0.3) / float64(n)
	}
	return weights[:n], weights[n:]
}
