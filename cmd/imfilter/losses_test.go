package main

import (
	"bytes"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/imfilter/imfilter/internal/file/tiff"
)

func TestASecondAlphaKeepsItsTag(t *testing.T) {
	layout := tiff.Layout{Bits: 8, Samples: 5, Photometric: tiff.BlackIsZero, Alpha: tiff.Straight, AfterAlpha: "\x00\x01"}
	out := succeed(t, "blur - -", rowTIFF(t, layout, []uint8{1, 2, 3, 4, 5})...)
	page, _ := firstPageOf(t, []byte(out))
	const extraSamples = 338
	if got := page.Fields(extraSamples)[0].Data; !bytes.Equal(got, []byte{2, 0, 0, 0, 1, 0, 0, 0}) {
		t.Errorf("the extra samples are %v", got)
	}
}

func TestAnArrayNamesTheMaskItLacks(t *testing.T) {
	if code, _, said := call("blur -format npy testdata/inputs/masked.tif -"); code != 0 || !strings.Contains(said, "internal mask") {
		t.Errorf("exit %d, %s", code, said)
	}
}

func TestSideFilesAreNamedAndStay(t *testing.T) {
	for _, side := range []string{"out.tif.ovr", "out.tif.aux.xml", "out.tif.msk"} {
		inFolder(t)
		write(t, side, []byte("old"))
		succeed(t, "blur in.png other.tif")
		if code, _, said := call("blur in.png out.tif"); code != 0 || !strings.Contains(said, side) || string(contentOf(t, side)) != "old" {
			t.Errorf("%s: exit %d, %s", side, code, said)
		}
	}
}

func TestXMPKeepsTheOrientationOfATIFF(t *testing.T) {
	const packet = `<d xmlns:t="http://ns.adobe.com/tiff/1.0/" t:Orientation="6"><t:Orientation>6</t:Orientation></d>`
	in := rowTIFF(t, tiff.Layout{Bits: 8}, []uint8{1, 2}, tiff.Opaque(tiff.TagOrientation, []byte{6}), tiff.Opaque(tiff.TagXMP, []byte(packet)))
	page, _ := firstPageOf(t, []byte(succeed(t, "blur -keep-metadata - -", in...)))
	if got := textIn(page, tiff.TagXMP); !strings.Contains(got, packet) {
		t.Errorf("the XMP is %s", got)
	}
}

func TestARoundedLowestFloatMarksHoles(t *testing.T) {
	const said, rounded, lowest = "-3.40282e+38", -3.40282e+38, -math.MaxFloat32
	fileOf := func(samples ...float32) []byte {
		return rowTIFF(t, tiff.Layout{Bits: 32, Format: tiff.Float}, samples, tiff.Text(tiff.TagNoData, said))
	}
	for _, hole := range []float32{rounded, lowest} {
		_, want := firstPageOf(t, fileOf(5, 5, hole))
		page, got := firstPageOf(t, []byte(succeed(t, "erode - -", fileOf(5, 5, hole)...)))
		if !bytes.Equal(got, want) || textIn(page, tiff.TagNoData) != said {
			t.Errorf("holes of %v give %v", hole, got)
		}
	}
	if _, _, warning := call("erode - -", fileOf(5, rounded, lowest)...); !strings.Contains(warning, "missing samples") {
		t.Errorf("holes of two values give the warning %q", warning)
	}
}

func TestAMapIsNotReplacedWithAPicture(t *testing.T) {
	t.Chdir(t.TempDir())
	const geoKeys = 34735
	in := rowTIFF(t, tiff.Layout{Bits: 8}, []uint8{1, 2}, tiff.Opaque(geoKeys, []byte{1, 1, 0, 0}))
	write(t, "map.tif", in)
	if code, _, said := call("blur -format png map.tif map.tif"); code != exitFailure || !bytes.Equal(contentOf(t, "map.tif"), in) {
		t.Errorf("exit %d, %s", code, said)
	}
}

func TestConvertingKeepsWhatLiesUnderAlpha(t *testing.T) {
	t.Chdir(t.TempDir())
	want := []uint16{50, 60, 70, 0, 51, 61, 71, 3}
	succeed(t, "blur -sigma 0 - out.npy", rowTIFF(t, tiff.Layout{Bits: 16, Samples: 4, Photometric: tiff.RGB, Alpha: tiff.Straight}, want)...)
	if got := samplesIn[uint16](t, "out.npy"); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestMeasurementsOfFewBitsAreNotStretched(t *testing.T) {
	t.Chdir(t.TempDir())
	want := []uint8{1, 0, 3}
	warnsOfNoData(t, "blur -sigma 0 - out.npy", rowTIFF(t, tiff.Layout{Bits: 4, Photometric: tiff.BlackIsZero}, want, tiff.Text(tiff.TagNoData, "0"))...)
	if got := samplesIn[uint8](t, "out.npy"); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestATIFFOfAPictureDeclaresNoData(t *testing.T) {
	page, got := firstPageOf(t, []byte(succeed(t, "blur -nodata 9 -format tiff - -", grayPNG(t, 3, 80, 9, 80)...)))
	if said := textIn(page, tiff.TagNoData); said != "9" || !bytes.Equal(got, []byte{80, 9, 80}) {
		t.Errorf("got %v, with the no-data value %q", got, said)
	}
}

func TestAnotherFormatNamesThePlaceAndTheNoDataValueThatItLacks(t *testing.T) {
	for _, format := range []string{"png", "npy"} {
		code, _, said := call("blur -format " + format + " testdata/inputs/geo-uint16.tif -")
		if code != 0 || !strings.Contains(said, "place on the earth") || !strings.Contains(said, "no-data") {
			t.Errorf("%s: exit %d, %s", format, code, said)
		}
	}
}

// warnsOfNoData runs a command that succeeds, with an output that cannot declare the input's no-data value.
func warnsOfNoData(t *testing.T, line string, stdin ...byte) {
	t.Helper()
	if code, _, said := call(line, stdin...); code != 0 || !strings.HasSuffix(said, "a no-data value\n") || strings.Count(said, "\n") != 1 {
		t.Fatalf("%s: exit %d, %s", line, code, said)
	}
}
