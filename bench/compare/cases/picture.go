package cases

import (
	"encoding/binary"
	"image"
	"image/color/palette"
	"math"

	"github.com/imfilter/imfilter/grid"
)

// kind is a type of image or of array.
type kind struct {
	name          string
	channels      int     // as stored
	black, white  float64 // the numbers that a photograph spans
	alpha         opacity
	premultiplied bool
	allocate      func(channels int, shape []int) picture
}

type opacity int

const (
	noAlpha opacity = iota
	opaque
	speckled // opaque but for the few pixels that a random case picks
	translucent
)

var arrayKinds = []kind{
	{name: "uint8", channels: 1, white: 255, allocate: array[uint8]},
	{name: "uint8x3", channels: 3, white: 255, allocate: array[uint8]},
	{name: "uint16", channels: 1, white: 65535, allocate: array[uint16]},
	{name: "int16", channels: 1, black: -32768, white: 32767, allocate: array[int16]},
	{name: "float32", channels: 1, white: 1, allocate: array[float32]},
	{name: "float64", channels: 1, white: 1, allocate: array[float64]},
}

var imageKinds = []kind{
	{name: "Gray", channels: 1, white: 255, allocate: gray},
	{name: "Gray16", channels: 1, white: 65535, allocate: gray16},
	{name: "Alpha", channels: 1, white: 255, allocate: alpha},
	{name: "Alpha16", channels: 1, white: 65535, allocate: alpha16},
	{name: "RGBA", channels: 4, white: 255, alpha: opaque, allocate: rgba},
	{name: "RGBA-translucent", channels: 4, white: 255, alpha: translucent, premultiplied: true, allocate: rgba},
	{name: "RGBA64", channels: 4, white: 65535, alpha: translucent, premultiplied: true, allocate: rgba64},
	{name: "NRGBA", channels: 4, white: 255, alpha: opaque, allocate: nrgba},
	{name: "NRGBA-speckled", channels: 4, white: 255, alpha: speckled, allocate: nrgba},
	{name: "NRGBA-translucent", channels: 4, white: 255, alpha: translucent, allocate: nrgba},
	{name: "NRGBA64", channels: 4, white: 65535, alpha: translucent, allocate: nrgba64},
	{name: "NRGBA64-speckled", channels: 4, white: 65535, alpha: speckled, allocate: nrgba64},
	{name: "CMYK", channels: 4, white: 255, allocate: cmyk},
	{name: "Paletted", channels: 1, white: 255, allocate: paletted},
	{name: "YCbCr", channels: 1, white: 255, allocate: yCbCr},
	{name: "foreign", channels: 4, white: 255, alpha: translucent, allocate: foreign},
}

func (k kind) isFloat() bool { return k.white == 1 }

// picture is a grid, and access to its stored samples that does not go through the library.
type picture struct {
	grid   grid.Grid
	length int
	at     func(i int) float64
	set    func(i int, v float64)
}

// content gives a sample from 0 to 1. The leading axes of a volume count as more rows.
type content func(x, y, channel int) float64

// tiled repeats the photograph, and adds noise below its last bit for the types that can hold it.
func tiled(photo *image.RGBA) content {
	return func(x, y, channel int) float64 {
		level := photo.Pix[photo.PixOffset(x%photo.Rect.Dx(), y%photo.Rect.Dy())+channel%3]
		return (float64(level) + noise(x, y, channel)) / 256
	}
}

func noise(x, y, channel int) float64 {
	return float64(mix(mix(uint64(y)+1, 0), uint64(x*8+channel))>>11) / (1 << 53)
}

func mix(hash, word uint64) uint64 {
	hash = (hash ^ word) * 0x9e3779b97f4a7c15
	return (hash ^ hash>>32) * 0xd6e8feb86659fd93
}

// paint makes a picture of this kind.
func (k kind) paint(shape []int, sample content) picture {
	p := k.allocate(k.channels, shape)
	width := shape[len(shape)-1]
	for pixel := range p.length / k.channels {
		x, y := pixel%width, pixel/width
		cover := k.alpha.at(x, y, sample)
		for c := range k.channels {
			v := sample(x, y, c)
			if k.alpha != noAlpha && c == 3 {
				v = cover
			} else if k.premultiplied {
				v *= cover
			}
			v = k.black + v*(k.white-k.black)
			if !k.isFloat() {
				v = math.RoundToEven(v)
			}
			p.set(pixel*k.channels+c, v)
		}
	}
	return p
}

