package imageio

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"image"
	"image/png"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	xtiff "golang.org/x/image/tiff"

	"github.com/imfilter/imfilter/internal/file/tiff"
	"github.com/imfilter/imfilter/internal/testing/conformance"
)

// Some of the files come from internal/tiff/testdata/make.py.
func tiffFile(t testing.TB, name string) []byte {
	t.Helper()
	file, err := os.ReadFile("testdata/tiff-" + name + ".tif")
	conformance.Must(t, err)
	return file
}

func TestTIFFsAsProgramsWriteThem(t *testing.T) {
	const colour, fax = "png-300dpi", "tiff-g3-black-is-zero"
	for _, c := range []struct {
		name, reference string
		tolerance       float64
	}{
		{"rgb", colour, 0}, {"packbits-predictor", colour, 0}, {"repeated-tag", colour, 0},
		{"planar", colour, 0}, {"bigtiff", colour, 0}, {"g3-black-is-zero", fax, 0}, {"g4-black-is-zero", fax, 0},
		{"300dpi", "", 0}, {"rgba-opencv", "", 0}, {"grey-alpha", "", 0}, {"grey-4bit", "", 0},
		{"palette", "", 0}, {"white-is-zero", "", 0}, {"cmyk", "", 1},
		{"jpeg-grey", "", 3}, {"jpeg-rgb", "", 3}, {"jpeg-ycbcr", "", 3},
	} {
		if c.reference == "" {
			c.reference = "tiff-" + c.name
		}
		reference, err := os.ReadFile("testdata/" + c.reference + ".want.png")
		conformance.Must(t, err)
		want, err := png.Decode(bytes.NewReader(reference))
		conformance.Must(t, err)
		var warnings string
		got := decoded(t, tiffFile(t, c.name), collect("", &warnings)).Image
		if _, worst := distance(got, want); worst > c.tolerance || warnings != "" {
			t.Errorf("%s is %v levels off; warnings: %q", c.name, worst, warnings)
		}
		if straight, ok := want.(*image.NRGBA); ok && !reflect.DeepEqual(got, want) {
			t.Errorf("%s is a %T that differs from the %T", c.name, got, straight)
		}
	}
}

