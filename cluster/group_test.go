package cluster

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/imfilter/imfilter/internal/recipe"
	"github.com/imfilter/imfilter/internal/testing/reference"
	"github.com/imfilter/imfilter/kernel"
)

// saveVariable writes an array as xarray does in Zarr 2, with 0 as its _FillValue.
func saveVariable(t *testing.T, address string, a reference.Array, axes string, chunk ...int) {
	save(address, a, "<f4", chunk...)
	names := `["` + strings.ReplaceAll(axes, " ", `","`) + `"]`
	check(storeAt(address).Write(t.Context(), ".zattrs", fmt.Appendf(nil, `{"_ARRAY_DIMENSIONS":%s}`, names)))
}

// datasetJob has two variables on lat, lon and time, with a coordinate. It also returns the exact result of each.
func datasetJob(t *testing.T, root string) (Job, []float64) {
	smallTasks(t)
	job := Job{Input: root + "/in.zarr", Output: root + "/out.zarr", Filter: Gaussian(1, 1), Axes: "auto", Variables: []string{"sst", "wind"}}
	a := noise(1, 9, 8, 3)
	present := a.Blank()
	for i, value := range a.Data {
		if i%7 == 0 {
			a.Data[i] = 0
		}
		present.Data[i] = math.Min(a.Data[i], math.Min(value, 1))
	}
	for _, name := range job.Variables {
		saveVariable(t, job.Input+"/"+name, a, "lat lon time", 5, 4, 3)
	}
	saveVariable(t, job.Input+"/lat", noise(2, 9), "lat", 5)
	check(storeAt(job.Input).Write(t.Context(), "lat/._0", []byte("no part of the array")))
	check(storeAt(job.Input).Write(t.Context(), ".zgroup", []byte(`{"zarr_format":2}`)))
	want := a.Gaussian(1, 1, 0).Data
	for i, weight := range present.Gaussian(1, 1, 0).Data {
		want[i] *= present.Data[i] / weight
	}
	return job, want
}

func isGroup(address string) bool { return files(address)[".zgroup"] != "" }

func wantDataset(t *testing.T, job Job, want []float64) {
	t.Helper()
	for _, name := range job.Variables {
		wantNear(t, name, load(job.Output+"/"+name), want, 2*blurTolerance)
	}
	wantNear(t, "lat", load(job.Output+"/lat"), noise(2, 9).Data, 0)
	if !isGroup(job.Output) {
		t.Fatal("the output is no group")
	}
}

func TestAGroupGoesOnFromAnyPointAlsoWhenItReplacesAnother(t *testing.T) {
	for changes, stopped := 0, true; stopped; changes++ {
		job, want := datasetJob(t, inMemory())
		old := job
		old.Filter, old.Variables, job.Overwrite = Gaussian(0, 0), job.Variables[:1], true
		must(old.Run(t.Context(), nil))
		if stopped = stopAfter(t, job, changes); stopped && isGroup(job.Output) {
			wantNear(t, "the old group", load(job.Output+"/sst"), load(job.Input+"/sst"), 0)
		}
		must(job.Run(t.Context(), nil))
		wantDataset(t, job, want)
	}
}

func TestAFinishedGroup(t *testing.T) {
	job, want := datasetJob(t, t.TempDir())
	if written := must(job.Run(t.Context(), nil)); written != 8 {
		t.Errorf("it wrote %d chunks", written)
	}
	wantDataset(t, job, want)
	if stopAfter(t, job, 0) {
		t.Error("it is done again")
	}
	check(storeAt(job.Input).Write(t.Context(), "lat/.zattrs", []byte(`{"_ARRAY_DIMENSIONS":["lat"],"units":"degrees"}`)))
	if _, err := job.Run(t.Context(), nil); !errors.Is(err, ErrExists) {
		t.Errorf("after a coordinate has changed: %v", err)
	}
	job.Overwrite = true
	must(job.Run(t.Context(), nil))
	wantDataset(t, job, want)

	saveVariable(t, job.Output+"/mine", noise(2, 9), "lat", 5)
	before := files(job.Output)
	wantError(t, job, "also holds mine/")
	job.Output, job.Input = job.Input, job.Output
	wantError(t, job, "never overwritten")
	if !maps.Equal(files(job.Input), before) {
		t.Error("the user's variable was touched")
	}
}

