package main

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/imfilter/imfilter/internal/file/tiff"
	"github.com/imfilter/imfilter/internal/testing/reference"
)

// noisyStep is 50 in the left half of each row and 150 in the right, with Gaussian noise.
func noisyStep(sigma float64, channels int, shape ...int) reference.Array {
	a, random, width := reference.New(channels, shape...), rand.New(rand.NewPCG(1, 2)), shape[len(shape)-1]
	for i := range a.Data {
		a.Data[i] = float64(50+100*(2*(i/channels%width)/width)) + sigma*random.NormFloat64()
	}
	return a
}

// told runs a command line, and returns its messages.
func told(t *testing.T, line string) string {
	t.Helper()
	code, _, stderr := call(line)
	if code != 0 {
		t.Fatalf("%s: exit %d, %s", line, code, stderr)
	}
	return stderr
}

// wantFound checks the first noise in a message.
func wantFound(t *testing.T, message string, want float64) {
	t.Helper()
	var got float64
	_, rest, _ := strings.Cut(message, "found noise of ")
	if _, err := fmt.Sscanf(rest, "%g", &got); err != nil || math.Abs(got/want-1) > 0.15 {
		t.Errorf("got %q, want noise of %v", message, want)
	}
}

func TestEdgePreservingCommandsGiveThePlainSums(t *testing.T) {
	t.Chdir(t.TempDir())
	page, volume, line := noisyStep(10, 1, 9, 12), noisyStep(10, 1, 4, 5, 6), noisyStep(10, 1, 30)
	guide, deepGuide := noisyStep(3, 3, 9, 12), noisyStep(3, 1, 4, 5, 6)
	for name, a := range map[string]reference.Array{"page": page, "volume": volume, "line": line, "deep": deepGuide} {
		saveArrayOf(t, name+".npy", a.Data, a.Shape...)
	}
	saveArrayOf(t, "guide.npy", guide.Data, 9, 12, 3)
	succeed(t, "blur -sigma 0 deep.npy deep.tif")
	grey := page.Blank()
	for i := range grey.Data {
		grey.Data[i] = float64(i * i % 90)
	}
	write(t, "guide.png", grayPNG(t, 12, reference.Samples[uint8](grey)...))
	type edges = reference.Edges
	for flags, want := range map[string]reference.Array{
		"bilateral -range 20 -sigma 1 page.npy":                    edges{Array: page}.GaussianBilateral(20, 5, 1),
		"bilateral -range 20 -sigma 1 -sigma-z 0.6 volume.npy":     edges{Array: volume}.GaussianBilateral(20, 5, 0.6, 1, 1),
		"bilateral -range 20 -sigma 1 -guide guide.png page.npy":   edges{Array: page, Guide: &grey}.GaussianBilateral(20, 5, 1),
		"bilateral -range 9 -sigma 1 -guide deep.tif volume.npy":   edges{Array: volume, Guide: &deepGuide}.GaussianBilateral(9, 5, 0, 1, 1),
		"guided -range 20 page.npy":                                edges{Array: page}.Guided(20, 5),
		"guided -range 20 line.npy":                                edges{Array: line}.Guided(20, 5),
		"guided -range 20 -size 3 -size-z 3 volume.npy":            edges{Array: volume}.Guided(20, 3),
		"guided -range 9 -guide guide.npy page.npy":                edges{Array: page, Guide: &guide}.Guided(9, 5),
		"denoise -noise 10 line.npy":                               edges{Array: line}.NonLocalMeans(10, 7, 21),
		"denoise -noise 10 -patch 3 -search 5 volume.npy":          edges{Array: volume}.NonLocalMeans(10, 3, 1, 5, 5),
		"denoise -noise 9 -patch 3 -search 3 -search-z 3 deep.npy": edges{Array: deepGuide}.NonLocalMeans(9, 3, 3),
	} {
		wantNumbers(t, flags, 0.2, want.Data...)
	}
}

