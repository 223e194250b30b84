// Package examples runs the example programs as a user would.
package examples

import (
	"flag"
	"fmt"
	"image"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/image/draw"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/imageio"
	"github.com/imfilter/imfilter/internal/testing/conformance"
	"github.com/imfilter/imfilter/internal/testing/reference"
	"github.com/imfilter/imfilter/kernel"
)

var gallery = flag.String("gallery", "", "save the results side by side in this file, as the README shows them")

const astronaut = "../testdata/astronaut.png"

func run(t *testing.T, name string, arguments ...string) string {
	t.Helper()
	conformance.Slow(t)
	output, err := exec.Command("go", append([]string{"run", "./" + name}, arguments...)...).CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", name, err, output)
	}
	return string(output)
}

func open(t *testing.T, path string) image.Image {
	p, err := imageio.Open(path, nil)
	conformance.Must(t, err)
	return p.Image
}

func edited(t *testing.T, name string, flags ...string) image.Image {
	out := filepath.Join(t.TempDir(), "out.png")
	run(t, name, append(flags, astronaut, out)...)
	return open(t, out)
}

func TestBlurAndTilesGiveTheGaussian(t *testing.T) {
	for _, name := range []string{"blur", "tiles"} {
		got := reference.FromImage(edited(t, name, "-sigma", "8"))
		conformance.Near(t, name, got.Data, reference.FromImage(open(t, astronaut)).Gaussian(8).Data, 1.5/255)
	}
}

func TestPicturesChangeWhereTheyShould(t *testing.T) {
	original, face := open(t, astronaut), image.Rect(165, 60, 285, 180)
	results := []image.Image{edited(t, "background"), edited(t, "rectangle"), edited(t, "bokeh"), edited(t, "gabor")}
	for i, result := range results {
		var changed image.Rectangle
		for p := range 512 * 512 {
			if x, y := p%512, p/512; result.At(x, y) != original.At(x, y) {
				changed = changed.Union(image.Rect(x, y, x+1, y+1))
			}
		}
		if want := []image.Rectangle{original.Bounds(), face, original.Bounds(), original.Bounds()}[i]; changed != want {
			t.Errorf("result %d changed in %v, want %v", i, changed, want)
		}
	}
	if x, y := 225, 120; results[0].At(x, y) != original.At(x, y) {
		t.Error("the background's blur reached the face")
	}
	if *gallery != "" {
		results = slices.Insert(results, 3, painted(t, original))
		results = append(results, denoisedCrops(t)...)
		const side, columns = 256, 4
		sheet := image.NewRGBA(image.Rect(0, 0, columns*side, 2*side))
		for i, img := range append([]image.Image{original}, results...) {
			cell := image.Rect(0, 0, side, side).Add(image.Pt(i%columns, i/columns).Mul(side))
			draw.CatmullRom.Scale(sheet, cell, img, img.Bounds(), draw.Src, nil)
		}
		conformance.Must(t, imageio.Save(t.Context(), *gallery, imageio.Still(sheet), nil))
	}
}

// painted is a wide median, for the gallery.
func painted(t *testing.T, img image.Image) image.Image {
	disk, err := kernel.Disk(8)
	conformance.Must(t, err)
	median, err := imfilter.Median(disk)
	conformance.Must(t, err)
	out, err := imfilter.Apply(median, img, nil)
	conformance.Must(t, err)
	return out
}

// denoisedCrops are the face with noise and after non-local means, for the gallery.
func denoisedCrops(t *testing.T) (crops []image.Image) {
	folder := t.TempDir()
	run(t, "denoisers", "-save", folder, astronaut)
	for _, name := range []string{"noisy.png", "non-local-means.png"} {
		crop := image.NewRGBA(image.Rect(135, 30, 315, 210))
		draw.Draw(crop, crop.Rect, open(t, filepath.Join(folder, name)), crop.Rect.Min, draw.Src)
		crops = append(crops, crop)
	}
	return crops
}

func TestDenoisersThatKeepEdgesBeatABlur(t *testing.T) {
	scores := map[string]float64{}
	for line := range strings.Lines(run(t, "denoisers", astronaut)) {
		var name string
		var psnr, milliseconds float64
		_, err := fmt.Sscanf(line, "%s %g dB %g ms", &name, &psnr, &milliseconds)
		conformance.Must(t, err)
		scores[name] = psnr
	}
	if min(scores["blur"], scores["median"]) < scores["noisy"]+4 || min(scores["bilateral"], scores["guided"], scores["non-local-means"]) <= scores["blur"] {
		t.Errorf("got %v", scores)
	}
}

func TestHeightsAreSmoothedAroundTheirHoles(t *testing.T) {
	var holes [3]int
	var rms [3]float64
	const format = "surveyed: %d holes, RMS error %g m\nblurred: %d holes, RMS error %g m\nskipping: %d holes, RMS error %g m"
	_, err := fmt.Sscanf(run(t, "heights"), format, &holes[0], &rms[0], &holes[1], &rms[1], &holes[2], &rms[2])
	if err != nil || rms[1] < 100*rms[0] || rms[2] > rms[0]/4 || holes[2] == 0 || holes[2] > holes[0]/10 {
		t.Errorf("holes %v, errors %v: %v", holes, rms, err)
	}
}

func TestVolumeLosesMostOfItsNoise(t *testing.T) {
	var before, after float64
	_, err := fmt.Sscanf(run(t, "volume"), "RMS error before: %g\nRMS error after: %g", &before, &after)
	if err != nil || after > before/4 {
		t.Errorf("from %v to %v: %v", before, after, err)
	}
}

func TestTrainedFiltersRemoveNoise(t *testing.T) {
	lines := strings.Split(strings.TrimSpace(run(t, "denoise", astronaut, "../testdata/camera.png")), "\n")
	if len(lines) != 4 {
		t.Fatalf("got %q", lines)
	}
	for _, line := range lines[1:] {
		var noisy, other, quadratic float64
		if _, err := fmt.Sscan(line[len(line)-60:], &noisy, &other, &other, &other, &other, &quadratic); err != nil || quadratic < noisy+4 {
			t.Errorf("%s: %v", line, err)
		}
	}
}
