package cluster

import (
	"context"
	"errors"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"
)

func init() {
	register.DoFn3x1[context.Context, []byte, func(int), error](&claimFn{})
	register.DoFn3x1[context.Context, int, func(int), error](&taskFn{})
	register.DoFn4x1[context.Context, []byte, func(*int) bool, func(string), error](&finishFn{})
	register.Emitter1[int]()
	register.Emitter1[string]()
	register.Iter1[int]()
}

// AddTo adds the job to a pipeline. It checks the input and the output now, and changes nothing
// before the pipeline runs. The result is a PCollection<string> that gets the output's address
// once that is finished.
//
// Only the numbers of tasks pass through the pipeline, so every worker must see input and output at
// the same addresses. The counter imfilter/chunks_written shows the progress.
func (j Job) AddTo(ctx context.Context, s beam.Scope) (beam.PCollection, error) {
	if !s.IsValid() {
		return beam.PCollection{}, errors.New("the scope is not valid")
	}
	w, err := j.work(ctx)
	if err != nil {
		return beam.PCollection{}, err
	}
	if err := w.inspect(ctx); err != nil {
		return beam.PCollection{}, err
	}
	s = s.Scope("imfilter")
	tasks := beam.ParDo(s, &claimFn{w.order}, beam.Impulse(s))
	// Without a shuffle, a runner would keep all tasks on the machine that listed them.
	done := beam.ParDo(s, &taskFn{Order: w.order}, beam.Reshuffle(s, tasks))
	// A side input holds a step back until all of it is there.
	return beam.ParDo(s, &finishFn{w.order}, beam.Impulse(s), beam.SideInput{Input: done}), nil
}

type claimFn struct{ Order order }

// ProcessElement numbers the tasks in turn for each array.
func (f *claimFn) ProcessElement(ctx context.Context, _ []byte, emit func(int)) error {
	w, err := f.Order.work(ctx)
	if err != nil {
		return err
	}
	if err := w.claim(ctx); err != nil {
		return err
	}
	for i, p := range w.arrays {
		for task := 0; task < p.tiling.count() && !p.isFinished; task++ {
			emit(task*len(w.arrays) + i)
		}
	}
	return nil
}

type taskFn struct {
	Order order
	work  *work
	// worker keeps its memory from one array to the next.
	worker worker
}

var chunksWritten = beam.NewCounter("imfilter", "chunks_written")

func (f *taskFn) ProcessElement(ctx context.Context, task int, emit func(int)) (err error) {
	if f.work == nil {
		if f.work, err = f.Order.work(ctx); err != nil {
			return err
		}
	}
	p := f.work.arrays[task%len(f.work.arrays)]
	if err := p.join(ctx); err != nil {
		return err
	}
	f.worker.plan, f.worker.threads = p, 1 // the runner fills the cores with tasks
	err = f.worker.run(ctx, task/len(f.work.arrays), func(_, written int) { chunksWritten.Inc(ctx, int64(written)) })
	if err == nil {
		emit(task)
	}
	return err
}

type finishFn struct{ Order order }

func (f *finishFn) ProcessElement(ctx context.Context, _ []byte, _ func(*int) bool, emit func(string)) error {
	w, err := f.Order.work(ctx)
	if err != nil {
		return err
	}
	if err := w.finish(ctx); err != nil {
		return err
	}
	emit(w.Output.String())
	return nil
}
