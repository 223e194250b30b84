package main

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/imfilter/imfilter/internal/file/tiff"
	"github.com/imfilter/imfilter/internal/testing/conformance"
)

func TestNoDataEntersNoResult(t *testing.T) {
	t.Chdir(t.TempDir())
	nan := math.NaN()
	for name, n := range map[string]float64{"nan": nan, "-9999": -9999, "-1.7976931348623157e308": -math.MaxFloat64} {
		saveArrayOf(t, "in.npy", []float64{10, 40, n, 70, 10, 10}, 6)
		saveArrayOf(t, "half.npy", []float64{0.5, 0.5, 0.5, 0, 0, 0}, 6)
		write(t, "slope.txt", []byte("-1 0 1"))
		for line, want := range map[string][]float64{
			"convolve -kernel box:3,1":                                 {20, 25, n, 40, 30, 10},
			"convolve -kernel box:3,1 -precise":                        {20, 25, n, 40, 30, 10},
			"convolve -kernel box:3,1 -fill-holes":                     {20, 25, 55, 40, 30, 10},
			"convolve -kernel box:3,1 -fill-holes -precise":            {20, 25, 55, 40, 30, 10},
			"convolve -kernel box:3,1 -mask half.npy":                  {15, 32.5, n, 70, 10, 10},
			"convolve -kernel box:3,1 -mask half.npy -fill-holes":      {15, 32.5, 55, 70, 10, 10},
			"convolve -kernel box:3,1 -region 1,0,2,1":                 {10, 25, n, 70, 10, 10},
			"convolve -kernel box:3,1 -region 1,0,2,1 -region 4,0,1,1": {10, 25, n, 70, 30, 10},
			"convolve -kernel slope.txt -correlate":                    {30, n, n, n, -60, 0},
			"convolve -kernel slope.txt -correlate -precise":           {30, n, n, n, -60, 0},
			"convolve -kernel slope.txt -correlate -mask half.npy":     {20, n, n, 70, 10, 10},
			"erode":              {10, 10, n, 10, 10, 10},
			"dilate":             {40, 40, n, 70, 70, 10},
			"dilate -fill-holes": {40, 40, 70, 70, 70, 10},
			"median":             {10, 40, n, 70, 10, 10},
		} {
			wantNumbers(t, line+" in.npy -nodata "+name, 1e-4, want...)
		}
		// What is flat but for a hole stays so.
		saveArrayOf(t, "flat.npy", []float64{0.5, 0.5, n, 0.5}, 4)
		for _, line := range []string{"blur", "blur -engine iir", "blur -engine runsum", "blur -linear", "sharpen", "sharpen -linear"} {
			wantNumbers(t, line+" flat.npy -nodata "+name, 1e-4, 0.5, 0.5, n, 0.5)
		}
		saveArrayOf(t, "long.npy", []float64{2, 2, 2, n, 2, 2}, 6)
		wantNumbers(t, "quadratic -filter teager-row long.npy -nodata "+name, 1e-4, 0, 0, n, n, n, 0)
	}
}

func TestNoDataInAPicture(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "in.png", grayPNG(t, 5, 30, 90, 0, 60, 60))
	for line, want := range map[string][]byte{
		"-nodata 0":             {50, 60, 0, 60, 60},
		"-nodata 0 -fill-holes": {50, 60, 75, 60, 60},
		"-nodata none":          {50, 40, 50, 40, 60},
		"-nodata 60":            {50, 40, 45, 60, 60},
		"-fill-holes":           {50, 40, 50, 40, 60},
	} {
		succeed(t, "convolve -kernel box:3,1 in.png out.png "+line)
		if got := pixelsOf(t, "out.png"); !bytes.Equal(got, want) {
			t.Errorf("%s: %v, want %v", line, got, want)
		}
	}
}

func TestUndeclaredNaNsSpreadWithOneWarningAFile(t *testing.T) {
	t.Chdir(t.TempDir())
	nan := math.NaN()
	saveArrayOf(t, "wide.npy", []float64{1, 1, 1, nan, 1, 1, 1, nan}, 2, 2, 2)
	saveArrayOf(t, "narrow.npy", []float32{1, 1, 1, 1, 1, 1, 1, float32(nan)}, 2, 2, 2)
	saveArrayOf(t, "clean.npy", []float32{1, 1}, 2)
	code, _, stderr := call("blur wide.npy clean.npy narrow.npy out/")
	if code != 0 || strings.Count(stderr, "-nodata nan") != 2 || strings.Contains(stderr, "clean") {
		t.Errorf("exit %d, %s", code, stderr)
	}
	if got := samplesIn[float64](t, "out/wide.npy"); !math.IsNaN(got[0]) {
		t.Errorf("the NaN has not spread: %v", got)
	}
	wantNumbers(t, "blur -nodata none wide.npy", 0, slices.Repeat([]float64{nan}, 8)...)
	wantNumbers(t, "blur -fill-holes wide.npy", 1e-6, slices.Repeat([]float64{1}, 8)...)
}

func TestWrongNoDataIsRefused(t *testing.T) {
	inFolder(t)
	wantRefusal(t, "blur -nodata sea in.png", 2, "a number, nan or none")
	wantRefusal(t, "blur -nodata none -fill-holes in.png", 2, "no holes")
	wantRefusal(t, "convolve -kernel sobel-x -fill-holes in.png", 2, "-fill-holes")
	wantRefusal(t, "blur -nodata -9999 in.png", 1, "-nodata is -9999")
	wantRefusal(t, "blur -nodata 0.5 in.png", 1, "-nodata is 0.5")
}

