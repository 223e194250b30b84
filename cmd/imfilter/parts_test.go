package main

import (
	"slices"
	"strings"
	"testing"

	"github.com/imfilter/imfilter/arrayio"
	"github.com/imfilter/imfilter/imageio"
	"github.com/imfilter/imfilter/internal/testing/conformance"
)

func TestWindowsMasksRegionsAndLight(t *testing.T) {
	inFolder(t) // in.png is 0 0 90 0 0 90
	write(t, "mask.png", grayPNG(t, 6, 0, 255, 51, 0, 255, 255))
	write(t, "pair.png", grayPNG(t, 2, 0, 255))
	for line, want := range map[string][]byte{
		"median in.png":         {0, 0, 0, 0, 0, 90},
		"median -size 2 in.png": {0, 0, 90, 90, 0, 90},
		"median -percentile 100 -kernel box:3,1 in.png":                 {0, 90, 90, 90, 90, 90},
		"dilate -kernel shift.txt in.png":                               {0, 0, 0, 90, 0, 0},
		"erode -size 1 in.png":                                          {0, 0, 90, 0, 0, 90},
		"dilate -border constant -fill 7 -kernel box:3,1 in.png":        {7, 90, 90, 90, 90, 90},
		"erode -border ignore in.png":                                   {0, 0, 0, 0, 0, 0},
		"convolve -kernel box:3 -border ignore in.png":                  {0, 30, 30, 30, 30, 45},
		"blur -sigma 1 -linear pair.png":                                {149, 218},
		"convolve -kernel box:3 -mask mask.png in.png":                  {0, 30, 78, 0, 30, 60},
		"convolve -kernel box:3 -region 1,0,1,1 -region 5,0,9,9 in.png": {0, 30, 90, 0, 0, 60},
		"convolve -kernel box:3 -region 1,0,2,1 -region 2,0,2,1 in.png": {0, 30, 30, 30, 0, 90},
		"convolve -kernel box:3 -mask mask.png -region 2,0,3,1 in.png":  {0, 0, 78, 0, 30, 90},
	} {
		succeed(t, line+" out.png")
		if got := pixelsOf(t, "out.png"); !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", line, got, want)
		}
	}
}

func TestAMaskCoversEveryPageOfAVolume(t *testing.T) {
	inFolder(t)
	write(t, "mask.png", grayPNG(t, 2, 255, 0))
	volume, err := arrayio.New([]float64{1, 0.1, 9, 0.9, 2, 0.2}, 3, 1, 2)
	conformance.Must(t, err)
	conformance.Must(t, arrayio.Save(t.Context(), "in.npy", volume, nil))
	succeed(t, "median -size 1 -size-z 3 -mask mask.png in.npy out.npy")
	got, err := arrayio.Open("out.npy", nil)
	conformance.Must(t, err)
	conformance.Near(t, "the volume", arrayio.Samples[float64](got), []float64{1, 0.1, 2, 0.9, 2, 0.2}, 0)
}

func TestBadWindowsMasksAndRegions(t *testing.T) {
	inFolder(t)
	write(t, "pair.png", grayPNG(t, 2, 0, 255))
	for line, want := range map[string]string{
		"blur -mask pair.png":                  "the mask is 2×1, but the picture 6×1",
		"blur -mask none.png":                  "-mask",
		"blur -mask=":                          "-mask",
		"blur -region 0,0,1,1 -region 9,0,1,1": "9,0,1,1",
		"sharpen -border ignore":               "Ignore",
		"median -size 0":                       "-size is 0",
		"median -size 3 -kernel disk:2":        "either",
		"median -percentile 101":               "101",
		"dilate -size-z 3":                     "-size-z",
	} {
		code, _, stderr := call(line + " in.png out.png")
		if _, err := imageio.Open("out.png", nil); code == 0 || !strings.Contains(stderr, want) || err == nil {
			t.Errorf("%s: exit %d, %q, and opening the output gives %v", line, code, stderr, err)
		}
	}
}

func TestLinearWarnsOfAnotherCurve(t *testing.T) {
	inFolder(t)
	p, err := imageio.Open("in.png", nil)
	conformance.Must(t, err)
	for gamma, warns := range map[string]bool{"\x00\x01\x86\xa0": true, "\x00\x00\xb1\x8f": false} {
		p.ColorChunks = map[string][]byte{"gAMA": []byte(gamma)}
		conformance.Must(t, imageio.Save(t.Context(), "in.png", p, nil))
		if code, _, stderr := call("blur -linear in.png out.png"); code != 0 || strings.Contains(stderr, "sRGB") != warns {
			t.Errorf("gAMA %x: exit %d, %q", gamma, code, stderr)
		}
	}
}