func TestDefaultsFollowTheNoiseAtAnyScale(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, scale := range []float64{1.0 / 255, 257} {
		noisy, clean := noisyStep(8, 1, 64, 64).Data, noisyStep(0, 1, 64, 64).Data
		floats.Scale(scale, noisy)
		floats.Scale(scale, clean)
		saveArrayOf(t, "in.npy", noisy, 64, 64)
		for command, name := range map[string]string{"bilateral": "-range", "guided": "-range", "denoise": "-noise"} {
			message := told(t, command+" in.npy out.npy")
			wantFound(t, message, 8*scale)
			got := samplesIn[float64](t, "out.npy")
			if left := floats.Distance(got, clean, 2) / floats.Distance(noisy, clean, 2); left > 0.5 {
				t.Errorf("%s leaves %.2f of the noise", command, left)
			}
			words := strings.Fields(message)
			wantNumbers(t, fmt.Sprint(command, " in.npy ", name, " ", words[len(words)-1]), 0, got...)
		}
	}
}

func TestACleanGuideStillSmooths(t *testing.T) {
	t.Chdir(t.TempDir())
	noisy, clean := noisyStep(8, 1, 32, 32).Data, noisyStep(0, 1, 32, 32).Data
	saveArrayOf(t, "in.npy", noisy, 32, 32)
	saveArrayOf(t, "guide.npy", clean, 32, 32)
	message := told(t, "bilateral -guide guide.npy in.npy out.npy")
	left := floats.Distance(samplesIn[float64](t, "out.npy"), clean, 2) / floats.Distance(noisy, clean, 2)
	if !strings.Contains(message, "-range 5 ") || left > 0.3 {
		t.Errorf("%.2f of the noise is left after %q", left, message)
	}
}

func TestAGuidesHolesAndOutliersDoNotSetTheRange(t *testing.T) {
	t.Chdir(t.TempDir())
	guide := noisyStep(0, 1, 32, 32).Data
	saveArrayOf(t, "in.npy", noisyStep(8, 1, 32, 32).Data, 32, 32)
	copy(guide, slices.Repeat([]float64{-9999}, 4*32))
	guide[700] = 60000
	saveArrayOf(t, "guide.npy", guide, 32, 32)
	succeed(t, "blur -sigma 0 -nodata -9999 guide.npy guide.tif")
	message := told(t, "guided -guide guide.tif in.npy out.npy")
	if !strings.Contains(message, "-range 5 ") || floats.HasNaN(samplesIn[float64](t, "out.npy")) {
		t.Errorf("got %q, or NaNs", message)
	}
}

func TestABatchReportsEachFileAndLeavesCleanOnesAlone(t *testing.T) {
	t.Chdir(t.TempDir())
	clean := reference.Samples[uint8](noisyStep(0, 1, 64, 64))
	write(t, "clean.png", grayPNG(t, 64, clean...))
	write(t, "noisy.png", grayPNG(t, 64, reference.Samples[uint8](noisyStep(6, 1, 64, 64))...))
	saveArrayOf(t, "stack.npy", slices.Concat(noisyStep(9, 1, 64, 64).Data, make([]float64, 64*64), noisyStep(3, 1, 64, 64).Data), 3, 64, 64)
	succeed(t, "blur -sigma 0 stack.npy stack.tif")
	lines := strings.Split(strings.TrimSpace(told(t, "denoise -search 5 clean.png noisy.png stack.tif out/")), "\n")
	if len(lines) != 3 || !strings.Contains(lines[0], "clean.png: found no noise") || !strings.Contains(lines[2], "1 of 3 pages") {
		t.Fatalf("got %q", lines)
	}
	wantFound(t, lines[1], 6)
	wantFound(t, lines[2], 3)
	if !slices.Equal(pixelsOf(t, "out/clean.png"), clean) {
		t.Error("the clean picture changed")
	}
}