func (o opacity) at(x, y int, sample content) float64 {
	if o != translucent {
		return 1
	}
	return min(max(1.5*sample(x+7, y, 2)-0.1, 0), 1)
}

// hash covers every bit, except that all NaNs are alike.
func (p picture) hash() uint64 {
	hash := uint64(1)
	for i := range p.length {
		v := p.at(i)
		if math.IsNaN(v) {
			v = math.NaN()
		}
		hash = mix(hash, math.Float64bits(v))
	}
	return hash
}

func (p picture) samples() []float64 {
	samples := make([]float64, p.length)
	for i := range samples {
		samples[i] = p.at(i)
	}
	return samples
}

func product(shape []int) int {
	n := 1
	for _, length := range shape {
		n *= length
	}
	return n
}

// aligned is large enough for Go to start it on a page, and so lies alike in both programs.
func aligned[T grid.Number](n int) []T { return make([]T, max(n, 33<<10))[:n:n] }

func view[T grid.Number](g grid.Grid, data []T) picture {
	return picture{
		grid:   g,
		length: len(data),
		at:     func(i int) float64 { return float64(data[i]) },
		set:    func(i int, v float64) { data[i] = T(v) },
	}
}

func array[T grid.Number](channels int, shape []int) picture {
	data := aligned[T](channels * product(shape))
	return view(must(grid.Interleaved(data, channels, shape...)), data)
}

// image8 and image16 give an image aligned memory, and view it.
func image8(m image.Image, pix *[]byte) picture {
	*pix = aligned[byte](len(*pix))
	return view(grid.FromImage(m), *pix)
}

func image16(m image.Image, pix *[]byte) picture {
	p := image8(m, pix)
	p.length /= 2
	p.at = func(i int) float64 { return float64(binary.BigEndian.Uint16((*pix)[2*i:])) }
	p.set = func(i int, v float64) { binary.BigEndian.PutUint16((*pix)[2*i:], uint16(v)) }
	return p
}

func rectangle(shape []int) image.Rectangle { return image.Rect(0, 0, shape[1], shape[0]) }

func gray(_ int, shape []int) picture {
	m := image.NewGray(rectangle(shape))
	return image8(m, &m.Pix)
}

func gray16(_ int, shape []int) picture {
	m := image.NewGray16(rectangle(shape))
	return image16(m, &m.Pix)
}

func alpha(_ int, shape []int) picture {
	m := image.NewAlpha(rectangle(shape))
	return image8(m, &m.Pix)
}

func alpha16(_ int, shape []int) picture {
	m := image.NewAlpha16(rectangle(shape))
	return image16(m, &m.Pix)
}

func rgba(_ int, shape []int) picture {
	m := image.NewRGBA(rectangle(shape))
	return image8(m, &m.Pix)
}

func rgba64(_ int, shape []int) picture {
	m := image.NewRGBA64(rectangle(shape))
	return image16(m, &m.Pix)
}

func nrgba(_ int, shape []int) picture {
	m := image.NewNRGBA(rectangle(shape))
	return image8(m, &m.Pix)
}

func nrgba64(_ int, shape []int) picture {
	m := image.NewNRGBA64(rectangle(shape))
	return image16(m, &m.Pix)
}

func cmyk(_ int, shape []int) picture {
	m := image.NewCMYK(rectangle(shape))
	return image8(m, &m.Pix)
}

func paletted(_ int, shape []int) picture {
	m := image.NewPaletted(rectangle(shape), palette.Plan9)
	return image8(m, &m.Pix)
}

// yCbCr has a fixed pattern of chroma. Its samples are the luma.
func yCbCr(_ int, shape []int) picture {
	m := image.NewYCbCr(rectangle(shape), image.YCbCrSubsampleRatio420)
	for i := range m.Cb {
		m.Cb[i], m.Cr[i] = byte(100+i%53), byte(100+i%59)
	}
	return image8(m, &m.Y)
}

// foreign is an image of a type that the library does not know.
func foreign(_ int, shape []int) picture {
	m := image.NewNRGBA(rectangle(shape))
	return image8(struct{ *image.NRGBA }{m}, &m.Pix)
}
