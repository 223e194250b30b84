package main

import (
	"bytes"
	"image/jpeg"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/imfilter/imfilter/internal/testing/conformance"
)

func TestARegionOfAJPEGLeavesTheRestItsColour(t *testing.T) {
	file := succeed(t, "blur -region 48,48,8,8 testdata/inputs/full-chroma.jpg -")
	got, err := jpeg.Decode(strings.NewReader(file))
	conformance.Must(t, err)
	source, err := os.ReadFile("testdata/inputs/full-chroma.jpg")
	conformance.Must(t, err)
	want, err := jpeg.Decode(bytes.NewReader(source))
	conformance.Must(t, err)
	for i := range 32 * 32 {
		r, g, b, _ := got.At(i%32, i/32).RGBA()
		wantR, wantG, wantB, _ := want.At(i%32, i/32).RGBA()
		for _, pair := range [][2]uint32{{r, wantR}, {g, wantG}, {b, wantB}} {
			if max(pair[0], pair[1])-min(pair[0], pair[1]) > 4*257 {
				t.Fatalf("pixel %d is %v, want %v", i, got.At(i%32, i/32), want.At(i%32, i/32))
			}
		}
	}
	if succeed(t, "blur -quality 90 -region 48,48,8,8 testdata/inputs/full-chroma.jpg -") == file {
		t.Error("-quality 90 is taken for no -quality")
	}
}

func TestAPictureTooWideForLibjpegIsRefused(t *testing.T) {
	out := filepath.Join(t.TempDir(), "wide.jpg")
	code, _, stderr := call("blur testdata/inputs/wide.png " + out)
	if _, err := os.Stat(out); code == 0 || !strings.Contains(stderr, "65500") || err == nil {
		t.Errorf("exit %d, %s", code, stderr)
	}
}

func TestGreyWithAlphaStaysSo(t *testing.T) {
	const colourTypeAt, greyWithAlpha = 25, 4
	for _, filter := range []string{"blur", "median", "sharpen", "blur -sigma 30 -linear"} {
		if file := succeed(t, filter+" testdata/inputs/grey-alpha.png -"); file[colourTypeAt] != greyWithAlpha {
			t.Errorf("%s gives the colour type %d", filter, file[colourTypeAt])
		}
	}
}

func TestEXIFStaysOnlyWithItsFlag(t *testing.T) {
	const gpsDirectory = "\x88\x25\x00\x04\x00\x00\x00\x01"
	for flag, want := range map[string]bool{"-keep-metadata": true, "": false} {
		file := succeed(t, "blur "+flag+" testdata/inputs/placed.jpg -")
		if strings.Contains(file, gpsDirectory) != want || strings.Contains(file, "2020:01:02 03:04:05") != want {
			t.Errorf("with %q, the position and the date should be kept: %v", flag, want)
		}
	}
	if _, _, stderr := call("blur -keep-metadata -format npy testdata/inputs/placed.jpg -"); !strings.Contains(stderr, "EXIF") {
		t.Errorf("as .npy, the warnings are %q", stderr)
	}
}