func TestDenoisingHonoursHolesRegionsAndMasks(t *testing.T) {
	t.Chdir(t.TempDir())
	const side, hole = 64, 10*64 + 10
	in, mask := noisyStep(8, 1, side, side).Data, make([]uint8, side*side)
	in[hole] = -9999
	copy(mask, bytes.Repeat([]byte{1}, side*side/2))
	saveArrayOf(t, "in.npy", in, side, side)
	saveArrayOf(t, "mask.npy", mask, side, side)
	saveArrayOf(t, "flat.npy", []float64{5, 5, 5, -9999, 5, 5, 5, 5}, 8)
	for _, command := range []string{"bilateral", "guided", "denoise"} {
		line := command + " -nodata -9999 in.npy "
		wantFound(t, told(t, line+"whole.npy"), 8)
		whole := samplesIn[float64](t, "whole.npy")
		if whole[hole] != -9999 || math.Abs(whole[hole+1]-50) > 20 {
			t.Errorf("%s: the hole and its neighbour are %v", command, whole[hole:][:2])
		}
		for _, part := range []string{"-region 0,0,64,32", "-mask mask.npy"} {
			told(t, line+part+" part.npy")
			if want := slices.Concat(whole[:side*side/2], in[side*side/2:]); !floats.EqualApprox(samplesIn[float64](t, "part.npy"), want, 1e-4) {
				t.Errorf("%s %s is not the upper half", command, part)
			}
		}
		for name, want := range map[string]struct {
			at    int
			value float64
		}{"in.npy": {hole, 50}, "flat.npy": {3, 5}} {
			told(t, command+" -nodata -9999 -fill-holes "+name+" filled.npy")
			if got := samplesIn[float64](t, "filled.npy")[want.at]; !(math.Abs(got/want.value-1) < 0.2) {
				t.Errorf("%s fills the hole of %s with %v", command, name, got)
			}
		}
	}
}

func TestManyBandsAreFilteredOneByOne(t *testing.T) {
	t.Chdir(t.TempDir())
	a := noisyStep(10, 5, 6, 8)
	saveArrayOf(t, "in.npy", a.Data, 6, 8, 5)
	want := a.Blank().Data
	for band := range 5 {
		one := reference.New(1, 6, 8)
		for i := range one.Data {
			one.Data[i] = a.Data[5*i+band]
		}
		for i, value := range (reference.Edges{Array: one}).Guided(20, 5).Data {
			want[5*i+band] = value
		}
	}
	wantNumbers(t, "guided -range 20 -last-axis channels in.npy", 0.01, want...)
}

func TestNoiseIsFoundInTheNumbersThatTheFilterSees(t *testing.T) {
	t.Chdir(t.TempDir())
	const width = 4000
	random := rand.New(rand.NewPCG(1, 2))
	pairs := make([]uint16, 2*width)
	for x := range width {
		pairs[2*x], pairs[2*x+1] = uint16(2000+40*random.NormFloat64()), 4095
	}
	write(t, "alpha.tif", rowTIFF(t, tiff.Layout{Bits: 16, Samples: 2, Photometric: tiff.BlackIsZero, Alpha: tiff.Straight}, pairs))
	wantFound(t, told(t, "denoise alpha.tif out.tif"), 40)
	wantFound(t, told(t, "denoise -linear alpha.tif linear.tif"), 40/12.92)
	for _, name := range []string{"out.tif", "linear.tif"} {
		_, stored := firstPageOf(t, contentOf(t, name))
		greys := make([]float64, width)
		for x := range greys {
			greys[x] = float64(binary.LittleEndian.Uint16(stored[4*x:]))
		}
		if left := stat.StdDev(greys, nil); left > 20 {
			t.Errorf("%s still has noise of %v", name, left)
		}
	}
}

func TestWrongDenoisingFlagsAreRefusedByName(t *testing.T) {
	inFolder(t)
	for _, line := range []string{
		"bilateral -range 0", "bilateral -range nan", "bilateral -sigma -1", "bilateral -sigma-z nan", "bilateral -sigma 5000", "bilateral -precise",
		"guided -range -2", "guided -size 0", "guided -size-z -1", "guided -precise",
		"denoise -noise 0", "denoise -noise inf", "denoise -patch 0", "denoise -patch 99", "denoise -search 0", "denoise -search 999",
		"denoise -search-z 0", "denoise -precise", "denoise -guide in.png",
	} {
		wantRefusal(t, line+" in.png", exitUsage, strings.Fields(line)[1])
	}
	write(t, "small.png", grayPNG(t, 2, 1, 2))
	wantRefusal(t, "guided -guide small.png in.png", exitFailure, "the guide has the shape")
	wantRefusal(t, "guided -guide none.png in.png", exitFailure, "-guide: ")
}
