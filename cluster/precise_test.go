package cluster

import (
	"crypto/sha256"
	"fmt"
	"strings"
	"testing"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/kernel"
)

func TestFloat64KeepsItsDigitsAcrossTasks(t *testing.T) {
	const offset = 5e6
	smallTasks(t)
	a, k, chunk := noise(1, 40, 50), must(kernel.Box(3, 5)), []int{7, 9}
	for i, v := range a.Data {
		a.Data[i] = offset + v/255
	}
	for _, border := range borders {
		a.Border, a.Fill = border, offset+0.1
		got, _ := runOn(t, a, "<f8", chunk, Median(k))
		wantNear(t, "a median under "+border.String(), got, exactMedian(a, k), 0)
		got, _ = runOn(t, a, "<f8", chunk, Precise(Convolve(k)))
		wantNear(t, "a mean under "+border.String(), got, exactMean(a, k), 1e-12*offset)
		if border == grid.Ignore {
			continue
		}
		got, tiling := runOn(t, a, "<f8", chunk, Precise(Gaussian(0.8)))
		wantNear(t, "a blur under "+border.String(), got, a.WholeGaussian(0.8).Data, 1e-12*offset)
		if tiling.count() < 3 {
			t.Errorf("%v: only %d tasks", border, tiling.count())
		}
	}
}

// An unfinished job of a release can go on only if its record stays the same.
func TestAnOrdinaryJobKeepsTheReleasedRecord(t *testing.T) {
	job, _ := smallJob(t, inMemory())
	k := must(kernel.New([]float64{1, 3}, 2))
	for _, c := range []struct {
		filter       Filter
		name, recipe string
	}{
		{Gaussian(1, 2), "gaussian", `{"Kind":"gaussian","Values":[1,2],"Shape":null,"Anchor":null,"Percent":0}`},
		{Convolve(k), "convolve", `{"Kind":"convolve","Values":[1,3],"Shape":[2],"Anchor":[1],"Percent":0}`},
		{Median(k), "percentile", `{"Kind":"percentile","Values":[1,3],"Shape":[2],"Anchor":[1],"Percent":50}`},
	} {
		job.Filter = c.filter
		p := planOf(t, job)
		digest := sha256.Sum256(append([]byte(c.recipe), p.array.Layout...))
		want := fmt.Sprintf("input:  %s\nfilter: %s\nborder: %v\ndigest: %x\n", p.Input, c.name, grid.Clamp, digest)
		if string(p.record) != want {
			t.Errorf("the record is\n%swant\n%s", p.record, want)
		}
	}
}

func TestAPreciseJobIsAnotherJob(t *testing.T) {
	ordinary, _ := smallJob(t, inMemory())
	precise := ordinary
	precise.Filter = Precise(ordinary.Filter)
	must(precise.Run(t.Context(), nil))
	if record := files(precise.Output)[recordKey]; !strings.Contains(record, "filter: precise gaussian\n") {
		t.Errorf("the record is\n%s", record)
	}
	wantError(t, ordinary, "is not this job's")
	if written := must(precise.Run(t.Context(), nil)); written != 0 {
		t.Errorf("the same job wrote %d chunks again", written)
	}
}
