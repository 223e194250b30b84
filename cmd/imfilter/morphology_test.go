package main

import (
	"bytes"
	"encoding/binary"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/imfilter/imfilter/internal/file/tiff"
	"github.com/imfilter/imfilter/internal/testing/conformance"
)

func TestOpeningsClosingsAndHats(t *testing.T) {
	t.Chdir(t.TempDir())
	const big = 1 << 40 // beyond the digits of float32
	saveArrayOf(t, "in.npy", []float64{big + 5, big + 5, big + 9, big + 5, big + 5, big + 2, big + 5, big + 5}, 8)
	saveArrayOf(t, "holed.npy", []float64{5, 5, 9, -1, 5, 2, 5, 5}, 8)
	saveArrayOf(t, "half.npy", []float64{0, 0, 0.5, 1, 1, 1, 1, 1}, 8)
	saveArrayOf(t, "stack.npy", []float64{1, 1, 4, 4, 1, 1}, 3, 1, 2)
	for line, want := range map[string][]float64{
		"open in.npy":                                {big + 5, big + 5, big + 5, big + 5, big + 5, big + 2, big + 5, big + 5},
		"close in.npy":                               {big + 5, big + 5, big + 9, big + 5, big + 5, big + 5, big + 5, big + 5},
		"tophat in.npy":                              {0, 0, 4, 0, 0, 0, 0, 0},
		"tophat in.npy -size 5 -border ignore":       {0, 0, 4, 0, 0, 0, 3, 3},
		"blackhat in.npy -precise":                   {0, 0, 0, 0, 0, 3, 0, 0},
		"tophat in.npy -region 2,0,2,1":              {big + 5, big + 5, 4, 0, big + 5, big + 2, big + 5, big + 5},
		"open holed.npy -nodata -1":                  {5, 5, 5, -1, 2, 2, 5, 5},
		"tophat holed.npy -nodata -1":                {0, 0, 4, -1, 3, 0, 0, 0},
		"tophat holed.npy -nodata -1 -fill-holes":    {0, 0, 4, 0, 0, 0, 0, 0},
		"tophat holed.npy -nodata -1 -mask half.npy": {5, 5, 6.5, -1, 3, 0, 0, 0},
		"tophat stack.npy":                           {0, 0, 0, 0, 0, 0},
		"tophat stack.npy -size-z 3":                 {0, 0, 3, 3, 0, 0},
		"close stack.npy -size-z 5":                  {4, 4, 4, 4, 4, 4},
	} {
		wantNumbers(t, line, 0, want...)
	}
	for _, command := range []string{"open", "close", "tophat", "blackhat"} {
		wantRefusal(t, command+" -size -3 in.npy", exitUsage, "-size is -3")
	}
}

func TestGradient(t *testing.T) {
	t.Chdir(t.TempDir())
	// In a wrapped row of four, the samples at ±2 cancel. That leaves the step times x/σ² · g(x) at x = 1.
	slope := 100 * 4 * math.Exp(-2) / (1 + 2*math.Exp(-2) + 2*math.Exp(-8))
	saveArrayOf(t, "row.npy", []float64{0, 0, 100, 100}, 4)
	saveArrayOf(t, "stack.npy", []float64{0, 0, 0, 0, 100, 100, 100, 100}, 4, 1, 2)
	saveArrayOf(t, "holed.npy", []float64{7, 7, 7, -1, 7, 7, 7}, 7)
	for line, want := range map[string][]float64{
		"row.npy -border wrap":                 {slope, slope, slope, slope},
		"row.npy -border wrap -precise":        {slope, slope, slope, slope},
		"row.npy -border wrap -region 3,0,1,1": {0, 0, 100, slope},
		"stack.npy -border wrap":               make([]float64, 8),
		"stack.npy -border wrap -sigma-z 0.5":  slices.Repeat([]float64{slope}, 8),
		"holed.npy -nodata -1":                 {0, -1, -1, -1, -1, -1, 0},
	} {
		wantNumbers(t, "gradient -sigma 0.5 "+line, 1e-3, want...)
	}
	for flags, cause := range map[string]string{
		"-sigma -1": "-sigma is -1", "-sigma-y nan": "-sigma-y is NaN", "-sigma-z -2": "-sigma-z is -2",
		"-sigma 0": "sigma is 0", "-fill-holes": "-fill-holes",
	} {
		wantRefusal(t, "gradient row.npy "+flags, exitUsage, cause)
	}
}

// wantStored filters a TIFF of one row.
func wantStored[In, Out uint8 | int8 | int32 | float32](t *testing.T, line string, layout tiff.Layout, in []In, want []Out) {
	t.Helper()
	_, got := firstPageOf(t, []byte(succeed(t, line+" - -", rowTIFF(t, layout, in)...)))
	stored, err := binary.Append(nil, binary.LittleEndian, want)
	conformance.Must(t, err)
	if !bytes.Equal(got, stored) {
		t.Errorf("%s on %v: got the bytes %v, want %v", line, in, got, want)
	}
}

func TestHatsAndGradientsInEachKindOfTIFF(t *testing.T) {
	whiteIsZero := tiff.Layout{Bits: 8}
	spots := []uint8{50, 50, 10, 50, 50, 80, 50, 50}
	wantStored(t, "open", whiteIsZero, spots, []uint8{50, 50, 50, 50, 50, 80, 50, 50})
	wantStored(t, "tophat", whiteIsZero, spots, []uint8{255, 255, 215, 255, 255, 255, 255, 255})
	wantStored(t, "blackhat -out-type float32", whiteIsZero, spots, []float32{255, 255, 255, 255, 255, 225, 255, 255})
	wantStored(t, "gradient", whiteIsZero, []uint8{9, 9}, []uint8{255, 255})
	wantStored(t, "gradient -out-type float32", whiteIsZero, []uint8{0, 0}, []float32{0, 0})

	inks := tiff.Layout{Bits: 8, Samples: 4, Photometric: tiff.CMYK}
	wantStored(t, "tophat -border ignore", inks, []uint8{0, 9, 9, 9, 9, 9, 9, 9}, []uint8{246, 255, 255, 255, 255, 255, 255, 255})

	signed := tiff.Layout{Bits: 8, Format: tiff.Signed, Photometric: tiff.BlackIsZero}
	wantStored(t, "tophat", signed, []int8{-100, 100, -100}, []int8{0, 127, 0})
	signed.Bits = 32
	wantStored(t, "tophat", signed, []int32{-2e9, 2e9, -2e9, -2e9, 1 - 2e9, -2e9}, []int32{0, math.MaxInt32, 0, 0, 1, 0})
}

func TestADifferenceHasNoOffset(t *testing.T) {
	const metadata = `<GDALMetadata><Item name="OFFSET" sample="0" role="offset">273.15</Item></GDALMetadata>`
	in := rowTIFF(t, tiff.Layout{Bits: 16, Photometric: tiff.BlackIsZero}, []uint16{1, 2}, tiff.Text(tiff.TagGDALMetadata, metadata))
	for line, want := range map[string]string{
		"open": ">273.15<", "close": ">273.15<", "median -threshold 1": ">273.15<", "sharpen -threshold 1": ">273.15<",
		"tophat": ">0<", "blackhat": ">0<", "gradient": ">0<", "tophat -region 0,0,1,1": "offset, which does not fit",
	} {
		if _, out, warning := call(line+" - -", in...); !strings.Contains(out+warning, want) {
			t.Errorf("%s: no %q; %s", line, want, warning)
		}
	}
}
