package reference

import (
	"context"
	"fmt"
	"image"
	"image/png"
	"math"
	"os"
	"path/filepath"

	"github.com/imfilter/imfilter/grid"
)

// Samples is a's data in another type. Integers are rounded and saturate.
func Samples[T grid.Number](a Array) []T {
	samples := make([]T, len(a.Data))
	low, high, whole := Limits[T]()
	for i, v := range a.Data {
		if whole {
			v = math.Round(min(max(v, low), high))
		}
		samples[i] = T(v)
	}
	return samples
}

// Limits are a type's black and white, and whether it holds whole numbers only.
func Limits[T grid.Number]() (low, high float64, whole bool) {
	switch any(T(0)).(type) {
	case uint8:
		return 0, math.MaxUint8, true
	case uint16:
		return 0, math.MaxUint16, true
	case int16:
		return math.MinInt16, math.MaxInt16, true
	}
	return 0, 1, false
}

// With is like a, with other data.
func With[T grid.Number](a Array, samples []T) Array {
	a = a.Blank()
	for i, v := range samples {
		a.Data[i] = float64(v)
	}
	return a
}

// View is a grid of a's shape over the samples, whose number must be right.
func View[T grid.Number](a Array, samples []T) grid.Grid {
	g, err := grid.Interleaved(samples, a.Channels, a.Shape...)
	if err != nil {
		panic(err)
	}
	return g
}

// Options continue a grid as a is continued.
func (a Array) Options() *grid.Options { return &grid.Options{Border: a.Border, Fill: a.Fill} }

// Through runs a filter under test on a as float32.
func (a Array) Through(f grid.Filter) (Array, error) {
	out := make([]float32, len(a.Data))
	err := f.Apply(context.Background(), View(a, out), View(a, Samples[float32](a)), a.Options())
	return With(a, out), err
}

// Photographs are the names of the pictures in testdata.
var Photographs = []string{"astronaut", "camera", "chelsea", "coffee"}

// Photograph loads a picture from the nearest testdata folder at or above the working one.
func Photograph(name string) (image.Image, error) {
	for up, folder := 0, "."; up < 4; up, folder = up+1, filepath.Join(folder, "..") {
		if file, err := os.Open(filepath.Join(folder, "testdata", name+".png")); err == nil {
			defer file.Close() //nolint:errcheck // only read
			return png.Decode(file)
		}
	}
	return nil, fmt.Errorf("testdata/%s.png not found: run this inside the repository", name)
}

// FromImage is an opaque picture's grey or colour channels, from 0 to 1.
func FromImage(img image.Image) Array {
	bounds, channels := img.Bounds(), 3
	if _, ok := img.(*image.Gray); ok {
		channels = 1
	}
	a := New(channels, bounds.Dy(), bounds.Dx())
	Each(a.Shape, func(index int, at []int) {
		r, g, b, _ := img.At(bounds.Min.X+at[1], bounds.Min.Y+at[0]).RGBA()
		copy(a.Data[index*channels:][:channels], []float64{float64(r) / 0xffff, float64(g) / 0xffff, float64(b) / 0xffff})
	})
	return a
}

// Photos are all the Photographs as arrays.
func Photos() ([]Array, error) {
	photos := make([]Array, len(Photographs))
	for i, name := range Photographs {
		img, err := Photograph(name)
		if err != nil {
			return nil, err
		}
		photos[i] = FromImage(img)
	}
	return photos, nil
}

// MeanPSNR compares a filter with its exact results over several arrays.
func MeanPSNR(f grid.Filter, sources, exact []Array) (mean float64, err error) {
	for i, source := range sources {
		got, err := source.Through(f)
		if err != nil {
			return 0, err
		}
		mean += PSNR(got, exact[i]) / float64(len(sources))
	}
	return mean, nil
}

// Map applies change to each array.
func Map(arrays []Array, change func(Array) Array) []Array {
	out := make([]Array, len(arrays))
	for i, a := range arrays {
		out[i] = change(a)
	}
	return out
}
