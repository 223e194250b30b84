package imageio

import (
	"bytes"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"math"
	"math/rand/v2"
	"os"
	"testing"

	"github.com/imfilter/imfilter/internal/testing/conformance"
)

// noisy fills img with seeded colours.
func noisy[T draw.Image](img T, translucent bool) T {
	random, bounds := rand.New(rand.NewPCG(1, 2)), img.Bounds()
	for y := bounds.Min.Y; y < bounds.Max.Y; y++ {
		for x := bounds.Min.X; x < bounds.Max.X; x++ {
			v := random.Uint64()
			c := color.NRGBA64{uint16(v), uint16(v >> 16), uint16(v >> 32), math.MaxUint16}
			if translucent {
				c.A = uint16(v >> 48)
			}
			img.Set(x, y, c)
		}
	}
	return img
}

// distance is the mean and the largest difference of premultiplied samples, in 8-bit levels.
func distance(a, b image.Image) (mean, worst float64) {
	size := a.Bounds().Size()
	if size != b.Bounds().Size() {
		return math.Inf(1), math.Inf(1)
	}
	samples := func(img image.Image, x, y int) [4]uint32 {
		r, g, b, a := img.At(img.Bounds().Min.X+x, img.Bounds().Min.Y+y).RGBA()
		return [4]uint32{r, g, b, a}
	}
	for y := range size.Y {
		for x := range size.X {
			p, q := samples(a, x, y), samples(b, x, y)
			for c := range p {
				d := math.Abs(float64(p[c])-float64(q[c])) / 257
				mean, worst = mean+d, max(worst, d)
			}
		}
	}
	return mean / float64(3*size.X*size.Y), worst
}

func encoded(t testing.TB, p *Picture, opts *Options) []byte {
	t.Helper()
	var file bytes.Buffer
	conformance.Must(t, Encode(&file, p, opts))
	return file.Bytes()
}

func decoded(t testing.TB, file []byte, opts *Options) *Picture {
	t.Helper()
	p, err := Decode(bytes.NewReader(file), opts)
	conformance.Must(t, err)
	return p
}

func through(t testing.TB, p *Picture, format Format) *Picture {
	t.Helper()
	return decoded(t, encoded(t, p, &Options{Format: format}), nil)
}

// collect is options that keep their warnings.
func collect(format Format, warnings *string) *Options {
	return &Options{Format: format, Warn: func(message string) { *warnings += message + "\n" }}
}

// profileOf is an ICC header and filling.
func profileOf(space string, size int) []byte {
	profile := make([]byte, size)
	_, _ = rand.NewChaCha8([32]byte{}).Read(profile)
	copy(profile[16:], space)
	copy(profile[36:], "acsp")
	return profile
}

var writable = []Format{PNG, JPEG, GIF, TIFF, BMP, WebP}

func contents(t testing.TB, path string) []byte {
	t.Helper()
	file, err := os.ReadFile(path)
	conformance.Must(t, err)
	return file
}

// viaStandardPNG reads a reference without the code under test.
func viaStandardPNG(t testing.TB, path string) image.Image {
	t.Helper()
	img, err := png.Decode(bytes.NewReader(contents(t, path)))
	conformance.Must(t, err)
	return img
}

func withWarnings(t testing.TB, file []byte) (p *Picture, warnings string) {
	t.Helper()
	p = decoded(t, file, collect("", &warnings))
	return p, warnings
}

func cropped(img image.Image, part image.Rectangle) *image.NRGBA {
	return drawn(image.NewNRGBA(part), img, draw.Src)
}
