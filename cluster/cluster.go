// Package cluster filters Zarr arrays and datasets of any size, in one process or on Apache Beam.
//
//	job := cluster.Job{Input: "in.zarr", Output: "out.zarr", Filter: cluster.Gaussian(2, 4, 4)}
//	_, err := job.Run(ctx, nil) // here and now
//	done, err := job.AddTo(ctx, scope) // or as steps of your pipeline
//
// A task reads a few chunks with a halo, filters them, and writes whole chunks atomically, so
// it may be repeated. The output gets its metadata last: until then no reader takes it for an
// array, and the same job goes on where it stopped.
//
// docs/cluster.md has the formats, the choice of chunks and the costs.
package cluster

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"sync"

	"github.com/imfilter/imfilter/cluster/internal/zarr"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/file/parallel"
)

// Job filters one array into another of the same shape, chunks, type and codec, but without shards. That has the
// same attributes, as far as they stay true. From an xarray dataset or an OME-Zarr image it makes such a group.
//
// It publishes exactly its filter of the input as that was listed, or it fails and says why.
type Job struct {
	// Input and Output are folders, or URLs such as s3://bucket/scans/a.zarr. For a URL other
	// than file://, the program must import its driver, such as gocloud.dev/blob/s3blob.
	Input, Output string
	Filter        Filter
	// Border and Fill apply at the array's ends, as in grid.Options.
	Border grid.Border
	Fill   float64
	// Overwrite allows replacing a finished array, or the unfinished output of another job.
	// The unfinished output of this job is continued even so.
	Overwrite bool
	// Variables are the ones to filter in a dataset. If that has only one, it need not be named.
	Variables []string
	// Axes says which axes are the filter's (z,) y and x:
	//
	//	""               the last ones
	//	"auto"           by their names, so that time and channels are not mixed unasked
	//	"tzyx", "yx-"    a letter from t, c, z, y and x for each axis, or - for any other
	//	"depth,lat,lon"  the array's own names
	Axes string
	// NoData, if set, is the value of missing samples, which are treated as by imfilter.KeepMissing. An xarray
	// variable's output declares it. If it is nil, those are the variable's _FillValue and missing_value.
	NoData *float64
	// IgnoreFillValue makes the samples data that those two attributes call missing, and drops both.
	IgnoreFillValue bool
	// Warn, if set, is told what is left out. Calls never overlap.
	Warn func(message string)
}

// ErrExists says that the output is another job's or out of date, and Overwrite is not set.
var ErrExists = errors.New("the output exists")

// Options are the settings of [Job.Run]. A nil *Options means the zero value.
type Options struct {
	// Workers is the number of tasks at a time; 0 means GOMAXPROCS. The result does not depend on it.
	Workers int
	// Progress, if set, is told how many of the output's chunks are there. Calls may come from
	// any goroutine, but never overlap.
	Progress func(done, total int)
}

// Run does the job in this process, and opens no port. It returns the number of chunks that it
// wrote, which leaves out those of earlier runs.
func (j Job) Run(ctx context.Context, opts *Options) (written int, err error) {
	if opts == nil {
		opts = new(Options)
	}
	if opts.Workers < 0 {
		return 0, fmt.Errorf("Options.Workers is %d, want 0 or more", opts.Workers)
	}
	w, err := j.work(ctx)
	if err != nil {
		return 0, err
	}
	if err := w.claim(ctx); err != nil {
		return 0, err
	}
	tally := &tally{progress: opts.Progress}
	for _, p := range w.arrays {
		tally.total += p.array.Total()
		if p.isFinished {
			tally.kept += p.array.Total()
		}
	}
	tally.add(0, 0)
	for _, p := range w.arrays {
		p.warnOfNaN = sync.OnceFunc(func() {
			j.warn(fmt.Sprintf("%s has NaNs, which the filter takes for data: a no-data value of NaN leaves them out", p.Input))
		})
		if err := p.runTasks(ctx, cmp.Or(opts.Workers, runtime.GOMAXPROCS(0)), tally); err != nil {
			return tally.written, err
		}
	}
	return tally.written, w.finish(ctx)
}

func (j Job) warn(message string) {
	if j.Warn != nil {
		j.Warn(message)
	}
}

func (p *plan) runTasks(ctx context.Context, workers int, tally *tally) error {
	if p.isFinished {
		return nil
	}
	tasks := p.tiling.count()
	p.reader.Expect(tasks, func(task int) zarr.Box {
		_, window := p.tiling.boxes(task)
		return window
	})
	defer p.adopt(p.stamps) // a new reader frees the memory of this one
	team := make([]worker, min(workers, tasks))
	for i := range team {
		team[i] = worker{plan: p, threads: max(workers/tasks, 1)}
	}
	return parallel.Each(ctx, len(team), tasks, func(ctx context.Context, member, task int) error { return team[member].run(ctx, task, tally.add) })
}

// tally counts chunks.
type tally struct {
	sync.Mutex
	kept, written, total int
	progress             func(done, total int)
}

func (t *tally) add(kept, written int) {
	t.Lock()
	defer t.Unlock()
	t.kept += kept
	t.written += written
	if t.progress != nil {
		t.progress(t.kept+t.written, t.total)
	}
}
