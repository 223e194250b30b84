package imageio

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/imfilter/imfilter/internal/testing/conformance"
)

func TestLosslessFormatsKeepTypeAndPixels(t *testing.T) {
	r := image.Rect(-3, 5, 14, 16)
	for _, c := range []struct {
		img     image.Image
		formats []Format
	}{
		{noisy(image.NewGray(r), false), []Format{PNG, TIFF, BMP, GIF}},
		{noisy(image.NewGray16(r), false), []Format{PNG, TIFF}},
		{noisy(image.NewRGBA(r), false), []Format{PNG, TIFF, BMP, GIF, WebP}},
		{noisy(image.NewRGBA64(r), false), []Format{PNG, TIFF}},
		{noisy(image.NewNRGBA(r), true), []Format{PNG, TIFF, BMP, WebP}},
		{noisy(image.NewNRGBA64(r), true), []Format{PNG, TIFF}},
	} {
		for _, format := range c.formats {
			got := through(t, Still(c.img), format)
			allowed := 0.0
			if format == BMP {
				allowed = 1.0 / 256 // its encoder sees colours premultiplied, in 16 bits
			}
			if _, worst := distance(got.Image, c.img); worst > allowed || got.Image.ColorModel() != c.img.ColorModel() || got.Format != format {
				t.Errorf("%T as %s came back as %T in %s, %v levels off", c.img, format, got.Image, got.Format, worst)
			}
		}
	}
}

func TestJPEGKeepsGreyAndLaysTransparencyOverWhite(t *testing.T) {
	r := image.Rect(0, 0, 16, 16)
	if got := through(t, Still(image.NewGray16(r)), JPEG).Image; got.ColorModel() != color.GrayModel {
		t.Errorf("grey came back as %T", got)
	}
	halfRed := drawn(image.NewNRGBA(r), image.NewUniform(color.NRGBA{255, 0, 0, 128}), draw.Src)
	pink := drawn(image.NewRGBA(r), image.NewUniform(color.RGBA{255, 127, 127, 255}), draw.Src)
	if _, worst := distance(through(t, Still(halfRed), JPEG).Image, pink); worst > 2 {
		t.Errorf("%v levels from pink", worst)
	}
	noise := Still(noisy(image.NewRGBA(r), false))
	if low, high := encoded(t, noise, &Options{Format: JPEG, Quality: 10}), encoded(t, noise, &Options{Format: JPEG, Quality: 100}); len(low) >= len(high) {
		t.Errorf("quality 10 takes %d bytes, and 100 %d", len(low), len(high))
	}
}

func TestGIFFitsItsPaletteToThePicture(t *testing.T) {
	photo, err := Open("../testdata/chelsea.png", nil)
	conformance.Must(t, err)
	img := drawn(image.NewNRGBA(image.Rect(100, 100, 250, 200)), photo.Image, draw.Src)
	img.SetNRGBA(100, 100, color.NRGBA{})
	got := through(t, Still(img), GIF).Image
	if mean, worst := distance(got, img); mean > 4 || worst > 100 {
		t.Errorf("mean error %v, worst %v", mean, worst)
	}
}

func TestAnimationsKeepFramesAndTiming(t *testing.T) {
	dot := func(x int, delay time.Duration) Frame {
		img := image.NewNRGBA(image.Rect(0, 0, 3, 1))
		img.Set(x, 0, color.White)
		return Frame{Image: img, Delay: delay}
	}
	p := &Picture{Frame: dot(0, 30*time.Millisecond), Later: []Frame{dot(1, time.Second), dot(2, 0)}, LoopCount: 4}
	got := through(t, p, GIF)
	if len(got.Later) != 2 || got.LoopCount != 4 {
		t.Fatalf("%d later frames and %d loops", len(got.Later), got.LoopCount)
	}
	for i, frame := range got.Frames() {
		if _, worst := distance(frame.Image, p.Frames()[i].Image); worst != 0 || frame.Delay != p.Frames()[i].Delay {
			t.Errorf("frame %d is %v off, with delay %v", i, worst, frame.Delay)
		}
	}
	var warnings string
	if encoded(t, p, collect(PNG, &warnings)); !strings.Contains(warnings, "first of 3 frames") {
		t.Errorf("warnings: %q", warnings)
	}
}

func TestProfilesGoWhereTheyDescribeThePixels(t *testing.T) {
	colour, gray := image.NewRGBA(image.Rect(0, 0, 2, 2)), image.NewGray(image.Rect(0, 0, 2, 2))
	for i, c := range []struct {
		img     image.Image
		profile []byte
		fits    bool
	}{
		{colour, profileOf("RGB ", 500), true},
		{colour, profileOf("RGB ", 2*profileSegment+1), true},
		{gray, profileOf("GRAY", 500), true},
		{gray, profileOf("RGB ", 500), false},
		{colour, profileOf("CMYK", 500), false},
		{colour, []byte("junk"), false},
	} {
		for _, format := range writable {
			var warnings string
			got := decoded(t, encoded(t, &Picture{Frame: Frame{Image: c.img}, Profile: c.profile}, collect(format, &warnings)), nil)
			want := c.fits && (format == PNG || format == JPEG || format == TIFF)
			if format == WebP { // which stores grey as colour
				want = profileSpace(c.profile) == rgbSpace
			}
			if bytes.Equal(got.Profile, c.profile) != want || (warnings == "") != want {
				t.Errorf("case %d as %s: %d bytes of profile, warnings %q", i, format, len(got.Profile), warnings)
			}
		}
	}
}

