package cluster

import (
	"errors"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	_ "github.com/apache/beam/sdks/v2/go/pkg/beam/runners/prism"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/testing/passert"

	"github.com/imfilter/imfilter/cluster/internal/isolate"
	"github.com/imfilter/imfilter/cluster/internal/store"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/kernel"
)

func runOnPrism(t *testing.T, job Job) (written int64, err error) {
	pipeline, scope := beam.NewPipelineWithRoot()
	done := must(job.AddTo(t.Context(), scope))
	passert.Equals(scope, done, must(store.Parse(job.Output)).String())
	result, err := beam.Run(t.Context(), "prism", pipeline)
	if err != nil {
		return 0, err
	}
	for _, counter := range result.Metrics().AllMetrics().Counters() {
		if counter.Name() == "chunks_written" {
			written += counter.Result()
		}
	}
	return written, nil
}

// prism does not retry, so the failure ends the first pipeline, and the second goes on from there.
func TestOnPrismWithATaskThatFailsOnce(t *testing.T) {
	isolate.Run(t, func() {
		job, want := smallJob(t, inMemory())
		var changes atomic.Int32
		spyOnChanges(t, func(string) error {
			change := changes.Add(1)
			if change == 12 {
				return errStopped
			}
			return nil
		})
		_, err := runOnPrism(t, job)
		if err == nil || !strings.Contains(err.Error(), "out.zarr: stopped") || isArray(job.Output) {
			t.Fatalf("the first pipeline: %v", err)
		}
		// A task of the failed pipeline may still be writing, so this is a lower bound.
		kept := int64(len(files(job.Output)) - 2)
		written := must(runOnPrism(t, job))
		if kept < 1 || written < 1 || kept+written > 24 {
			t.Errorf("%d chunks were kept and %d written", kept, written)
		}
		wantNear(t, "result", load(job.Output), want, blurTolerance)
		if written := must(runOnPrism(t, job)); written != 0 {
			t.Errorf("a finished job wrote %d chunks", written)
		}
	})
}

func TestAKernelTravelsToTheWorkers(t *testing.T) {
	isolate.Run(t, func() {
		job, _ := smallJob(t, t.TempDir())
		a := noise(1, 7, 30, 20)
		a.Border, a.Fill = grid.Constant, 1.0/3
		k := must(must(kernel.New([]float64{0.1, 0.2, 0.3, 0, 0.15, 0.25}, 2, 1, 3)).WithAnchor(0, 0, 2))
		job.Filter, job.Border, job.Fill = Convolve(k.Flip()), a.Border, a.Fill
		must(runOnPrism(t, job))
		wantNear(t, "result", load(job.Output), exactMean(a, k), 255e-5)
	})
}

// The runners that retry call a step again, in a new DoFn, after it failed or even succeeded.
func TestEveryStepMayBeRetried(t *testing.T) {
	job, want := smallJob(t, inMemory())
	save(job.Output, noise(9, 5, 5), "|u1", 2, 2)
	job.Overwrite = true
	ctx, order := t.Context(), planOf(t, job).order
	attempts := map[string]int{}
	spyOnChanges(t, func(key string) error {
		attempts[key]++
		if attempts[key] == 1 {
			return errStopped
		}
		return nil
	})
	failures := 0
	retry := func(step func() error) {
		for successes := 0; successes < 2 && failures < 100; {
			if step() == nil {
				successes++
			} else {
				failures++
			}
		}
	}
	var tasks []int
	retry(func() error {
		tasks = nil
		return (&claimFn{order}).ProcessElement(ctx, nil, func(task int) { tasks = append(tasks, task) })
	})
	for _, task := range tasks {
		retry(func() error { return (&taskFn{Order: order}).ProcessElement(ctx, task, func(int) {}) })
	}
	retry(func() error { return (&finishFn{order}).ProcessElement(ctx, nil, nil, func(string) {}) })
	if failures < 24 || failures >= 100 {
		t.Errorf("%d failures", failures)
	}
	wantNear(t, "result", load(job.Output), want, blurTolerance)
}

func TestAddToChecksAndChangesNothing(t *testing.T) {
	job, _ := smallJob(t, inMemory())
	_, scope := beam.NewPipelineWithRoot()
	must(job.AddTo(t.Context(), scope))
	if len(files(job.Output)) > 0 {
		t.Error("the output was begun")
	}
	job.Output = "testdata/v2/default"
	if _, err := job.AddTo(t.Context(), scope); !errors.Is(err, ErrExists) {
		t.Errorf("got %v", err)
	}
}
