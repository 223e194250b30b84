// Package cluster filters Zarr arrays of any size, in one process or on Apache Beam.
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
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/imfilter/imfilter/grid"
)

// Job filters one array into another of the same shape, chunks, type, codec and attributes.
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
}

// ErrExists says that the output is another job's, and Overwrite is not set.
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
	p, err := j.plan(ctx)
	if err != nil {
		return 0, err
	}
	finished, err := p.claim(ctx)
	if err != nil {
		return 0, err
	}
	tally := &tally{total: p.array.Total(), progress: opts.Progress}
	if finished {
		tally.add(tally.total, 0)
		return 0, nil
	}
	tally.add(0, 0)
	if err := p.runTasks(ctx, cmp.Or(opts.Workers, runtime.GOMAXPROCS(0)), tally); err != nil {
		return tally.written, err
	}
	return tally.written, p.finish(ctx)
}

func (p *plan) runTasks(ctx context.Context, workers int, tally *tally) error {
	tasks := p.tiling.count()
	group, ctx := errgroup.WithContext(ctx)
	var taken atomic.Int64
	for range min(workers, tasks) {
		group.Go(func() error {
			w := p.newWorker(max(workers/tasks, 1))
			for {
				task := int(taken.Add(1)) - 1
				if task >= tasks {
					return nil
				}
				if err := w.run(ctx, task, tally.add); err != nil {
					return err
				}
			}
		})
	}
	return group.Wait()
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