func TestSaveGoesByTheExtensionAndOpenByContent(t *testing.T) {
	t.Chdir(t.TempDir())
	p := Still(image.NewGray(image.Rect(0, 0, 2, 2)))
	for name, want := range map[string]Format{"a.PNG": PNG, "a.JPG": JPEG, "a.jpeg": JPEG, "a.tif": TIFF, "a.Bmp": BMP, "a.gif": GIF, "a.webp": WebP, "bare": PNG} {
		conformance.Must(t, errors.Join(Save(t.Context(), name, p, nil), os.Rename(name, "wrong.webp")))
		if got, err := Open("wrong.webp", nil); err != nil || got.Format != want {
			t.Errorf("%s: %+v, %v", name, got, err)
		}
	}
}

func TestAFailedSaveNamesTheCauseAndKeepsTheOldFile(t *testing.T) {
	t.Chdir(t.TempDir())
	small := image.NewGray(image.Rect(0, 0, 2, 2))
	for i, c := range []struct {
		name string
		p    *Picture
		opts *Options
		want string
	}{
		{"a.avif", Still(small), nil, `"avif" is not supported`},
		{"a.webp", Still(image.NewGray(image.Rect(0, 0, 1<<14, 1))), nil, "too large"},
		{"a.png", Still(small), &Options{Workers: -1}, "workers is -1"},
		{"a.png", &Picture{Frame: Frame{Image: small}, ColorChunks: map[string][]byte{"IDAT": {1}}}, nil, "no colour chunk"},
		{"a.png", Still(small), &Options{Format: "heic"}, `"heic" is not supported`},
		{"a.jpg", Still(small), &Options{Quality: 101}, "quality is 101"},
		{"a.png", nil, nil, "nil"},
		{"a.png", &Picture{}, nil, "nil image"},
		{"a.bmp", Still(&image.Gray{}), nil, "bounds"},
		{"a.png", Still(image.White), nil, "bounds"},
		{"a.png", Still(&image.Gray{Rect: small.Rect}), nil, "too short"},
		{"a.jpg", Still(image.NewGray(image.Rect(0, 0, 1<<16, 1))), nil, "too large"},
		{"a.bmp", Still(image.NewGray(image.Rect(0, 0, 46341, 1))), nil, "too large"},
		{"a.gif", &Picture{Frame: Frame{Image: small, Delay: -time.Second}}, nil, "delay"},
		{"a.gif", &Picture{Frame: Frame{Image: small}, Later: []Frame{{Image: image.NewGray(image.Rect(0, 0, 1, 1))}}}, nil, "frame 1 has the size"},
	} {
		conformance.Must(t, os.WriteFile(c.name, []byte("old"), 0o600))
		message := fmt.Sprint(Save(t.Context(), c.name, c.p, c.opts))
		if content, _ := os.ReadFile(c.name); !strings.Contains(message, c.name) || !strings.Contains(message, c.want) || string(content) != "old" {
			t.Errorf("case %d: %s; the file has %.9q", i, message, content)
		}
	}
}

func TestTheInputIsNotReplacedByLessThanItHeld(t *testing.T) {
	frames := animation(t, image.Pt(2, 1), 0, 0)
	for name, c := range map[string]struct {
		file    []byte
		format  Format
		refused bool
	}{
		"frames that are not read":    {withLaterFrame(contents(t, "testdata/png-300dpi.png")), PNG, true},
		"views of a JPEG":             {bytes.Repeat(contents(t, "testdata/jpeg-300dpi.jpg"), 2), JPEG, true},
		"frames that are not written": {frames, PNG, true},
		"pages that are not written":  {contents(t, "testdata/tiff-pages.tif"), JPEG, true},
		"frames that are kept":        {frames, GIF, false},
		"a JPEG with a preview":       {append(contents(t, "testdata/jpeg-300dpi.jpg"), contents(t, "testdata/layout-440.jpg")...), JPEG, false},
	} {
		folder := t.TempDir()
		in, link := filepath.Join(folder, "in"), filepath.Join(folder, "link")
		conformance.Must(t, errors.Join(os.WriteFile(in, c.file, 0o600), os.Link(in, link)))
		p := opened(t, in)
		conformance.Must(t, Save(t.Context(), filepath.Join(folder, "other"), p, &Options{Format: c.format}))
		err := Save(t.Context(), link, p, &Options{Format: c.format})
		if strings.Contains(fmt.Sprint(err), "would be lost") != c.refused || bytes.Equal(contents(t, in), c.file) != c.refused {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestAFileIsTheSameForAnyNumberOfWorkers(t *testing.T) {
	p := Still(noisy(image.NewRGBA(image.Rect(0, 0, 1200, 600)), false)) // several strips in either format
	for _, format := range []Format{PNG, JPEG} {
		if !bytes.Equal(encoded(t, p, &Options{Format: format, Workers: 1}), encoded(t, p, &Options{Format: format, Workers: 7})) {
			t.Errorf("%s differs", format)
		}
	}
}
