package main

import (
	"encoding/json"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	_ "gocloud.dev/blob/memblob"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/cluster/internal/store"
	"github.com/imfilter/imfilter/fir"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/recipe"
	"github.com/imfilter/imfilter/internal/testing/reference"
	"github.com/imfilter/imfilter/kernel"
	"github.com/imfilter/imfilter/multirate"
	"github.com/imfilter/imfilter/runsum"
	"github.com/imfilter/imfilter/volterra"
)

func made[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// rowsOfSeveralTasks is more chunks than one task takes.
const rowsOfSeveralTasks = 530

// stored is an array of bytes in a bucket in memory, where hundreds of chunks take no time.
type stored struct {
	reference.Array
	url    string
	bucket store.Store
}

// inBucket is newInput's array, moved to a bucket of its own.
func inBucket(t *testing.T, shape ...int) stored {
	t.Helper()
	a := stored{Array: newInput(t, shape...), url: fmt.Sprintf("mem://%x", rand.Uint64())}
	a.bucket = made(store.Open(t.Context(), made(store.Parse(a.url))))
	for _, file := range made(os.ReadDir("in")) {
		name := "in/" + file.Name()
		check(t, a.bucket.Write(t.Context(), name, made(os.ReadFile(name))))
	}
	return a
}

// through filters the whole array at once.
func (a stored) through(t *testing.T, f grid.Filter) reference.Array {
	t.Helper()
	samples := reference.Samples[uint8](a.Array)
	view := reference.View(a.Array, samples)
	check(t, f.Apply(t.Context(), view, view, nil))
	return reference.With(a.Array, samples)
}

func (a stored) gives(t *testing.T, flags string, want reference.Array, tolerance float64) {
	t.Helper()
	if code, output := call(fmt.Sprintf("%s -overwrite %s/in %[2]s/out", flags, a.url)); code != 0 {
		t.Fatalf("%s: %d %s", flags, code, output)
	}
	for i, row := range slices.Collect(slices.Chunk(want.Data, len(want.Data)/a.Shape[0])) {
		got := made(a.bucket.Read(t.Context(), "out/"+key(i, a.Array), nil))
		near := func(sample byte, exact float64) bool { return math.Abs(float64(sample)-exact) <= tolerance }
		if !slices.EqualFunc(got, row, near) {
			t.Fatalf("%s: chunk %d is %v, want %v", flags, i, got, row)
		}
	}
}

func TestVerbsLeaveNoSeams(t *testing.T) {
	a := inBucket(t, rowsOfSeveralTasks, 23)
	square, disk := made(kernel.Square(4)), made(kernel.Disk(2))
	for line, f := range map[string]grid.Filter{
		"dilate -size 4":          made(imfilter.Dilate(square)),
		"erode -kernel disk:2":    made(imfilter.Erode(disk)),
		"open -size 4":            made(imfilter.Opening(square)),
		"close -kernel disk:2":    made(imfilter.Closing(disk)),
		"tophat -size 4":          made(imfilter.TopHat(square)),
		"blackhat -kernel disk:2": made(imfilter.BlackHat(disk)),
	} {
		a.gives(t, line, a.through(t, f), 0)
	}
	for line, f := range map[string]grid.Filter{
		"sharpen -amount 0.5 -sigma 3":          made(imfilter.Sharpen(0.5, 3)),
		"gradient -sigma 1 -sigma-y 2":          made(imfilter.GradientMagnitude(2, 1)),
		"bilateral -range 60":                   made(imfilter.Bilateral(60, 2)),
		"bilateral -range 60 -sigma 6":          made(imfilter.Bilateral(60, 6)),
		"guided -range 60 -size 6":              made(imfilter.Guided(60, 6)),
		"denoise -noise 70 -patch 3 -search 7":  made(imfilter.NonLocalMeans(70, 3, 7)),
		"quadratic -filter sharpen -amount 0.5": made(volterra.Sharpen(0.5)),
		"blur -engine fir":                      made(fir.Gaussian(2)),
		"blur -engine multirate -sigma 5":       made(multirate.Gaussian(5)),
		"blur -engine runsum3":                  made(runsum.Gaussian(3, 2)),
		"blur -linear":                          made(imfilter.InLinearLight(made(imfilter.Gaussian(2)))),
	} {
		a.gives(t, line, a.through(t, f), 1)
	}
}

func TestThresholds(t *testing.T) {
	a := inBucket(t, rowsOfSeveralTasks, 9)
	despeckled := median(a.Array, 3, 3)
	for i, sample := range a.Data {
		if math.Abs(despeckled.Data[i]-sample) <= 40 {
			despeckled.Data[i] = sample
		}
	}
	a.gives(t, "median -threshold 40", despeckled, 0)
	a.gives(t, "sharpen -threshold 255", a.Array, 0)
}

func TestVerbsOnVolumesAndLines(t *testing.T) {
	volume := inBucket(t, rowsOfSeveralTasks, 4, 5)
	volume.gives(t, "guided -range 60 -size-z 3", volume.through(t, made(imfilter.Guided(60, 3, 5, 5))), 1)
	volume.gives(t, "denoise -noise 70 -patch 3 -search 3 -search-z 5", volume.through(t, made(imfilter.NonLocalMeans(70, 3, 5, 3, 3))), 1)
	line := inBucket(t, 20)
	line.gives(t, "guided -range 60", line.through(t, made(imfilter.Guided(60, 5))), 1)
}

// recipeOf is what a command line asks of an array of so many axes.
func recipeOf(line string, dims int) recipe.Recipe {
	words, flags := strings.Fields(line), flag.NewFlagSet("", flag.PanicOnError)
	makeFilter := filters[words[0]](flags)
	_ = flags.Parse(words[1:]) // it panics
	r := recipe.Of(recipe.Filter(made(makeFilter())))
	return made(r.OnAxes(dims, []int{0, 1, 2}[:dims]))
}

func TestALineTakesASizeThatASquareCannot(t *testing.T) {
	const line = "median -size 5001"
	if reach := made(recipeOf(line, 1).Build()).Reach(1); reach[0] != 2500 {
		t.Errorf("on a line, the reach is %v", reach)
	}
	if _, err := recipeOf(line, 2).Build(); err == nil {
		t.Error("a plane takes it too")
	}
}

// These texts are in the digests of outputs that users have stored.
func TestReleasedCommandLinesKeepTheirRecipes(t *testing.T) {
	const blur = `{"Kind":"gaussian","Values":%s,"Shape":null,"Anchor":null,"Percent":0}`
	for _, c := range []struct {
		line string
		dims int
		want string
	}{
		{"blur", 3, fmt.Sprintf(blur, "[2,2]")},
		{"blur -sigma-y 2 -sigma-z 0", 1, fmt.Sprintf(blur, "[2]")},
		{"blur -sigma-y 1 -sigma-z 0", 3, fmt.Sprintf(blur, "[1,2]")},
		{"blur -sigma 4 -sigma-z 1", 3, fmt.Sprintf(blur, "[1,4,4]")},
		{"median -size 2", 1, `{"Kind":"percentile","Values":[0.5,0.5],"Shape":[2],"Anchor":[1],"Percent":50}`},
		{"median -size 2 -size-z 1", 3, `{"Kind":"percentile","Values":[0.25,0.25,0.25,0.25],"Shape":[2,2],"Anchor":[1,1],"Percent":50}`},
		{"median -size 1 -size-z 2 -percentile 9", 3, `{"Kind":"percentile","Values":[0.5,0.5],"Shape":[2,1,1],"Anchor":[1,0,0],"Percent":9}`},
		{"convolve -kernel box:2,1 -correlate", 2, `{"Kind":"convolve","Values":[0.5,0.5],"Shape":[1,2],"Anchor":[0,0],"Percent":0}`},
	} {
		got := made(json.Marshal(recipeOf(c.line, c.dims)))
		if string(got) != c.want {
			t.Errorf("%s: got %s, want %s", c.line, got, c.want)
		}
	}
}

func TestFlagsThatNoJobCanTake(t *testing.T) {
	for line, want := range map[string]string{
		"blur -engine iir":             "recursion",
		"gradient -sigma-z 17":         "recursion",
		"bilateral":                    "give -range",
		"guided -range 0":              "-range",
		"denoise":                      "give -noise",
		"denoise -noise 1 -patch 99":   "-patch 99",
		"guided -range 1 -guide a.png": "-guide",
		"median -threshold inf":        "-threshold",
		"median -percentile 101":       "101",
	} {
		if code, output := call(line + " in out"); code != exitUsage || !strings.Contains(output, want) {
			t.Errorf("%s: got %d %s, want %s", line, code, output, want)
		}
	}
}
