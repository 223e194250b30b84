package main

import (
	"bytes"
	"context"
	"fmt"
	"image/png"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/imfilter/imfilter/arrayio"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/testing/conformance"
)

func contentOf(t *testing.T, path string) []byte {
	t.Helper()
	content, err := os.ReadFile(path)
	conformance.Must(t, err)
	return content
}

// amongSamples enters an empty folder, and copies files from the tests of the two packages there.
func amongSamples(t *testing.T, paths ...string) {
	folder := t.TempDir()
	for _, path := range paths {
		owner, name, _ := strings.Cut(path, "/")
		write(t, filepath.Join(folder, name), contentOf(t, filepath.Join("..", "..", owner, "testdata", name)))
	}
	t.Chdir(folder)
}

func saveArrayOf[T grid.Number](t *testing.T, path string, data []T, shape ...int) {
	t.Helper()
	a, err := arrayio.New(data, shape...)
	conformance.Must(t, err)
	conformance.Must(t, arrayio.Save(context.Background(), path, a, nil))
}

func samplesIn[T grid.Number](t *testing.T, path string) []T {
	t.Helper()
	a, err := arrayio.Open(path, nil)
	conformance.Must(t, err)
	return arrayio.Samples[T](a)
}

func TestSigmaZSmoothsAVolume(t *testing.T) {
	t.Chdir(t.TempDir())
	const side = 17
	const centre = side * side * side / 2
	impulse := make([]float64, side*side*side)
	impulse[centre] = 1
	saveArrayOf(t, "in.tif", impulse, side, side, side)
	// The centre of the Gaussian of σ 2 and of σ 0.5, and the sample beside it.
	const wide0, wide1, narrow0, narrow1 = 0.19947, 0.17603, 0.78657, 0.10645
	for flags, want := range map[string][]float64{
		"-sigma 0.5":                          {narrow0 * narrow0, narrow0 * narrow1, 0},
		"-sigma 0.5 -sigma-z 2":               {wide0 * narrow0 * narrow0, wide0 * narrow0 * narrow1, wide1 * narrow0 * narrow0},
		"-sigma 2 -sigma-y 0 -sigma-z 0.5":    {narrow0 * wide0, narrow0 * wide1, narrow1 * wide0},
		"-sigma 0 -sigma-z 2 -region 8,8,1,1": {wide0, 0, wide1},
		"-sigma 0 -sigma-z 2 -region 0,0,8,9": {1, 0, 0},
	} {
		succeed(t, "blur in.tif out.npy "+flags)
		got := samplesIn[float64](t, "out.npy")
		conformance.Near(t, flags, []float64{got[centre], got[centre+1], got[centre+side*side]}, want, 1e-3)
	}
}

func TestEachPageIsFilteredByItself(t *testing.T) {
	inFolder(t)
	saveArrayOf(t, "in.npy", []int16{0, -90, 0, 0, 0, 0, 0, 0, 0, 30}, 2, 1, 5)
	succeed(t, "convolve -kernel box:3,1 in.npy out.tif")
	if got := samplesIn[int16](t, "out.tif"); !slices.Equal(got, []int16{-30, -30, -30, 0, 0, 0, 0, 0, 10, 20}) {
		t.Errorf("got %v", got)
	}
}

func TestALastAxisOfThreeIsColourUnlessToldOtherwise(t *testing.T) {
	inFolder(t)
	saveArrayOf(t, "in.npy", []uint8{0, 90, 0}, 1, 1, 3)
	for flags, want := range map[string][]uint8{"": {0, 90, 0}, "-last-axis x": {30, 30, 30}} {
		succeed(t, "convolve -kernel box:3 in.npy out.npy "+flags)
		if got := samplesIn[uint8](t, "out.npy"); !slices.Equal(got, want) {
			t.Errorf("%q: got %v, want %v", flags, got, want)
		}
	}
}

