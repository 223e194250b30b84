package main

import (
	"bytes"
	"encoding/binary"
	"math"
	"slices"
	"testing"

	"github.com/imfilter/imfilter/internal/file/tiff"
	"github.com/imfilter/imfilter/internal/testing/conformance"
	"github.com/imfilter/imfilter/internal/testing/reference"
)

func TestATIFFGuidesNoDataValueOnlyMarksHoles(t *testing.T) {
	t.Chdir(t.TempDir())
	source := noisyStep(8, 1, 1, 6)
	saveArrayOf(t, "in.npy", source.Data, source.Shape...)
	// Each file has these levels, or them in each colour, with 7 for a hole.
	levels, hole := []uint8{10, 20, 7, 40, 90, 95}, math.NaN()
	grey, colour := reference.New(1, 1, 6), reference.New(3, 1, 6)
	grey.Data = []float64{10, 20, hole, 40, 90, 95}
	var rgba []uint8
	var wideWithAlpha []uint16
	var integers []int32
	var floats []float32
	for i, level := range levels {
		copy(colour.Data[3*i:], slices.Repeat(grey.Data[i:i+1], 3))
		rgba, wideWithAlpha = append(rgba, level, level, level, 255), append(wideWithAlpha, uint16(level), 65535)
		integers, floats = append(integers, 1<<24+int32(level)-6), append(floats, float32(level))
	}
	integers[3] = 1 << 24 // which float32 cannot tell from the hole
	besideHole := grey.Blank()
	besideHole.Data = []float64{10, 20, hole, 6, 90, 95}
	backwards := slices.Clone(levels)
	slices.Reverse(backwards)

	seven := tiff.Text(tiff.TagNoData, "7")
	plain, rgb := tiff.BlackIsZero, tiff.RGB
	for name, c := range map[string]struct {
		file  []byte
		guide reference.Array
	}{
		"turned":       {rowTIFF(t, tiff.Layout{Bits: 8, Photometric: plain}, backwards, seven, tiff.Opaque(tiff.TagOrientation, []byte{3})), grey},
		"planar":       {rowTIFF(t, tiff.Layout{Bits: 8, Samples: 3, Photometric: rgb, Planar: true}, slices.Repeat(levels, 3), seven), colour},
		"alpha":        {rowTIFF(t, tiff.Layout{Bits: 8, Samples: 4, Photometric: rgb, Alpha: tiff.Straight}, rgba, seven), colour},
		"grey alpha":   {rowTIFF(t, tiff.Layout{Bits: 16, Samples: 2, Photometric: plain, Alpha: tiff.Straight}, wideWithAlpha, seven), colour},
		"white floats": {rowTIFF(t, tiff.Layout{Bits: 32, Format: tiff.Float, Photometric: tiff.WhiteIsZero}, floats, seven), grey},
		"int32":        {rowTIFF(t, tiff.Layout{Bits: 32, Format: tiff.Signed, Photometric: plain}, integers, tiff.Text(tiff.TagNoData, "16777217")), besideHole},
	} {
		t.Run(name, func(t *testing.T) {
			write(t, "guide.tif", c.file)
			want := reference.Edges{Array: source, Guide: &c.guide}.GaussianBilateral(30, 5, 1)
			wantNumbers(t, "bilateral -range 30 -sigma 1 -guide guide.tif in.npy", 0.1, want.Data...)
		})
	}
}

func TestATIFFGuidesItselfAsNoGuideDoes(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, file := range map[string][]byte{
		"4 bits":  rowTIFF(t, tiff.Layout{Bits: 4, Photometric: tiff.WhiteIsZero}, []uint8{0, 4, 0, 15, 11, 15, 2, 6}),
		"12 bits": rowTIFF(t, tiff.Layout{Bits: 12, Photometric: tiff.BlackIsZero}, []uint16{0, 4, 0, 15, 11, 15, 2, 6}),
		"12 bits with alpha": rowTIFF(t, tiff.Layout{Bits: 12, Samples: 2, Photometric: tiff.BlackIsZero, Alpha: tiff.Straight},
			[]uint16{0, 4095, 4, 4095, 0, 4095, 15, 4095, 11, 4095}),
	} {
		write(t, "in.tif", file)
		_, want := firstPageOf(t, []byte(succeed(t, "bilateral -range 4 -sigma 1 in.tif -")))
		_, got := firstPageOf(t, []byte(succeed(t, "bilateral -range 4 -sigma 1 -guide in.tif in.tif -")))
		if !bytes.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", name, got, want)
		}
	}
}

func TestInksWithAlphaGuideAsAPicture(t *testing.T) {
	t.Chdir(t.TempDir())
	saveArrayOf(t, "in.npy", []float64{10, 90, 20}, 1, 3)
	inks := []uint8{9, 9, 9, 9, 255, 9, 9, 9, 9, 0, 9, 9, 9, 9, 255}
	write(t, "guide.tif", rowTIFF(t, tiff.Layout{Bits: 8, Samples: 5, Photometric: tiff.CMYK, Alpha: tiff.Straight}, inks))
	// The outer samples are alike, and the middle one is transparent. Each box has one of the outer ones, or both.
	wantNumbers(t, "guided -range 4 -size 3 -guide guide.tif in.npy", 0.001, 35./3, 90, 55./3)
}

func TestAGuideThatLacksPagesIsRefused(t *testing.T) {
	t.Chdir(t.TempDir())
	saveArrayOf(t, "in.npy", make([]float64, 3*8*8), 3, 8, 8)
	page := tiff.Output{
		Layout: tiff.Layout{Width: 8, Height: 8, Samples: 1, Bits: 8, Format: tiff.Unsigned, Photometric: tiff.BlackIsZero},
		Rows:   func(dst []byte, _ int) { clear(dst) },
	}
	var file bytes.Buffer
	conformance.Must(t, tiff.Encoder{}.Encode(&file, []tiff.Output{page, page, page}))
	for tenths := 1; tenths < 10; tenths++ {
		write(t, "cut.tif", file.Bytes()[:file.Len()*tenths/10])
		wantRefusal(t, "bilateral -range 20 -guide cut.tif in.npy", exitFailure, "cut.tif")
	}

	// The second page's entry for Compression, one SHORT, comes to say JPEG 2000.
	content, entry := file.Bytes(), []byte{3, 1, 3, 0, 1, 0, 0, 0}
	afterEntry := bytes.SplitAfter(content, entry)
	binary.LittleEndian.PutUint16(afterEntry[2], 34712)
	write(t, "mixed.tif", content)
	wantRefusal(t, "bilateral -range 20 -guide mixed.tif in.npy", exitFailure, "page 2")
}