func TestTIFFPagesKeepTheirSizeTypeAndResolution(t *testing.T) {
	p := decoded(t, tiffFile(t, "pages"), nil)
	for _, p := range []*Picture{p, through(t, p, TIFF)} {
		var got string
		for _, frame := range p.Frames() {
			got += fmt.Sprintf("%T %v %v; ", frame.Image, frame.Image.Bounds().Size(), frame.Resolution)
		}
		// The first is turned, and the thumbnail after it is left out.
		if want := "*image.RGBA (4,6) {98 204 false}; *image.Gray (2,3) {254 254 false}; "; got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	for name, want := range map[string]Resolution{"300dpi": {X: 300, Y: 300}, "rgb": {}} {
		if got := through(t, decoded(t, tiffFile(t, name), nil), TIFF).Resolution; got != want {
			t.Errorf("%s has %v, want %v", name, got, want)
		}
	}
}

func TestWrittenTIFFHasNoNeedlessAlpha(t *testing.T) {
	r := image.Rect(0, 0, 7, 5)
	for img, samples := range map[image.Image]int{
		noisy(image.NewGray16(r), false): 1,
		noisy(image.NewRGBA(r), false):   3, noisy(image.NewNRGBA64(r), false): 3,
		noisy(image.NewNRGBA(r), true): 4, noisy(image.NewRGBA64(r), true): 4,
	} {
		file := encoded(t, Still(img), &Options{Format: TIFF})
		parsed, err := tiff.Open(io.NewSectionReader(bytes.NewReader(file), 0, int64(len(file))))
		conformance.Must(t, err)
		if offset := binary.LittleEndian.Uint32(file[4:]); parsed.Pages[0].Samples != samples || offset%2 != 0 {
			t.Errorf("%T has %d samples, and its directory at %d", img, parsed.Pages[0].Samples, offset)
		}
		other, err := xtiff.Decode(bytes.NewReader(file))
		conformance.Must(t, err)
		if _, worst := distance(other, img); worst > 0 {
			t.Errorf("another decoder finds a %T %v levels off", img, worst)
		}
	}
}

func TestTIFFKeepsTheProfile(t *testing.T) {
	p := Still(noisy(image.NewRGBA(image.Rect(0, 0, 2, 2)), false))
	p.Profile = profileOf("RGB ", 131)
	if got := through(t, p, TIFF).Profile; !bytes.Equal(got, p.Profile) {
		t.Errorf("the profile came back with %d bytes", len(got))
	}
}

func TestTheLimitCountsAllPagesOfATIFF(t *testing.T) {
	const pixels = 5 * 32 * 48
	file := tiffFile(t, "imagej-stack")
	if p := decoded(t, file, &Options{MaxPixels: pixels}); len(p.Frames()) != 5 {
		t.Errorf("%d pages were read", len(p.Frames()))
	}
	if _, err := Decode(bytes.NewReader(file), &Options{MaxPixels: pixels - 1}); !errors.Is(err, ErrTooLarge) {
		t.Errorf("got %v", err)
	}
}

func TestLostPagesOfATIFFGetAWarning(t *testing.T) {
	stack := tiffFile(t, "imagej-stack")
	// The directories come last in the one file, and the samples in the other.
	for _, file := range [][]byte{stack, encoded(t, decoded(t, stack, nil), nil)} {
		var warnings string
		p := decoded(t, file[:len(file)-100], collect("", &warnings))
		if len(p.Frames()) != 4 || p.unread != 1 || !strings.Contains(warnings, "page 5: the TIFF data is cut short") {
			t.Errorf("%d pages were read and %d not; warnings: %q", len(p.Frames()), p.unread, warnings)
		}
	}
}

func TestAMaskIsNamedAndNotLostInPlace(t *testing.T) {
	const subfileType = "\xfe\x00\x04\x00\x01\x00\x00\x00"
	file := bytes.Replace(tiffFile(t, "pages"), []byte(subfileType+"\x01"), []byte(subfileType+"\x04"), 1)
	if p, warnings := withWarnings(t, file); len(p.Frames()) != 2 || !strings.Contains(warnings, "internal mask") {
		t.Errorf("%d pages were read; warnings: %q", len(p.Frames()), warnings)
	}
	path := filepath.Join(t.TempDir(), "masked.tif")
	conformance.Must(t, os.WriteFile(path, file, 0o600))
	if err := Save(t.Context(), path, opened(t, path), nil); !strings.Contains(fmt.Sprint(err), "internal mask") {
		t.Errorf("in place: %v", err)
	}
}

func TestTIFFsThatAreRefusedByName(t *testing.T) {
	for name, want := range map[string]string{"float32": "it is an array", "int16": "signed", "ycbcr": "YCbCr", "lzma": "LZMA"} {
		_, err := Decode(bytes.NewReader(tiffFile(t, name)), nil)
		if !errors.Is(err, errors.ErrUnsupported) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

// FuzzDecodeTIFF calls the codec itself, so that no panic is recovered.
func FuzzDecodeTIFF(f *testing.F) {
	for _, name := range []string{"pages", "palette", "cmyk", "grey-4bit", "grey-alpha", "planar", "jpeg-ycbcr", "g4-black-is-zero"} {
		f.Add(tiffFile(f, name))
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		p, err := decodeTIFF(file, Options{MaxPixels: 1 << 12, Workers: 1, Warn: func(string) {}})
		if err != nil {
			return
		}
		if again := through(t, p, TIFF); len(again.Later) != len(p.Later) {
			t.Errorf("%d pages came back as %d", len(p.Frames()), len(again.Frames()))
		}
	})
}
