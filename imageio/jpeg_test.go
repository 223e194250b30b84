package imageio

import (
	"bytes"
	"errors"
	"image"
	"image/color"
	"image/draw"
	"image/jpeg"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/imfilter/imfilter/internal/testing/conformance"
)

// The references are libjpeg-turbo's. Inverse transforms may differ by a level in each component.
func TestJPEGsLookAsLibjpegShowsThem(t *testing.T) {
	references := map[string]string{}
	paths, _ := filepath.Glob("testdata/*.jpg")
	for _, path := range paths {
		if !strings.Contains(path, "cut-short") {
			references[filepath.ToSlash(path)] = strings.TrimSuffix(path, "jpg") + "want.png"
		}
	}
	references["testdata/jpeg-no-eoi.jpg"] = "testdata/jpeg-300dpi.want.png"
	if len(references) < 17 {
		t.Fatalf("only %d files", len(references))
	}
	for path, reference := range references {
		got, warnings := withWarnings(t, contents(t, path))
		if _, worst := distance(got.Image, viaStandardPNG(t, reference)); worst > 3 || warnings != "" {
			t.Errorf("%s is %v levels off, with warnings %q", path, worst, warnings)
		}
	}
}

func TestAJPEGCutShortKeepsItsWholeBlocks(t *testing.T) {
	got, warnings := withWarnings(t, contents(t, "testdata/jpeg-cut-short.jpg"))
	want := viaStandardPNG(t, "testdata/jpeg-cut-short.want.png")
	for _, part := range []image.Rectangle{image.Rect(0, 0, 48, 24), image.Rect(0, 24, 40, 32)} {
		if _, worst := distance(cropped(got.Image, part), cropped(want, part)); worst > 3 || !strings.Contains(warnings, "pixels are missing") {
			t.Errorf("%v is %v levels off, with warnings %q", part, worst, warnings)
		}
	}
}

func TestAProgressiveJPEGCutShortLacksOnlyDetail(t *testing.T) {
	file := contents(t, "testdata/jpeg-progressive-restart.jpg")
	whole := decoded(t, file, nil).Image
	lastScan := bytes.LastIndex(file, []byte{0xff, 0xda})
	for _, length := range []int{len(file) - 6, lastScan} {
		got, warnings := withWarnings(t, file[:length])
		if mean, _ := distance(got.Image, whole); mean == 0 || mean > 4 || warnings == "" {
			t.Errorf("%d bytes are %v levels off, with warnings %q", length, mean, warnings)
		}
	}
}

func TestDamageToAJPEGEndsAtTheNextRestart(t *testing.T) {
	file := encoded(t, Still(noisy(image.NewGray(image.Rect(0, 0, 40, 40)), false)), &Options{Format: JPEG})
	whole := decoded(t, file, nil).Image
	second := bytes.Index(file, []byte{0xff, 0xd1})
	for name, damaged := range map[string][]byte{
		"lost bytes":  slices.Delete(slices.Clone(file), second-60, second),
		"lost marker": slices.Delete(slices.Clone(file), second-60, second+2),
		"wrong codes": slices.Insert(slices.Clone(file), second-60, bytes.Repeat([]byte{0xff, 0}, 8)...),
	} {
		got, warnings := withWarnings(t, damaged)
		for _, part := range []image.Rectangle{image.Rect(0, 0, 40, 8), image.Rect(0, 24, 40, 40)} {
			if _, worst := distance(cropped(got.Image, part), cropped(whole, part)); worst > 0 || warnings == "" {
				t.Errorf("%s: %v is %v levels off, with warnings %q", name, part, worst, warnings)
			}
		}
	}
}

// Package image/jpeg reads these files in one piece, so this shows that the strips join.
func TestStripsOfAJPEGGiveTheSamePixelsAsTheWhole(t *testing.T) {
	photo := viaStandardPNG(t, "../testdata/camera.png")
	var unmarked bytes.Buffer
	conformance.Must(t, jpeg.Encode(&unmarked, photo, nil))
	for _, file := range [][]byte{unmarked.Bytes(), encoded(t, Still(photo), &Options{Format: JPEG})} {
		want, err := jpeg.Decode(bytes.NewReader(file))
		conformance.Must(t, err)
		for _, workers := range []int{1, 7} {
			if _, worst := distance(decoded(t, file, &Options{Workers: workers}).Image, want); worst > 0 {
				t.Errorf("%d workers are %v levels off", workers, worst)
			}
		}
	}
}

func TestJPEGIsWrittenAsWellAsByTheStandardEncoder(t *testing.T) {
	photo := viaStandardPNG(t, "../testdata/chelsea.png")
	extremes := image.NewRGBA(image.Rect(0, 0, 33, 17))
	for i := range 33 * 17 {
		extremes.Set(i%33, i/33, []color.Color{color.Black, color.White, color.RGBA{0, 0, 255, 255}, color.RGBA{255, 255, 0, 255}}[i%33/4%2+i/33/8%2*2])
	}
	for i, img := range []image.Image{cropped(photo, image.Rect(101, 50, 300, 201)), drawn(image.NewGray(image.Rect(0, 0, 99, 61)), photo, draw.Src), extremes} {
		for _, quality := range []int{10, 75, 89} {
			var standard bytes.Buffer
			conformance.Must(t, jpeg.Encode(&standard, img, &jpeg.Options{Quality: quality}))
			ours := encoded(t, Still(img), &Options{Format: JPEG, Quality: quality})
			var misses [2]float64
			for k, file := range [][]byte{ours, standard.Bytes()} {
				back, err := jpeg.Decode(bytes.NewReader(file))
				conformance.Must(t, err)
				misses[k], _ = distance(back, img)
			}
			const headersAndRestarts = 100
			if misses[0] > 1.02*misses[1]+0.05 || len(ours) > standard.Len()+standard.Len()/50+headersAndRestarts {
				t.Errorf("picture %d at %d: error %.3f in %d bytes, against %.3f in %d", i, quality, misses[0], len(ours), misses[1], standard.Len())
			}
		}
	}
}

func TestOtherJPEGVariantsAreRefusedWithARemedy(t *testing.T) {
	for name, frame := range map[string]string{
		"arithmetic":   "\xc9\x00\x02",
		"lossless":     "\xc3\x00\x02",
		"hierarchical": "\xc5\x00\x02",
		"JPEG-LS":      "\xf7\x00\x02",
		"12 bits":      "\xc1\x00\x0b\x0c\x00\x01\x00\x01\x01\x01\x11\x00",
		"DNL":          "\xc0\x00\x0b\x08\x00\x00\x00\x01\x01\x01\x11\x00",
		"2 components": "\xc0\x00\x0e\x08\x00\x01\x00\x01\x02\x01\x11\x00\x02\x11\x00",
	} {
		_, err := Decode(strings.NewReader(jpegSignature+frame), nil)
		if !errors.Is(err, errors.ErrUnsupported) || !strings.Contains(err.Error(), name) || !strings.Contains(err.Error(), "convert it with") {
			t.Errorf("%s: %v", name, err)
		}
	}
}
