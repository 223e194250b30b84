package cluster

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/cluster/internal/zarr"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/testing/reference"
	"github.com/imfilter/imfilter/kernel"
)

var borders = []grid.Border{grid.Clamp, grid.Reflect, grid.Mirror, grid.Wrap, grid.Constant, grid.Ignore}

// runOn filters a in chunks of the given shape, and also tells how the work was cut.
func runOn(t *testing.T, a reference.Array, dtype string, chunk []int, f Filter) ([]float64, tiling) {
	root := inMemory()
	job := Job{Input: root + "/in", Output: root + "/out", Filter: f, Border: a.Border, Fill: a.Fill}
	save(job.Input, a, dtype, chunk...)
	must(job.Run(t.Context(), nil))
	return load(job.Output), planOf(t, job).tiling
}

// exactMean is a weighted mean under any border.
func exactMean(a reference.Array, k *kernel.Kernel) []float64 {
	if a.Border != grid.Ignore {
		return a.Correlate(k.Weights(), k.Shape(), k.Anchor()).Data
	}
	a.Fill = 0
	inside := a.Blank()
	for i := range inside.Data {
		inside.Data[i] = 1
	}
	sums := a.Correlate(k.Weights(), k.Shape(), k.Anchor()).Data
	for i, weight := range inside.Correlate(k.Weights(), k.Shape(), k.Anchor()).Data {
		sums[i] /= weight
	}
	return sums
}

func exactMedian(a reference.Array, k *kernel.Kernel) []float64 {
	if a.Border == grid.Ignore {
		a.Fill = math.NaN()
	}
	return a.Windows(k.Shape(), k.Anchor(), func(window []float64) float64 {
		inside := slices.DeleteFunc(slices.Sorted(slices.Values(window)), math.IsNaN)
		return inside[len(inside)/2]
	}).Data
}

func TestNoSeamsUnderAnyBorder(t *testing.T) {
	smallTasks(t)
	random := rand.New(rand.NewPCG(1, 2))
	thinAndCut := map[grid.Border]int{}
	for round := range 120 {
		dims := 1 + round/len(borders)%4
		var shape, chunk, window, anchor []int
		for axis := range dims {
			shape = append(shape, 1+random.IntN([]int{90, 40, 18, 7}[dims-1]))
			chunk = append(chunk, 1+random.IntN(5))
			window = append(window, 1+random.IntN([]int{40, 9, 5, 3}[dims-1]))
			anchor = append(anchor, random.IntN(window[axis]))
		}
		a := noise(uint64(round), shape...)
		a.Border, a.Fill = borders[round%len(borders)], 40
		k := must(kernel.FromFunc(func([]int) float64 { return 0.1 + random.Float64() }, window...))
		k = must(must(k.Normalize()).WithAnchor(anchor...))
		name := fmt.Sprintf("%v in %v under %v, kernel %v at %v", shape, chunk, a.Border, window, anchor)

		got, tiling := runOn(t, a, "<f4", chunk, Convolve(k.Flip()))
		wantNear(t, "mean of "+name, got, exactMean(a, k), 255e-5)
		got, _ = runOn(t, a, "|u1", chunk, Median(k))
		wantNear(t, "median of "+name, got, exactMedian(a, k), 0)
		if tiling.count() > 2 && tiling.reach[raster.X] > chunk[dims-1] {
			thinAndCut[a.Border]++
		}
	}
	if len(thinAndCut) < len(borders) {
		t.Errorf("too few cases had several tasks and chunks thinner than the halo: %v", thinAndCut)
	}
}

// A decimating blur would be within its promise even with a step at each seam, so this also
// compares with the blur of the whole array, which it must equal up to rounding.
func TestABlurHasNoStepBetweenTasks(t *testing.T) {
	smallTasks(t)
	for _, c := range []struct {
		sigma        []float64
		shape, chunk []int
	}{
		{[]float64{2, 4, 4}, []int{30, 90, 70}, []int{7, 11, 13}},
		{[]float64{9, 7}, []int{300, 260}, []int{37, 29}},
		{[]float64{5, 0, 0}, []int{200, 3, 40}, []int{1, 3, 40}},
		{[]float64{30}, []int{2000}, []int{101}},
	} {
		for _, border := range borders {
			a := noise(3, c.shape...)
			a.Border, a.Fill = border, 40
			name := fmt.Sprintf("σ %v under %v", c.sigma, border)
			got, tiling := runOn(t, a, "<f4", c.chunk, Gaussian(c.sigma...))
			if tiling.count() < 3 || tiling.lattice.Product() == 1 {
				t.Errorf("%s: %d tasks on the lattice %v", name, tiling.count(), tiling.lattice)
			}
			wantNear(t, name, got, must(a.Through(must(imfilter.Gaussian(c.sigma...)))).Data, 255*2e-6)
			if border != grid.Ignore {
				exact := a.Gaussian(c.sigma...).Data
				wantNear(t, name, got, exact, blurTolerance)
				got, _ = runOn(t, a, "|u1", c.chunk, Gaussian(c.sigma...))
				wantNear(t, name+" on bytes", got, exact, 1.5)
			}
		}
	}
}

