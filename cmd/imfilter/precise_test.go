package main

import (
	"bytes"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/imfilter/imfilter/internal/testing/conformance"
	"github.com/imfilter/imfilter/internal/testing/reference"
)

// The file is a row of uint32 with runs of 16,777,217 and 20,000,001, which float32 cannot hold.
func TestLabelsKeepTheirNumbers(t *testing.T) {
	labels := contentOf(t, filepath.Join("testdata", "labels.npy"))
	t.Chdir(t.TempDir())
	for _, dtype := range []string{"<u4", "<i4"} {
		file := bytes.Replace(labels, []byte("<u4"), []byte(dtype), 1)
		write(t, "in.npy", file)
		if !slices.Contains(samplesIn[float64](t, "in.npy"), 20_000_001) {
			t.Fatalf("%s: the label was lost in reading", dtype)
		}
		for _, commands := range [][]string{
			{"median"}, {"median -precise"}, {"dilate", "erode"}, {"median -region 1,0,4,1 -region 7,0,4,1"},
			{"median -format tiff", "median -format npy"}, {"convolve -precise -kernel box:1,3"}, {"sharpen -precise -amount 0"},
		} {
			got := file
			for _, command := range commands {
				got = []byte(succeed(t, command+" - -", got...))
			}
			if !bytes.Equal(got, file) {
				t.Errorf("%s: %q changes the file", dtype, commands)
			}
		}
	}
}

func TestPreciseKeepsTheDetailOnALargeOffset(t *testing.T) {
	const offset = 5e6
	t.Chdir(t.TempDir())
	a, r := reference.New(1, 9, 12), rand.New(rand.NewPCG(1, 2))
	for i := range a.Data {
		a.Data[i] = offset + r.Float64()
	}
	saveArrayOf(t, "in.npy", a.Data, a.Shape...)
	write(t, "mask.png", grayPNG(t, 12, bytes.Repeat([]byte{51}, len(a.Data))...))
	blurred := a.WholeGaussian(3)
	towardsBlurred := func(share float64) reference.Array {
		out := a.Blank()
		for i, v := range a.Data {
			out.Data[i] = v + share*(blurred.Data[i]-v)
		}
		return out
	}
	window := func(reduce func([]float64) float64) reference.Array {
		return a.Windows([]int{3, 3}, []int{1, 1}, reduce)
	}
	for line, want := range map[string]reference.Array{
		"blur -sigma 3":                   blurred,
		"blur -sigma 3 -engine fir":       blurred,
		"blur -sigma 3 -engine multirate": blurred,
		"blur -sigma 3 -mask mask.png":    towardsBlurred(0.2),
		"sharpen -sigma 3 -amount 0.7":    towardsBlurred(-0.7),
		"convolve -kernel box:5,3":        a.Box(3, 5),
		"median -percentile 0":            window(slices.Min),
		"erode":                           window(slices.Min),
		"dilate":                          window(slices.Max),
	} {
		succeed(t, line+" -precise in.npy out.tif")
		conformance.Near(t, line, samplesIn[float64](t, "out.tif"), want.Data, 1e-12*offset)
	}
}

func TestWhatCannotBePreciseIsNamed(t *testing.T) {
	inFolder(t)
	for line, want := range map[string]string{
		"blur -linear in.png out.png":             "-linear",
		"blur -engine young3 in.png out.png":      "iir",
		"blur -engine runsum in.png out.png":      "runsum",
		"quadratic -filter teager in.png out.png": "volterra",
		"info -engine iir":                        "iir",
	} {
		code, _, stderr := call(line + " -precise")
		written, _ := filepath.Glob("out.*")
		if code != exitUsage || !strings.Contains(stderr, "-precise") || !strings.Contains(stderr, want) || written != nil {
			t.Errorf("%s: exit %d, %s", line, code, stderr)
		}
	}
}

func TestInfoDescribesPreciseFilters(t *testing.T) {
	report := succeed(t, "info -precise -sigma 3 disk:4")
	for _, want := range []string{"blur:    precise (", "reach:   24\n", "engine:  precise ("} {
		if !strings.Contains(report, want) {
			t.Errorf("no %q in\n%s", want, report)
		}
	}
}
