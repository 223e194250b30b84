package main

import (
	"math"
	"testing"

	"github.com/imfilter/imfilter/internal/file/tiff"
	"github.com/imfilter/imfilter/internal/testing/reference"
)

func TestAMedianReplacesOnlyWhatPassesItsThreshold(t *testing.T) {
	t.Chdir(t.TempDir())
	const big = 1 << 40 // beyond the digits of float32
	saveArrayOf(t, "in.npy", []float64{big, big + 3, big, big, big - 4, big}, 6)
	saveArrayOf(t, "holed.npy", []float64{5, 6, 5, math.NaN(), 5, 5, 90, 5}, 8)
	saveArrayOf(t, "stack.npy", []float64{1, 1, 2, 9, 1, 1}, 3, 1, 2)
	for line, want := range map[string][]float64{
		"in.npy -threshold 0":                            {big, big, big, big, big, big},
		"in.npy -threshold 2.9999999999":                 {big, big, big, big, big, big},
		"in.npy -threshold 3":                            {big, big + 3, big, big, big, big},
		"in.npy -threshold 3 -precise":                   {big, big + 3, big, big, big, big},
		"in.npy -threshold 4":                            {big, big + 3, big, big, big - 4, big},
		"in.npy -threshold 3 -percentile 0":              {big, big + 3, big, big - 4, big - 4, big - 4},
		"in.npy -threshold 1 -region 0,0,3,1":            {big, big, big, big, big - 4, big},
		"holed.npy -threshold 2 -nodata none":            {5, 6, 5, 5, 5, 5, 5, 5},
		"holed.npy -threshold 2 -nodata nan":             {5, 6, 5, math.NaN(), 5, 5, 5, 5},
		"holed.npy -threshold 99 -nodata 90 -fill-holes": {5, 6, 5, 5, 5, 5, 5, 5},
		"stack.npy -threshold 2 -size 1 -size-z 3":       {1, 1, 2, 1, 1, 1},
	} {
		wantNumbers(t, "median "+line, 0, want...)
	}
}

func TestSharpeningLeavesFaintDetailAlone(t *testing.T) {
	t.Chdir(t.TempDir())
	const amount, threshold = 3, 2
	a := reference.Array{Shape: []int{12}, Channels: 1, Data: []float64{10.1, 11.7, 10.1, 10.1, 10.1, 10.1, 16.1, 10.1, 10.1, 10.1, 60.1, 60.1}}
	saveArrayOf(t, "in.npy", a.Data, 12)
	want := a.WholeGaussian(1).Data
	for i, sample := range a.Data {
		detail := sample - want[i]
		want[i] = sample
		if math.Abs(detail) > threshold {
			want[i] += amount * detail
		}
	}
	wantNumbers(t, "sharpen -amount 3 -threshold 2 in.npy", 0.1, want...)
	wantNumbers(t, "sharpen -amount 3 -threshold 2 -precise in.npy", 1e-9, want...)
	for _, flags := range []string{"-threshold 50", "-threshold inf -linear", "-threshold inf -amount 0 -precise"} {
		wantNumbers(t, "sharpen in.npy "+flags, 0, a.Data...)
	}

	saveArrayOf(t, "holed.npy", []float64{5, 6, -99, 6, 5}, 5)
	wantNumbers(t, "sharpen -threshold 2 -nodata -99 holed.npy", 0, 5, 6, -99, 6, 5)
}

func TestThresholdsCompareStraightColourAndKeepAlpha(t *testing.T) {
	straight := tiff.Layout{Bits: 8, Samples: 2, Photometric: tiff.BlackIsZero, Alpha: tiff.Straight}
	premultiplied := straight
	premultiplied.Alpha = tiff.Premultiplied
	wantStored(t, "median -threshold 20", straight, []uint8{50, 51, 100, 51, 50, 51, 60, 51, 50, 51}, []uint8{50, 51, 50, 51, 50, 51, 60, 51, 50, 51})
	wantStored(t, "median -threshold 20", premultiplied, []uint8{10, 51, 20, 51, 10, 51, 12, 51, 10, 51}, []uint8{10, 51, 10, 51, 10, 51, 12, 51, 10, 51})

	alone := []uint8{0, 0, 200, 255, 0, 0}
	wantStored(t, "median -threshold 0", straight, alone, alone)
	wantStored(t, "median", straight, alone, make([]uint8, len(alone)))

	// The centre of the Gaussian of σ 1 is 0.4, and the samples beside it 0.24: the details are 12 and −4.8.
	wantStored(t, "sharpen -threshold 8", straight, []uint8{50, 51, 70, 51, 50, 51}, []uint8{50, 51, 82, 51, 50, 51})
}

func TestWrongThresholdsAreRefused(t *testing.T) {
	inFolder(t)
	for _, line := range []string{"median -threshold -1", "median -threshold nan", "sharpen -threshold -0.5", "sharpen -threshold NaN", "sharpen -threshold x"} {
		wantRefusal(t, line+" in.png", exitUsage, "-threshold: want a number from 0 on")
	}
}
