package imageio

import (
	"bytes"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"slices"
	"strings"
	"testing"

	"github.com/imfilter/imfilter/internal/testing/conformance"
)

func TestFlawsThatLeaveAPNGsPixelsWholeAreNoError(t *testing.T) {
	sound := contents(t, "testdata/png-300dpi.png")
	files := map[string][]byte{
		"junk after the end":  append(slices.Clone(sound), "junk"...),
		"a misplaced palette": withChunkAt(sound, len(sound)-12, "PLTE", "abc"),
		"a second header":     withChunk(sound, "IHDR", "?"),
		"an unknown kind":     withChunk(sound, "abCd", "?"),
	}
	for _, name := range []string{"300dpi", "gamma", "cicp", "bad-text-crc", "surplus-data", "no-iend"} {
		files[name] = contents(t, "testdata/png-"+name+".png")
	}
	for name, file := range files {
		got, warnings := withWarnings(t, file)
		if _, worst := distance(got.Image, viaStandardPNG(t, "testdata/png-300dpi.want.png")); worst > 0 || warnings != "" {
			t.Errorf("%s is %v levels off, with warnings %q", name, worst, warnings)
		}
	}
}

func TestAPNGCutShortKeepsItsFirstRows(t *testing.T) {
	file, top := contents(t, "../testdata/camera.png"), image.Rect(0, 0, 512, 200)
	got, warnings := withWarnings(t, file[:len(file)/2])
	_, worst := distance(cropped(got.Image, top), cropped(viaStandardPNG(t, "../testdata/camera.png"), top))
	if worst > 0 || !strings.Contains(warnings, "pixels are missing") {
		t.Errorf("%v levels off, with warnings %q", worst, warnings)
	}
}

func TestNoChangedByteOfAPNGChangesItsPixelsInSilence(t *testing.T) {
	var file bytes.Buffer
	palette := color.Palette{color.White, color.Black, color.Transparent}
	conformance.Must(t, png.Encode(&file, noisy(image.NewPaletted(image.Rect(0, 0, 20, 9), palette), true)))
	want := decoded(t, file.Bytes(), nil).Image
	for at := range file.Len() {
		var warnings string
		changed := slices.Clone(file.Bytes())
		changed[at] ^= 4
		got, err := Decode(bytes.NewReader(changed), collect("", &warnings))
		if err != nil || warnings != "" {
			continue
		}
		if _, worst := distance(got.Image, want); worst > 0 {
			t.Errorf("byte %d does", at)
		}
	}
}

func TestTheStandardDecoderReadsOurPNGs(t *testing.T) {
	photo := viaStandardPNG(t, "../testdata/chelsea.png")
	images := []image.Image{photo, drawn(image.NewRGBA(image.Rect(0, 0, 1500, 500)), photo, draw.Src)}
	images[1] = overWhite(images[1], 1) // two strips, mostly flat
	for width := 1; width <= 9; width++ {
		r := image.Rect(0, 0, width, 4)
		images = append(images, noisy(image.NewGray(r), false), noisy(image.NewGray16(r), false), noisy(image.NewRGBA(r), false),
			noisy(image.NewRGBA64(r), false), noisy(image.NewNRGBA(r), true), noisy(image.NewNRGBA64(r), true))
	}
	for _, img := range images {
		got, err := png.Decode(bytes.NewReader(encoded(t, Still(img), nil)))
		conformance.Must(t, err)
		if _, worst := distance(got, img); worst > 0 || got.ColorModel() != img.ColorModel() {
			t.Errorf("a %T of %v came back as %T, %v levels off", img, img.Bounds(), got, worst)
		}
	}
}

func TestOneTranslucentPixelKeepsAlpha(t *testing.T) {
	for x := range 11 {
		for _, img := range []draw.Image{image.NewRGBA(image.Rect(0, 0, 11, 2)), image.NewRGBA64(image.Rect(0, 0, 11, 2))} {
			noisy(img, false).Set(x, 1, color.RGBA{50, 0, 0, 100})
			if _, worst := distance(through(t, Still(img), PNG).Image, img); worst > 1 {
				t.Errorf("%T at %d is %v levels off", img, x, worst)
			}
		}
	}
}