func TestArraysPassUnchanged(t *testing.T) {
	for name, reference := range map[string]string{
		"npy-float64-3d.npy":          "npy-float64-3d.npy",
		"npy-float32-big-fortran.npy": "tiff-float32.want.npy",
		"tiff-int16.tif":              "tiff-int16.want.npy",
		"tiff-imagej-stack.tif":       "tiff-imagej-stack.want.npy",
	} {
		t.Run(name, func(t *testing.T) {
			amongSamples(t, "arrayio/"+name, "arrayio/"+reference)
			succeed(t, "blur -sigma 0 "+name+" batch/")
			asTIFF := succeed(t, "blur -sigma 0 -format tiff batch/"+name+" -")
			if got := succeed(t, "blur -sigma 0 -format npy - -", []byte(asTIFF)...); got != string(contentOf(t, reference)) {
				t.Errorf("it differs from %s", reference)
			}
		})
	}
}

func TestAnArrayFromANamedPipe(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("needs /dev/fd")
	}
	amongSamples(t, "arrayio/bool.npy")
	r, w, err := os.Pipe()
	conformance.Must(t, err)
	defer func() { _ = r.Close() }()
	want := contentOf(t, "bool.npy")
	_, err = w.Write(want)
	conformance.Must(t, err)
	conformance.Must(t, w.Close())
	if got := succeed(t, fmt.Sprintf("blur -sigma 0 /dev/fd/%d -", r.Fd())); got != string(want) {
		t.Errorf("got %q", got)
	}
}

func TestPicturesAndArraysTurnIntoEachOther(t *testing.T) {
	amongSamples(t, "arrayio/npy-uint8-rgb.npy", "imageio/png-300dpi.want.png")
	if got := succeed(t, "blur -sigma 0 -format npy png-300dpi.want.png -"); got != string(contentOf(t, "npy-uint8-rgb.npy")) {
		t.Error("the picture gives another array")
	}
	succeed(t, "blur -sigma 0 npy-uint8-rgb.npy out.png")
	got, err := png.Decode(bytes.NewReader(contentOf(t, "out.png")))
	conformance.Must(t, err)
	want, err := png.Decode(bytes.NewReader(contentOf(t, "png-300dpi.want.png")))
	conformance.Must(t, err)
	if !reflect.DeepEqual(got, want) {
		t.Error("the array gives another picture")
	}
	wide := []uint16{1, 300, 65535, 4, 5, 60000, 7, 8, 9, 1000, 11, 65535}
	for _, shape := range [][]int{{2, 6}, {2, 2, 3}, {1, 3, 4}} {
		saveArrayOf(t, "wide.npy", wide, shape...)
		succeed(t, "blur -sigma 0 wide.npy wide.png")
		if got := succeed(t, "blur -sigma 0 -format npy wide.png -"); got != string(contentOf(t, "wide.npy")) {
			t.Errorf("%v came back as %q", shape, got)
		}
	}
}

func TestWhatAnArrayCannotDoIsExplained(t *testing.T) {
	amongSamples(t, "arrayio/npy-uint8-rgb.npy", "arrayio/tiff-float32.tif", "arrayio/tiff-float32.want.npy", "arrayio/type-u1.npy", "imageio/png-300dpi.want.png")
	for line, want := range map[string]string{
		"-sigma-z 1 npy-uint8-rgb.npy out.npy":                "has no z axis; -last-axis x",
		"-sigma-z 1 tiff-float32.tif out.npy":                 "has no z axis",
		"-sigma-z 1 png-300dpi.want.png out.npy":              "need a TIFF or a .npy",
		"tiff-float32.tif out.png":                            "saved as TIFF or .npy",
		"tiff-float32.want.npy out.png":                       "only an array of uint8 or uint16",
		"-format npy png-300dpi.want.png png-300dpi.want.png": "name another file",
		"type-u1.npy out.png":                                 "[2 3 5] is not one picture",
		"-max-megapixels 0.001 tiff-float32.tif out.npy":      "-max-megapixels raises it",
	} {
		code, _, stderr := call("blur " + line)
		written, _ := filepath.Glob("out.*")
		if code != exitFailure || !strings.Contains(stderr, want) || strings.Count(stderr, "\n") != 1 || written != nil {
			t.Errorf("%s: exit %d, %s", line, code, stderr)
		}
	}
}
