package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"image"
	"image/png"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/imfilter/imfilter/imageio"
	"github.com/imfilter/imfilter/internal/cli"
	"github.com/imfilter/imfilter/internal/recipe"
	"github.com/imfilter/imfilter/internal/testing/conformance"
)

// call runs a command line, and returns the exit code and what it printed.
func call(line string, stdin ...byte) (code int, stdout, stderr string) {
	var out, messages strings.Builder
	code = run(strings.Fields(line), bytes.NewReader(stdin), &out, &messages)
	return code, out.String(), messages.String()
}

func succeed(t *testing.T, line string, stdin ...byte) string {
	t.Helper()
	code, stdout, stderr := call(line, stdin...)
	if code != 0 || stderr != "" {
		t.Fatalf("%s: exit %d, %s", line, code, stderr)
	}
	return stdout
}

func grayPNG(t *testing.T, width int, pixels ...byte) []byte {
	var file bytes.Buffer
	conformance.Must(t, png.Encode(&file, &image.Gray{Pix: pixels, Stride: width, Rect: image.Rect(0, 0, width, len(pixels)/width)}))
	return file.Bytes()
}

func write(t *testing.T, path string, content []byte) {
	conformance.Must(t, errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, content, 0o600)))
}

func pixelsOf(t *testing.T, path string) []byte {
	t.Helper()
	p, err := imageio.Open(path, nil)
	conformance.Must(t, err)
	gray, ok := p.Image.(*image.Gray)
	if !ok {
		t.Fatalf("%s is a %T", path, p.Image)
	}
	return gray.Pix
}

// inFolder enters an empty folder, and puts a row of pixels and a kernel file there.
func inFolder(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "in.png", grayPNG(t, 6, 0, 0, 90, 0, 0, 90))
	write(t, "shift.txt", []byte("Shift\r\n0;0;0,5\r\n"))
}

func TestResults(t *testing.T) {
	inFolder(t)
	for line, want := range map[string][]byte{
		"blur -sigma 1 in.png out.png":                                     {5, 22, 36, 27, 32, 63},
		"blur in.png --sigma=1 out.png -engine fir -workers 1":             {5, 22, 36, 27, 32, 63},
		"blur -sigma 0 -sigma-y 9 -- in.png out.png":                       {0, 0, 90, 0, 0, 90},
		"blur in.png out.png -sigma 300 -border wrap -engine deriche4":     {30, 30, 30, 30, 30, 30},
		"convolve -kernel box:3,1 -region 1,0,3,9 in.png out.png":          {0, 30, 30, 30, 0, 90},
		"convolve -kernel box:3,1 -border constant -fill 9 in.png out.png": {3, 30, 30, 30, 30, 33},
		"convolve -kernel shift.txt in.png out.png":                        {0, 0, 0, 45, 0, 0},
		"convolve -kernel shift.txt -correlate -normalize in.png out.png":  {0, 90, 0, 0, 90, 90},
		"convolve -kernel gaussian:0.3 -levels 1 in.png out.png":           {0, 30, 30, 30, 30, 60},
		"sharpen -amount 1 -sigma 1 in.png out.png":                        {0, 0, 144, 0, 0, 117},
		"quadratic -filter teager-row in.png out.png":                      {0, 0, 32, 0, 0, 32},
	} {
		succeed(t, line)
		if got := pixelsOf(t, "out.png"); !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", line, got, want)
		}
	}
}

func TestStreamsAndFilteringInPlace(t *testing.T) {
	inFolder(t)
	write(t, "piped", []byte(succeed(t, "convolve -kernel box:3 - - -format bmp", grayPNG(t, 3, 0, 90, 0)...)))
	succeed(t, "convolve -kernel box:3 in.png in.png")
	if piped, inPlace := pixelsOf(t, "piped"), pixelsOf(t, "in.png"); !slices.Equal(piped, []byte{30, 30, 30}) || !slices.Equal(inPlace, []byte{0, 30, 30, 30, 30, 60}) {
		t.Errorf("got %v and %v", piped, inPlace)
	}
}

func TestABatchGoesOnPastBadFilesAndOverwritesNoneOfItsOwn(t *testing.T) {
	inFolder(t)
	write(t, "bad.png", []byte("text"))
	write(t, "other/in.png", grayPNG(t, 1, 7))
	write(t, "out/own.png", grayPNG(t, 1, 8))
	write(t, "last.dat", grayPNG(t, 1, 9))
	code, _, stderr := call("blur -sigma 0 in.png bad.png other/in.png out/own.png last.dat out")
	lines := strings.Split(strings.TrimSpace(stderr), "\n")
	for i, want := range []string{"bad.png", "just made from in.png", "is an input", "3 of 5 files failed"} {
		if code != exitFailure || len(lines) != 4 || !strings.Contains(lines[i], want) {
			t.Fatalf("exit %d, and no %q in\n%s", code, want, stderr)
		}
	}
	if len(pixelsOf(t, "out/in.png")) != 6 || pixelsOf(t, "out/last.png")[0] != 9 {
		t.Error("a good file has the wrong result")
	}
	succeed(t, "blur -format tif last.dat new/")
	pixelsOf(t, "new/last.tiff")
}