// npyOf is a line of samples of a type that arrayio.New does not make.
func npyOf[T any](t *testing.T, descr string, samples ...T) []byte {
	t.Helper()
	header := fmt.Sprintf("%-117s\n", fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': (%d,), }", descr, len(samples)))
	file, err := binary.Append([]byte("\x93NUMPY\x01\x00\x76\x00"+header), binary.LittleEndian, samples)
	conformance.Must(t, err)
	return file
}

func TestNoValidResultIsStoredAsNoData(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "mix.txt", []byte("0 0.45 0.55"))
	write(t, "twice.txt", []byte("-2"))
	const mix = "convolve -correlate -kernel mix.txt "
	const half = 0x6800 // 2048 in float16, where the next numbers are 2047 and 2050
	for _, c := range []struct {
		line     string
		in, want []byte
	}{
		{mix + "-nodata 0", npyOf[int32](t, "<i4", -1, 1, 0), npyOf[int32](t, "<i4", 1, 1, 0)},
		{mix + "-nodata 0", npyOf[int8](t, "|i1", 1, -1, 0), npyOf[int8](t, "|i1", -1, -1, 0)},
		{"convolve -kernel twice.txt -nodata -128", npyOf[int8](t, "|i1", 100, -128), npyOf[int8](t, "|i1", -127, -128)},
		{mix + "-nodata 2048", npyOf[uint16](t, "<f2", half-1, half+1, half), npyOf[uint16](t, "<f2", half+1, half+1, half)},
		{mix + "-nodata 2048", npyOf[uint16](t, "<f2", half-3, half+1), npyOf[uint16](t, "<f2", half-1, half+1)},
		{"convolve -kernel twice.txt -nodata -65504", npyOf[uint16](t, "<f2", 0x77ff), npyOf[uint16](t, "<f2", 0xfbfe)},
		{mix + "-nodata 0 -fill-holes", npyOf[int16](t, "<i2", -1, 1, 0, 0), npyOf[int16](t, "<i2", 1, 1, 0, 0)},
		{mix + "-nodata 0 -fill-holes -precise", npyOf[int32](t, "<i4", 0, -1, 1), npyOf[int32](t, "<i4", -1, 1, 1)},
		{"sharpen -amount 9 -nodata 0 -fill-holes", npyOf[uint8](t, "|u1", 250, 5), npyOf[uint8](t, "|u1", 255, 1)},
	} {
		if got := succeed(t, c.line+" - -", c.in...); got != string(c.want) {
			t.Errorf("%s: %q, want %q", c.line, got, c.want)
		}
	}
}

func TestAnUnfilledHoleThatFloat32LacksIsNaN(t *testing.T) {
	t.Chdir(t.TempDir())
	const n = -math.MaxFloat64
	saveArrayOf(t, "in.npy", []float64{7, n, n}, 3)
	succeed(t, fmt.Sprint("dilate -fill-holes -out-type float32 in.npy out.npy -nodata ", n))
	if got := fmt.Sprint(samplesIn[float32](t, "out.npy")); got != "[7 7 NaN]" {
		t.Error(got)
	}
}

func TestFillingLeavesAlphaAlone(t *testing.T) {
	t.Chdir(t.TempDir())
	saveArrayOf(t, "in.npy", []uint8{9, 9, 9, 255, 255, 9, 9, 255, 9, 9, 9, 254}, 1, 3, 4)
	succeed(t, "blur -sigma 0 in.npy in.png")
	succeed(t, "dilate -nodata 255 -fill-holes in.png out.npy")
	// An alpha of 255 is no hole, so all is opaque, and the array has three channels.
	if got := samplesIn[uint8](t, "out.npy"); !bytes.Equal(got, bytes.Repeat([]byte{9}, 9)) {
		t.Error(got)
	}
}

func TestANoDataValueThatFloat64Lacks(t *testing.T) {
	for text, c := range map[string]struct {
		format tiff.SampleFormat
		hole   uint64
	}{
		"18446744073709551615":    {tiff.Unsigned, math.MaxUint64},
		"18446744073709551614":    {tiff.Unsigned, math.MaxUint64 - 1},
		"1.8446744073709552e+19":  {tiff.Unsigned, math.MaxUint64},
		"9223372036854775807":     {tiff.Signed, math.MaxInt64},
		"-9223372036854775806":    {tiff.Signed, 1<<63 + 2},
		"-9223372036854775808":    {tiff.Signed, 1 << 63},
		"-9.2233720368547758e+18": {tiff.Signed, 1 << 63},
	} {
		fileOf := func(samples ...uint64) []byte {
			return rowTIFF(t, tiff.Layout{Bits: 64, Format: c.format}, samples, tiff.Text(tiff.TagNoData, text))
		}
		for line, result := range map[string][]uint64{"convolve -kernel box:3,1": {20, 25, c.hole}, "dilate": {40, 40, c.hole}} {
			_, want := firstPageOf(t, fileOf(result...))
			page, got := firstPageOf(t, []byte(succeed(t, line+" - -", fileOf(10, 40, c.hole)...)))
			if !bytes.Equal(got, want) || textIn(page, tiff.TagNoData) != text {
				t.Errorf("%s beside %s: %v", line, text, got)
			}
		}
		if code, _, said := call("blur - -", fileOf(10, c.hole^1)...); code == 0 || !strings.Contains(said, "2^53") {
			t.Errorf("the neighbour of %s: exit %d, %s", text, code, said)
		}
	}
	// The flag's value would be rounded to this sample.
	if code, _, said := call("blur -nodata 9007199254740993 - -", npyOf[int64](t, "<i8", 1<<53)...); code == 0 || !strings.Contains(said, "2^53") {
		t.Errorf("exit %d, %s", code, said)
	}
}
