package main

import (
	"encoding/binary"
	"errors"
	"fmt"
	"image"
	"image/color"
	"math"
	"slices"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/imageio"
	"github.com/imfilter/imfilter/internal/file/array"
)

// pictureOf takes one page of uint8 or uint16: grey, RGB, or RGB with straight alpha.
func pictureOf(a *array.Array) (*imageio.Picture, error) {
	whole, err := a.Grid()
	if err != nil {
		return nil, err
	}
	_, size := whole.Bounds()
	channels := whole.Channels()
	for len(size) > 2 && size[0] == 1 {
		size = size[1:]
	}
	if len(size) != 2 || !slices.Contains([]int{1, 3, 4}, channels) {
		return nil, fmt.Errorf("an array of shape %v is not one picture", a.Shape)
	}
	bounds := image.Rect(0, 0, size[1], size[0])
	narrow, wide := array.Samples[uint8](a), array.Samples[uint16](a)
	switch {
	case narrow != nil && channels == 1:
		return imageio.Still(&image.Gray{Pix: narrow, Stride: size[1], Rect: bounds}), nil
	case narrow != nil:
		return imageio.Still(&image.NRGBA{Pix: withAlpha(narrow, channels, math.MaxUint8), Stride: 4 * size[1], Rect: bounds}), nil
	case wide != nil && channels == 1:
		return imageio.Still(&image.Gray16{Pix: bigEndian(wide), Stride: 2 * size[1], Rect: bounds}), nil
	case wide != nil:
		return imageio.Still(&image.NRGBA64{Pix: bigEndian(withAlpha(wide, channels, math.MaxUint16)), Stride: 8 * size[1], Rect: bounds}), nil
	}
	return nil, errors.New("only an array of uint8 or uint16 is a picture")
}

func withAlpha[T uint8 | uint16](samples []T, channels int, opaque T) []T {
	if channels == 4 {
		return samples
	}
	out := make([]T, 0, len(samples)/3*4)
	for rgb := range slices.Chunk(samples, 3) {
		out = append(out, rgb[0], rgb[1], rgb[2], opaque)
	}
	return out
}

func bigEndian(samples []uint16) []byte {
	out := make([]byte, 0, 2*len(samples))
	for _, sample := range samples {
		out = binary.BigEndian.AppendUint16(out, sample)
	}
	return out
}

// arrayOf is the reverse of pictureOf. Several frames make a first axis.
func arrayOf(p *imageio.Picture) (*array.Array, error) {
	size, channels, wide := p.Image.Bounds().Size(), 1, false
	for _, frame := range p.Frames() {
		if frame.Image.Bounds().Size() != size {
			return nil, errors.New("pages of different sizes make no array")
		}
		model := frame.Image.ColorModel()
		wide = wide || model == color.Gray16Model || model == color.RGBA64Model || model == color.NRGBA64Model
		channels = max(channels, channelsOf(frame.Image))
	}
	shape := []int{size.Y, size.X}
	if channels > 1 {
		shape = append(shape, channels)
	}
	if len(p.Later) > 0 {
		shape = slices.Insert(shape, 0, len(p.Frames()))
	}
	var narrowSamples []uint8
	var wideSamples []uint16
	for _, frame := range p.Frames() {
		pix, err := straightPixels(frame.Image, wide)
		if err != nil {
			return nil, err
		}
		if wide {
			for pixel := range slices.Chunk(pix, 8) {
				for c := range channels {
					wideSamples = append(wideSamples, binary.BigEndian.Uint16(pixel[2*c:]))
				}
			}
			continue
		}
		for pixel := range slices.Chunk(pix, 4) {
			narrowSamples = append(narrowSamples, pixel[:channels]...)
		}
	}
	if wide {
		return array.Of(wideSamples, shape), nil
	}
	return array.Of(narrowSamples, shape), nil
}

func channelsOf(img image.Image) int {
	asked, canTell := img.(interface{ Opaque() bool })
	switch {
	case img.ColorModel() == color.GrayModel || img.ColorModel() == color.Gray16Model:
		return 1
	case canTell && asked.Opaque():
		return 3
	}
	return 4
}

// straightPixels is the Pix of img as an NRGBA, or if wide as an NRGBA64.
func straightPixels(img image.Image, wide bool) ([]byte, error) {
	if wide {
		out := image.NewNRGBA64(img.Bounds())
		return out.Pix, grid.Copy(grid.FromImage(out), grid.FromImage(img))
	}
	out := image.NewNRGBA(img.Bounds())
	return out.Pix, grid.Copy(grid.FromImage(out), grid.FromImage(img))
}
