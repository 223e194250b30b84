// Package parallel shares the strips of a picture, or the chunks of an array, among goroutines.
package parallel

import (
	"context"
	"sync"
	"sync/atomic"
)

// Strips runs a task for each index below count, on up to workers goroutines, and stops at the
// first error. Each goroutine calls newTask once, so its task may keep scratch. The indices
// begin in order. A task's panic comes out in the caller.
func Strips(workers, count int, newTask func() func(index int) error) error {
	if min(workers, count) == 1 {
		return alone(count, newTask())
	}
	var next atomic.Int64
	var first sync.Once
	var outcome func() error
	stop := func(with func() error) {
		next.Store(int64(count))
		first.Do(func() { outcome = with })
	}
	var group sync.WaitGroup
	for range min(max(workers, 1), count) {
		group.Go(func() {
			defer func() {
				if fault := recover(); fault != nil {
					stop(func() error { panic(fault) })
				}
			}()
			task := newTask()
			for index := next.Add(1) - 1; index < int64(count); index = next.Add(1) - 1 {
				if err := task(int(index)); err != nil {
					stop(func() error { return err })
				}
			}
		})
	}
	group.Wait()
	if outcome == nil {
		return nil
	}
	return outcome()
}

// alone spares the start of a goroutine, which counts where there is little to do.
func alone(count int, task func(index int) error) error {
	for index := range count {
		if err := task(index); err != nil {
			return err
		}
	}
	return nil
}

// Each is [Strips] for calls that may wait: the first error also ends the context of the others.
// worker is below workers, and no two calls have the same at a time.
func Each(ctx context.Context, workers, count int, do func(ctx context.Context, worker, index int) error) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	var first sync.Once
	var cause error
	var hired atomic.Int64
	return Strips(workers, count, func() func(int) error {
		worker := int(hired.Add(1)) - 1
		return func(index int) error {
			err := ctx.Err()
			if err == nil {
				err = do(ctx, worker, index)
			}
			if err == nil {
				return nil
			}
			// The calls that it cuts short must not hide it.
			first.Do(func() { cause = err })
			cancel()
			return cause
		}
	})
}

// InOrder makes count results side by side, as [Strips] would, and passes them to use one at
// a time, in order, on the caller's goroutine. Only a few wait at any time.
func InOrder[T any](workers, count int, newMaker func() func(index int) T, use func(T) error) error {
	workers = min(max(workers, 1), count)
	type order struct {
		index  int
		result chan func() T
	}
	waiting := make([]chan func() T, 2*workers)
	orders := make(chan order, len(waiting))
	var group sync.WaitGroup
	defer group.Wait()
	defer close(orders)
	for range workers {
		group.Go(func() {
			maker := sync.OnceValue(newMaker)
			for o := range orders {
				// OnceValue keeps a panic too, and repeats it for the caller.
				result := sync.OnceValue(func() T { return maker()(o.index) })
				settle(result)
				o.result <- result
			}
		})
	}
	place := func(index int) {
		if index < count {
			orders <- order{index, waiting[index%len(waiting)]}
		}
	}
	for index := range waiting {
		waiting[index] = make(chan func() T, 1)
		place(index)
	}
	for index := range count {
		result := <-waiting[index%len(waiting)]
		place(index + len(waiting))
		if err := use(result()); err != nil {
			return err
		}
	}
	return nil
}

func settle[T any](result func() T) {
	defer func() { _ = recover() }()
	result()
}