func TestWorkersAndStoresGiveTheSameChunks(t *testing.T) {
	var first map[string]string
	for i, root := range []string{t.TempDir(), fileURL(t.TempDir()), inMemory()} {
		job, want := smallJob(t, root)
		var seen []int
		written := must(job.Run(t.Context(), &Options{Workers: 1 + 3*i, Progress: func(done, total int) {
			seen = append(seen, 100*done/total)
		}}))
		if written != 24 || len(seen) != 25 || !slices.IsSorted(seen) || seen[24] != 100 {
			t.Errorf("%s: wrote %d chunks, with the progress %v", root, written, seen)
		}
		wantNear(t, root, load(job.Output), want, blurTolerance)
		chunks := files(job.Output)
		delete(chunks, recordKey)
		delete(chunks, stampsKey)
		if first == nil {
			first = chunks
		}
		if len(chunks) != 24+1 || !maps.Equal(chunks, first) {
			t.Errorf("%s: the files differ: %v", root, slices.Sorted(maps.Keys(chunks)))
		}
	}
}

func TestATaskIsSmallInAnyArray(t *testing.T) {
	for _, length := range []int{500, 5000, 50000} {
		root := inMemory()
		const metadata = `{"zarr_format":2,"shape":[%d,%[1]d,%[1]d],"chunks":[64,128,256],"dtype":"<u2","order":"C"}`
		check(storeAt(root).Write(t.Context(), ".zarray", fmt.Appendf(nil, metadata, length)))
		tiling := must(newTiling(must(zarr.Open(t.Context(), storeAt(root))), must(imfilter.Gaussian(2, 4, 4)), grid.Wrap))
		_, window := tiling.boxes(tiling.count() / 2)
		if bytes := 2 * window.Size.Product(); bytes > 24<<20 {
			t.Errorf("length %d: a task reads %v bytes", length, bytes)
		}
		wantError(t, Job{Input: root, Output: inMemory(), Filter: Gaussian(1, 1, 1, 1)}, "axes")
		if length > 500 {
			wantError(t, Job{Input: root, Output: inMemory(), Filter: Gaussian(1000)}, "one chunk with its halo")
		}
	}
}

func TestAnEmptyArray(t *testing.T) {
	job := Job{Input: inMemory(), Output: inMemory(), Filter: Gaussian(1)}
	check(storeAt(job.Input).Write(t.Context(), ".zarray", []byte(`{"zarr_format":2,"shape":[0,9],"chunks":[2,2],"dtype":"|u1","order":"C"}`)))
	if must(job.Run(t.Context(), nil)) != 0 || !isArray(job.Output) {
		t.Error("want an array without chunks")
	}
}

func TestABadJobChangesNothing(t *testing.T) {
	root := t.TempDir()
	good, _ := smallJob(t, root)
	good.Overwrite = true
	before := files(root)
	for _, c := range []struct {
		want   string
		change func(*Job)
	}{
		{"no filter", func(j *Job) { j.Filter = Filter{} }},
		{"NaN", func(j *Job) { j.Filter = Gaussian(math.NaN()) }},
		{"kernel is nil", func(j *Job) { j.Filter = Median(nil) }},
		{"Ignore", func(j *Job) { j.Filter, j.Border = Convolve(must(kernel.Sobel(0, 2))), grid.Ignore }},
		{"Border", func(j *Job) { j.Border = 99 }},
		{"empty", func(j *Job) { j.Output = "" }},
		{"overlap", func(j *Job) { j.Output = j.Input + "/" }},
		{"overlap", func(j *Job) { j.Output = fileURL(j.Input) }},
		{"overlap", func(j *Job) { j.Output = j.Input + "/a/b" }},
		{"overlap", func(j *Job) { j.Output = root }},
		{"overlap", func(j *Job) { j.Input, j.Output = "mem://b/a", "mem://b/x/../a/" }},
		{"overlap", func(j *Job) { j.Input, j.Output = "mem://b/a", "mem://b" }},
		{"no driver", func(j *Job) { j.Output = "unknown://b/a" }},
	} {
		job := good
		c.change(&job)
		wantError(t, job, c.want)
	}
	if !maps.Equal(files(root), before) {
		t.Error("files changed")
	}
}