func TestTrainedWeightsReproduceTheirExamples(t *testing.T) {
	inFolder(t)
	var degraded, clean []byte
	random := rand.New(rand.NewPCG(1, 2))
	for range 40 * 40 {
		v := random.IntN(256)
		degraded, clean = append(degraded, byte(v)), append(clean, byte((v*v+127)/255))
	}
	write(t, "a.png", grayPNG(t, 40, degraded...))
	write(t, "b.png", grayPNG(t, 40, clean...))
	succeed(t, "train a.png b.png w.json")
	succeed(t, "quadratic -weights w.json in.png out.png")
	if got := pixelsOf(t, "out.png"); !slices.Equal(got, []byte{0, 0, 32, 0, 0, 32}) {
		t.Errorf("got %v", got)
	}
}

func TestInfoAndHelp(t *testing.T) {
	for line, want := range map[string]string{
		"info":           "cpu: ",
		"info disk:20":   "41 rows of 41",
		"info -sigma 30": "multirate",
		"help":           "quadratic",
		"help convolve":  "disk:RADIUS",
		"train -h":       "-ridge",
	} {
		if got := succeed(t, line); !strings.Contains(got, want) {
			t.Errorf("%s: no %q in %s", line, want, got)
		}
	}
	for _, form := range cli.KernelForms() {
		form = strings.NewReplacer("CUTOFF", "0.2", "[", "", "]", "").Replace(form)
		succeed(t, "info "+regexp.MustCompile(`[A-Z]+`).ReplaceAllString(form, "3"))
	}
	for _, name := range recipe.Engines() {
		succeed(t, "info -engine "+name)
	}
}

func TestAnErrorIsOneLineAndLeavesNoFile(t *testing.T) {
	inFolder(t)
	write(t, "ragged.txt", []byte("1 2\n3"))
	write(t, "small.png", grayPNG(t, 1, 0))
	for line, want := range map[string]string{
		"smudge in.png out.png":                        `2 no command "smudge"`,
		"blur in.png":                                  "2 want IN OUT",
		"blur -radius 3 in.png out.png":                "2 -radius",
		"blur -sigma -1 in.png out.png":                "2 -1",
		"blur -engine gpu in.png out.png":              `2 no engine "gpu"`,
		"blur -border x in.png out.png":                "2 want clamp",
		"blur -region 1,2,3 in.png out.png":            "2 want x,y,width,height",
		"blur -quality 0 in.png out.jpg":               "2 -quality is 0",
		"blur in.png out.heic":                         "2 out.heic: writing",
		"blur in.png small.png out.png":                "2 out.png is not a folder",
		"blur -region 9,9,1,1 in.png out.png":          "1 in.png: the region lies outside",
		"blur -max-megapixels 0.000005 in.png out.png": "1 in.png: the picture is too large",
		"blur missing.png out.png":                     "1 missing.png",
		"blur ragged.txt out.png":                      "1 ragged.txt: image: unknown format",
		"blur - out.png":                               "1 standard input: the file is empty",
		"blur in.png nowhere/out.png":                  "1 save nowhere/out.png",
		"info box:2.5":                                 "2 2.5 is not a whole number",
		"convolve in.png out.png":                      "2 give -kernel",
		"convolve -kernel disk in.png out.png":         "2 want disk:RADIUS",
		"convolve -kernel disc:3 in.png out.png":       "1 no kernel of that name",
		"convolve -kernel ragged.txt in.png out.png":   "1 ragged.txt: kernel: line 2",
		"info laplacian -normalize":                    "2 sum to zero",
		"info disk:3 -levels -1":                       "2 levels is -1",
		"quadratic -weights ragged.txt in.png out.png": "1 ragged.txt: volterra: bad weights file",
		"train in.png in.png out.png":                  "2 a picture's name",
		"train in.png small.png out.json":              "1 in.png and small.png",
	} {
		code, stdout, stderr := call(line)
		left, _ := filepath.Glob("out*")
		wantCode, wantText, _ := strings.Cut(want, " ")
		if fmt.Sprint(code) != wantCode || !strings.Contains(stderr, wantText) || strings.Count(stderr, "\n") != 1 || stdout != "" || left != nil {
			t.Errorf("%s: exit %d, %q, files %v; want %s", line, code, stderr, left, want)
		}
	}
}

func TestASignalDuringASaveLeavesNoFile(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("cannot interrupt itself")
	}
	t.Chdir(t.TempDir())
	self, err := os.FindProcess(os.Getpid())
	conformance.Must(t, err)
	err = guarded(func(ctx context.Context) error {
		// The warning about the profile comes while the file is open.
		interrupt := func(string) {
			conformance.Must(t, self.Signal(syscall.SIGTERM))
			<-ctx.Done()
		}
		p := &imageio.Picture{Frame: imageio.Frame{Image: image.NewGray(image.Rect(0, 0, 9, 9))}, Profile: []byte("junk")}
		return imageio.Save(ctx, "out.png", p, &imageio.Options{Warn: interrupt})
	})
	if left, _ := os.ReadDir("."); !errors.Is(err, context.Canceled) || len(left) > 0 {
		t.Errorf("got %v, and files %v", err, left)
	}
}
