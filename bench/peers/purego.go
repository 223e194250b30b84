package main

import (
	"image"
	"math"

	"github.com/anthonynsimon/bild/convolution"
	"github.com/disintegration/gift"
	"github.com/disintegration/imaging"

	"github.com/imfilter/imfilter/bench/internal/measure"
	"github.com/imfilter/imfilter/internal/simd"
)

// library is a peer in Go. Each takes its number of threads from GOMAXPROCS.
type library struct {
	name string
	blur func(src image.Image, sigma float64) (run func() (pix []byte))
}

var pureGo = []*library{
	{"imaging", func(src image.Image, sigma float64) func() []byte {
		return func() []byte { return imaging.Blur(src, sigma).Pix }
	}},
	{"gift", func(src image.Image, sigma float64) func() []byte {
		g, dst := gift.New(gift.GaussianBlur(float32(sigma))), image.NewRGBA(src.Bounds())
		return func() []byte {
			g.Draw(dst, src)
			return dst.Pix
		}
	}},
	// bild's own blur has a radius instead of a σ. These are its two passes, cut at 3σ.
	{"bild", func(src image.Image, sigma float64) func() []byte {
		radius := int(math.Ceil(3 * sigma))
		k := convolution.NewKernel(2*radius+1, 1)
		for i := range k.Matrix {
			k.Matrix[i] = math.Exp(-float64((i-radius)*(i-radius)) / (2 * sigma * sigma))
		}
		across, opts := k.Normalized(), &convolution.Options{}
		return func() []byte {
			return convolution.Convolve(convolution.Convolve(src, across, opts), across.Transposed(), opts).Pix
		}
	}},
}

func (l *library) String() string { return l.name }

func (l *library) prepare(c *trial) *entry {
	if c.Op != blur || c.picture.Image == nil {
		return nil
	}
	run, out := l.blur(c.picture.Image, c.Sigma), output{format: simd.Uint8, channels: 4}
	return &entry{measure.Timed(func() { out.bytes = run() }), func() output { return out }}
}