func TestAGroupsStepsOnBeam(t *testing.T) {
	job, want := datasetJob(t, inMemory())
	ctx, order := t.Context(), must(job.work(t.Context())).order
	var tasks []int
	check((&claimFn{order}).ProcessElement(ctx, nil, func(task int) { tasks = append(tasks, task) }))
	worker := &taskFn{Order: order}
	for _, task := range slices.Sorted(slices.Values(tasks)) {
		check(worker.ProcessElement(ctx, task, func(int) {}))
	}
	for range 2 {
		check((&finishFn{order}).ProcessElement(ctx, nil, nil, func(string) {}))
	}
	wantDataset(t, job, want)
}

func TestAJobIsPositionalAndItsNoDataCanBeOverruled(t *testing.T) {
	job, _ := datasetJob(t, inMemory())
	job.Input, job.Variables, job.Axes, job.IgnoreFillValue = job.Input+"/sst", nil, "", true
	must(job.Run(t.Context(), nil))
	a := reference.New(1, 9, 8, 3)
	a.Data = load(job.Input)
	wantNear(t, "the last axes", load(job.Output), a.Gaussian(0, 1, 1).Data, blurTolerance)

	job.NoData = new(0.5)
	job.Input, job.IgnoreFillValue = "testdata/v3/default", false
	wantError(t, job, "no sample of")
	job.Variables, job.NoData = []string{"sst"}, nil
	wantError(t, job, "no variables")
}

func TestUndeclaredNaNsGetAWarning(t *testing.T) {
	var warnings []string
	job := Job{Input: "testdata/v3/sparse", Output: inMemory(), Filter: Gaussian(1), Warn: func(message string) { warnings = append(warnings, message) }}
	must(job.Run(t.Context(), nil))
	job.Output, job.NoData = inMemory(), new(math.NaN())
	must(job.Run(t.Context(), nil))
	if len(warnings) != 1 || !strings.Contains(warnings[0], "NaNs") {
		t.Errorf("the warnings are %q", warnings)
	}
}

func TestAFilterThatNeedsWhiteRefusesAWidenedType(t *testing.T) {
	r := recipe.Of(recipe.Filter(Gaussian(1)))
	r.LinearLight = true
	job := Job{Input: inMemory(), Output: inMemory(), Filter: Filter(recipe.Wrap(r))}
	check(storeAt(job.Input).Write(t.Context(), ".zarray", []byte(`{"zarr_format":2,"shape":[4,9],"chunks":[2,2],"dtype":"<i4","order":"C"}`)))
	wantError(t, job, "white, which int32")
}

func TestAFillValueOfFloat16IsMissingAsItWasRounded(t *testing.T) {
	const one, minus10000 = "\x00\x3c", "\xe2\xf0"
	job := Job{Input: inMemory(), Output: inMemory(), Filter: Gaussian(1)}
	for key, text := range map[string]string{
		".zarray": `{"zarr_format":2,"shape":[3],"chunks":[3],"dtype":"<f2","order":"C","fill_value":-9999}`,
		".zattrs": `{"_ARRAY_DIMENSIONS":["x"]}`, "0": one + minus10000 + one,
	} {
		check(storeAt(job.Input).Write(t.Context(), key, []byte(text)))
	}
	must(job.Run(t.Context(), nil))
	wantNear(t, "result", load(job.Output), []float64{1, -10000, 1}, 0)
}

func TestTheUsersVariablesAtAStoppedGroupsPlaceAreNoResult(t *testing.T) {
	job, _ := datasetJob(t, inMemory())
	stopAfter(t, job, 7)
	for key, text := range files(job.Input) {
		check(storeAt(job.Output).Write(t.Context(), key, []byte(text)))
	}
	before := files(job.Output)
	wantError(t, job, "a group has been made there")
	job.Filter, job.Overwrite = Gaussian(2, 2), true
	wantError(t, job, "a group has been made there")
	if !maps.Equal(files(job.Output), before) {
		t.Error("the user's group was touched")
	}
}

func TestAMemberThatIsAwayIsNamed(t *testing.T) {
	job, _ := datasetJob(t, t.TempDir())
	if err := os.Symlink("gone", job.Input+"/lon"); err != nil {
		t.Skip(err)
	}
	var warnings string
	job.Warn = func(message string) { warnings += message }
	must(job.Run(t.Context(), nil))
	if !strings.Contains(warnings, "not there are left out: lon") {
		t.Errorf("the warnings are %q", warnings)
	}
}

func TestASignedResultIsNotClippedToUnsignedPacking(t *testing.T) {
	job := Job{Input: inMemory(), Output: inMemory(), Filter: Convolve(must(kernel.New([]float64{1, -2, 1}, 3)))}
	save(job.Input, noise(1, 9), "|u1", 9)
	check(storeAt(job.Input).Write(t.Context(), ".zattrs", []byte(`{"scale_factor":0.1}`)))
	wantError(t, job, "packed as uint8")
}
