package imageio

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"image"
	"image/draw"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/imfilter/imfilter/internal/testing/conformance"
)

// Pillow stands for libpng, libjpeg, libwebp and libtiff too. It must see what we see in our files.
func TestPillowReadsWhatWeWrite(t *testing.T) {
	python := cmp.Or(os.Getenv("IMFILTER_PYTHON"), "python3")
	if testing.Short() || exec.Command(python, "-c", "import PIL").Run() != nil {
		t.Skip("needs Pillow in IMFILTER_PYTHON or python3, and is not short")
	}
	photo := viaStandardPNG(t, "../testdata/chelsea.png")
	bounds := image.Rect(0, 0, 67, 45)
	sprite := func(x int) Frame {
		img := image.NewNRGBA(bounds)
		draw.Draw(img, image.Rect(x, 5, x+20, 30), photo, image.Pt(150, 100), draw.Src)
		return Frame{Image: img}
	}
	pictures := []*Picture{
		{Frame: Frame{Image: photo, Resolution: Resolution{X: 300, Y: 150}}, Profile: profileOf("RGB ", 70001)},
		{Frame: Frame{Image: noisy(image.NewNRGBA(bounds), true), Resolution: Resolution{X: 72, Y: 72}}},
		Still(drawn(image.NewGray(bounds), photo, draw.Src)),
		Still(noisy(image.NewRGBA(image.Rect(0, 0, 1, 1)), false)),
		Still(image.NewGray(image.Rect(0, 0, 2, 1))),
		{Frame: sprite(0), Later: []Frame{sprite(9), sprite(9), sprite(40)}},
		opened(t, "testdata/gif-moving-square.gif"),
	}
	var paths []string
	folder := t.TempDir()
	for i, p := range pictures {
		for _, format := range writable {
			paths = append(paths, filepath.Join(folder, fmt.Sprintf("%d.%s", i, format)))
			conformance.Must(t, Save(t.Context(), paths[len(paths)-1], p, nil))
		}
	}
	if out, err := exec.Command(python, append([]string{"testdata/pillow.py"}, paths...)...).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) { compareWithPillow(t, path) })
	}
}

func compareWithPillow(t *testing.T, path string) {
	var theirs struct {
		DPI     [2]float64
		Profile []byte
		Frames  [][]byte
	}
	conformance.Must(t, json.Unmarshal(contents(t, path+".json"), &theirs))
	ours := opened(t, path)
	if r := ours.Resolution; r.known() && theirs.DPI != [2]float64{r.X, r.Y} {
		t.Errorf("Pillow finds %v DPI, and we %v", theirs.DPI, r)
	}
	if !bytes.Equal(theirs.Profile, ours.Profile) || len(theirs.Frames) != len(ours.Frames()) {
		t.Fatalf("Pillow finds %d bytes of profile, and %d frames", len(theirs.Profile), len(theirs.Frames))
	}
	allowed := 0.0
	if ours.Format == JPEG {
		allowed = 3
	}
	for i, frame := range ours.Frames() {
		bounds := frame.Image.Bounds()
		if _, worst := distance(&image.NRGBA{Pix: theirs.Frames[i], Stride: 4 * bounds.Dx(), Rect: bounds}, frame.Image); worst > allowed {
			t.Errorf("frame %d is %v levels off", i, worst)
		}
	}
}
