package main

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"image"
	"io"
	"math"
	"os"
	"slices"

	"github.com/imfilter/imfilter/arrayio"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/imageio"
	"github.com/imfilter/imfilter/internal/cli"
)

// mask is how much of the filter each pixel of a page or a volume gets.
type mask struct {
	// shape is (y, x) or (z, y, x).
	shape []int
	// A picture has levels, and an array fractions from 0 to 1.
	levels    []uint16
	fractions []float64
}

func (m *mask) hasDepth() bool { return m != nil && len(m.shape) == 3 }

func (c *console) readMask(path string, options imageio.Options) (*mask, error) {
	content := c.stdin
	if path != stream {
		file, err := os.Open(path)
		if err != nil {
			return nil, err
		}
		defer func() { _ = file.Close() }()
		content = file
	}
	buffered := bufio.NewReader(content)
	if cli.IsNPY(buffered) {
		m, err := decodeMask(buffered, options.MaxPixels)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", inputName(path), err)
		}
		return m, nil
	}
	picture, err := c.openPiped(path, buffered, options)
	if err != nil {
		return nil, err
	}
	if len(picture.Later) > 0 {
		return nil, fmt.Errorf("%s has %d frames or pages, want one, or a volume as .npy", inputName(path), len(picture.Frames()))
	}
	return maskOf(picture.Image)
}

func maskOf(img image.Image) (*mask, error) {
	grey := image.NewGray16(img.Bounds())
	if err := grid.Copy(grid.FromImage(grey), grid.FromImage(img)); err != nil {
		return nil, err
	}
	levels := make([]uint16, len(grey.Pix)/2)
	for i := range levels {
		levels[i] = binary.BigEndian.Uint16(grey.Pix[2*i:])
	}
	return &mask{shape: []int{grey.Rect.Dy(), grey.Rect.Dx()}, levels: levels}, nil
}

// decodeMask reads a .npy.
func decodeMask(r io.Reader, maxSamples int64) (*mask, error) {
	a, err := arrayio.Decode(r, &arrayio.Options{MaxSamples: maxSamples})
	if errors.Is(err, arrayio.ErrTooLarge) {
		return nil, fmt.Errorf("%w; -max-megapixels raises it", err)
	}
	if err != nil {
		return nil, err
	}
	shape := a.Shape()
	if len(shape) > 3 {
		return nil, fmt.Errorf("the array has %d axes, want 1 to 3", len(shape))
	}
	if len(shape) == 1 {
		shape = []int{1, shape[0]}
	}
	fractions, white := cli.Numbers(a), whiteOf(a)
	for i, value := range fractions {
		if !(value >= 0 && value <= white) {
			return nil, fmt.Errorf("a sample is %v, want 0 to 1, or grey levels as uint8 or uint16", value)
		}
		fractions[i] = value / white
	}
	return &mask{shape: shape, fractions: fractions}, nil
}

// whiteOf is the value that stands for the whole filter. Whole numbers that stop at 1 are booleans.
func whiteOf(a *arrayio.Array) float64 {
	if narrow := arrayio.Samples[uint8](a); narrow != nil && slices.Max(narrow) > 1 {
		return math.MaxUint8
	}
	if wide := arrayio.Samples[uint16](a); wide != nil && slices.Max(wide) > 1 {
		return math.MaxUint16
	}
	return 1
}

// fits checks the mask against the shape of a page or a volume.
func (m *mask) fits(shape []int) error {
	y := len(shape) - 2
	switch {
	case m.hasDepth() && !slices.Equal(m.shape, shape):
		return fmt.Errorf("the mask has the shape %v, but the volume %v", m.shape, shape)
	case !m.hasDepth() && !slices.Equal(m.shape, shape[y:]):
		return fmt.Errorf("the mask is %d×%d, but the picture %d×%d", m.shape[1], m.shape[0], shape[y+1], shape[y])
	}
	return nil
}

// within is the mask on a grid of the shape, and zero outside the regions. A nil mask is white.
func (m *mask) within(regions []image.Rectangle, shape []int) (grid.Grid, error) {
	switch {
	case m == nil:
		whiteRow := slices.Repeat([]uint16{math.MaxUint16}, shape[len(shape)-1])
		return repeatedWithin(whiteRow, regions, shape)
	case m.levels != nil:
		return repeatedWithin(m.levels, regions, shape)
	}
	return repeatedWithin(m.fractions, regions, shape)
}

// repeatedWithin lays whole rows over a grid of the shape again and again, but only in the regions of each page.
func repeatedWithin[T grid.Number](rows []T, regions []image.Rectangle, shape []int) (grid.Grid, error) {
	count := 1
	for _, length := range shape {
		count *= length
	}
	height, width := shape[len(shape)-2], shape[len(shape)-1]
	shares := make([]T, count)
	for page := 0; page < count; page += height * width {
		for _, region := range regions {
			for y := region.Min.Y; y < region.Max.Y; y++ {
				start := page + y*width + region.Min.X
				copy(shares[start:][:region.Dx()], rows[start%len(rows):])
			}
		}
	}
	return grid.Of(shares, shape...)
}
