package imageio

import (
	"bytes"
	"image"
	"math"
	"slices"
	"strings"
	"testing"
)

func TestResolutionGoesFromEveryFormatToEveryOther(t *testing.T) {
	for _, name := range []string{"jpeg-300dpi.jpg", "png-300dpi.png", "tiff-300dpi.tif"} {
		p := opened(t, "testdata/"+name)
		for _, format := range writable {
			var warnings string
			want := Resolution{X: 300, Y: 300}
			if format == GIF {
				want = Resolution{}
			}
			got := decoded(t, encoded(t, p, collect(format, &warnings)), nil).Resolution
			if got != want || strings.Contains(warnings, "resolution") != (format == GIF) {
				t.Errorf("%s as %s has %v, with warnings %q", name, format, got, warnings)
			}
		}
		for format, want := range map[Format]string{PNG: "pHYs\x00\x00\x2e\x23\x00\x00\x2e\x23\x01", JPEG: "JFIF\x00\x01\x01\x01\x01\x2c\x01\x2c"} {
			if !bytes.Contains(encoded(t, p, &Options{Format: format}), []byte(want)) {
				t.Errorf("%s as %s lacks %q", name, format, want)
			}
		}
	}
}

func TestAnOddResolutionIsKeptOrWarnedOf(t *testing.T) {
	for _, want := range []Resolution{{}, {X: 204, Y: 98}, {X: 118 * 2.54, Y: 118 * 2.54}, {X: 1, Y: 4, Unitless: true}, {X: 0.5, Y: 0.2, Unitless: true}, {X: 1e5, Y: 1e5}, {X: 1e12, Y: 1e12}} {
		for _, format := range []Format{PNG, JPEG, BMP, WebP} {
			var warnings string
			p := &Picture{Frame: Frame{Image: image.NewGray(image.Rect(0, 0, 1, 1)), Resolution: want}}
			got := decoded(t, encoded(t, p, collect(format, &warnings)), nil).Resolution
			scale := 1.0
			if got.Unitless {
				scale = want.X / got.X
			}
			kept := got.Unitless == want.Unitless && math.Abs(scale*got.X-want.X)+math.Abs(scale*got.Y-want.Y) <= 1e-4*want.X
			fits := want.X < 1e12 && (!want.Unitless || format != BMP)
			if kept != fits || (warnings == "") != fits {
				t.Errorf("%v as %s became %v, with warnings %q", want, format, got, warnings)
			}
		}
	}
}

func TestResolutionTurnsWithThePicture(t *testing.T) {
	file := encoded(t, &Picture{Frame: Frame{Image: image.NewGray(image.Rect(0, 0, 1, 1)), Resolution: Resolution{X: 200, Y: 100}}}, nil)
	if got := decoded(t, withChunk(file, "eXIf", orientedEXIF(6)), nil).Resolution; got != (Resolution{X: 100, Y: 200}) {
		t.Errorf("got %v", got)
	}
}

func TestAJPEGWithoutADensityHasThatOfItsEXIF(t *testing.T) {
	// Two entries, both pointing to the rational 600/2.
	const tags = "MM\x00*\x00\x00\x00\x08\x00\x02" + "\x01\x1a\x00\x05\x00\x00\x00\x01\x00\x00\x00\x22" + "\x01\x1b\x00\x05\x00\x00\x00\x01\x00\x00\x00\x22" + "\x00\x00\x02\x58\x00\x00\x00\x02"
	segment := append([]byte{0xff, 0xe1, 0, byte(2 + len(exifTag+tags))}, exifTag+tags...)
	if got := decoded(t, slices.Insert(contents(t, "testdata/layout-440.jpg"), 2, segment...), nil).Resolution; got != (Resolution{X: 300, Y: 300}) {
		t.Errorf("got %v", got)
	}
}

func TestColorChunksStayInPNGAndAreMissedElsewhere(t *testing.T) {
	plainFile := contents(t, "testdata/png-300dpi.png")
	const usualGamma = "\x00\x00\xb1\x8f"
	for _, c := range []struct {
		file       []byte
		kind, body string
		missed     bool
	}{
		{contents(t, "testdata/png-gamma.png"), "gAMA", "\x00\x01\x86\xa0", true},
		{contents(t, "testdata/png-cicp.png"), "cICP", "\x09\x10\x00\x01", true},
		{withChunk(plainFile, "cHRM", strings.Repeat("\x00\x00\x80\x00", 8)), "cHRM", strings.Repeat("\x00\x00\x80\x00", 8), true},
		{withChunk(plainFile, "gAMA", usualGamma), "gAMA", usualGamma, false},
		{withChunk(plainFile, "sRGB", "\x00"), "sRGB", "\x00", false},
	} {
		p := decoded(t, c.file, nil)
		if !bytes.Contains(encoded(t, p, nil), []byte(c.kind+c.body)) {
			t.Errorf("%s is lost", c.kind)
		}
		var warnings string
		encoded(t, p, collect(JPEG, &warnings))
		if strings.Contains(warnings, c.kind) != c.missed {
			t.Errorf("%s: warnings %q", c.kind, warnings)
		}
	}
}

func FuzzEXIF(f *testing.F) {
	f.Add([]byte(orientedEXIF(6)))
	f.Add(encodeEXIF(&Picture{Frame: Frame{Resolution: Resolution{X: 300, Y: 150}}}))
	f.Fuzz(func(t *testing.T, data []byte) {
		tags := metadata{tags: readEXIF(data)}
		if r := tags.resolution(); tags.orientation() < 0 || !(r.X >= 0 && r.Y >= 0) || math.IsInf(r.X+r.Y, 0) {
			t.Errorf("orientation %d, resolution %v", tags.orientation(), r)
		}
	})
}
