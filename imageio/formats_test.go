package imageio

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"image/draw"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/imfilter/imfilter/internal/testing/conformance"
)

// collection enters the folder of other people's files that IMFILTER_FORMATS names.
func collection(t *testing.T) {
	t.Helper()
	folder := os.Getenv("IMFILTER_FORMATS")
	if folder == "" || testing.Short() {
		t.Skip("needs IMFILTER_FORMATS, and is not short")
	}
	t.Chdir(folder)
}

func opened(t *testing.T, path string) *Picture {
	t.Helper()
	p, err := Open(path, nil)
	conformance.Must(t, err)
	return p
}

func TestEveryFileMatchesTheManifestAndSurvivesSaving(t *testing.T) {
	collection(t)
	manifest, err := os.ReadFile("MANIFEST.tsv")
	conformance.Must(t, err)
	for _, row := range strings.Split(strings.TrimSpace(string(manifest)), "\n")[1:] {
		fields := strings.Split(row, "\t")
		t.Run(fields[0], func(t *testing.T) { checkFile(t, fields[0], fields[2], fields[3], fields[5]) })
	}
}

func checkFile(t *testing.T, path, storedSize, goType, features string) {
	feature := func(pattern string) string {
		if match := regexp.MustCompile(pattern).FindStringSubmatch(features); match != nil {
			return match[1]
		}
		return ""
	}
	var warnings string
	p, err := Open(path, collect("", &warnings))
	if features == "animated" {
		if !errors.Is(err, errors.ErrUnsupported) || !strings.Contains(err.Error(), "animated WebP") {
			t.Errorf("got %v", err)
		}
		return
	}
	conformance.Must(t, err)
	whole, err := os.ReadFile(path)
	conformance.Must(t, err)
	var halfWarnings string
	if half, err := Decode(bytes.NewReader(whole[:len(whole)/2]), collect("", &halfWarnings)); err == nil && halfWarnings == "" {
		if _, worst := distance(half.Image, p.Image); worst > 0 {
			t.Error("half of the file gives other pixels, and neither an error nor a warning")
		}
	}
	size := p.Image.Bounds().Size()
	if feature(`orientation=(\d)`) >= "5" {
		size.X, size.Y = size.Y, size.X
	}
	for _, c := range [][2]string{
		{fmt.Sprintf("%dx%d", size.X, size.Y), strings.Trim(storedSize, "-")},
		{fmt.Sprint(len(p.Frames())), feature(`frames=(\d+)`)},
		{fmt.Sprint(len(p.Profile)), feature(`icc=(\d+)B`)},
		{fmt.Sprint(len(p.Profile) > 0), fmt.Sprint(feature(`(icc=|iCCP)`) != "")},
		{fmt.Sprint(warnings != ""), "false"},
		{strings.TrimPrefix(fmt.Sprintf("%T", p.Image), "*image."), regexp.MustCompile(`^Gray.*|.*64$`).FindString(goType)},
	} {
		if c[1] != "" && c[0] != c[1] {
			t.Errorf("got %s, want %s", c[0], c[1])
		}
	}
	if size.X*size.Y > 1e6 {
		p.Image = drawn(image.NewRGBA(image.Rect(0, 0, 64, 64)), p.Image, draw.Src)
	}
	for _, format := range writable {
		got := through(t, p, format)
		// PNG's colour is not premultiplied, which costs a rounding of 16 bits. WebP has only 8.
		if _, worst := distance(got.Image, p.Image); worst > 1.0/256 && (format == PNG || format == TIFF) || worst > 2 && format == WebP || math.IsInf(worst, 1) {
			t.Errorf("%s is %v levels off", format, worst)
		}
		if (format == PNG || format == JPEG || format == TIFF) && !bytes.Equal(got.Profile, p.Profile) {
			t.Errorf("%s lost the profile", format)
		}
	}
}

func TestFilesLookLikeTheirReferences(t *testing.T) {
	collection(t)
	for _, c := range []struct {
		pattern, reference string
		meanError          float64 // what the file's own compression or depth explains
	}{
		{"exif-small/orientation_?.jpg", "exif-small/orientation_1.jpg", 3},
		{"exif-photo/Portrait_6.jpg", "exif-photo/Portrait_1.jpg", 5},
		{"pillow/hopper_orientation_*", "pillow/hopper.jpg", 10},
		{"pillow/g4_orientation_6.tif", "pillow/g4_orientation_1.tif", 0.54}, // libtiff finds them 0.53 apart too
		{"bmpsuite-good/pal4rle.bmp", "bmpsuite-good/pal4.bmp", 0},
		{"bmpsuite-good/pal8[rot]*.bmp", "bmpsuite-good/pal8.bmp", 0},
		{"bmpsuite-good/rgb[23]*.bmp", "bmpsuite-good/rgb24.bmp", 0},
		{"bmpsuite-good/rgb16*.bmp", "bmpsuite-good/rgb24.bmp", 4},
		{"go-x-image/yellow_rose-small.bmp", "go-x-image/yellow_rose-small.png", 0},
		{"go-x-image/yellow_rose-small-v5.bmp", "go-x-image/yellow_rose-small-v5.png", 0},
		{"go-x-image/tux.lossless.webp", "go-x-image/tux.png", 0},
		{"go-x-image/video-001.lossy.webp", "go-x-image/video-001.png", 6},
		{"pillow/transparent.webp", "pillow/transparent.png", 3},
		{"icc-prism/checkerboard-srgb-vp8.webp", "icc-prism/checkerboard-srgb.png", 3},
		{"go-std/video-001.cmyk.jpeg", "go-std/video-001.cmyk.png", 2},
	} {
		paths, _ := filepath.Glob(c.pattern)
		if len(paths) == 0 {
			t.Errorf("nothing matches %s", c.pattern)
		}
		for _, path := range paths {
			if mean, _ := distance(opened(t, path).Image, opened(t, c.reference).Image); mean > c.meanError {
				t.Errorf("%s is %.2f levels from %s", path, mean, c.reference)
			}
		}
	}
}
