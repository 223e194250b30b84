package parallel

import (
	"context"
	"errors"
	"slices"
	"sync"
	"testing"
)

func TestStripsRunSideBySideAndOnceEach(t *testing.T) {
	var meeting sync.WaitGroup
	meeting.Add(7)
	runs := make([]int, 100)
	err := Strips(7, len(runs), func() func(int) error {
		meeting.Done()
		meeting.Wait()
		return func(index int) error {
			runs[index]++
			return nil
		}
	})
	if err != nil || slices.Min(runs) != 1 || slices.Max(runs) != 1 {
		t.Errorf("got %v after %v", err, runs)
	}
}

func TestResultsComeInOrderUntilAnError(t *testing.T) {
	secondMade, enough := make(chan struct{}), errors.New("enough")
	var got []int
	err := InOrder(3, 1000, func() func(int) int {
		return func(index int) int {
			switch index {
			case 0:
				<-secondMade
			case 1:
				close(secondMade)
			}
			return index
		}
	}, func(index int) error {
		got = append(got, index)
		if index == 20 {
			return enough
		}
		return nil
	})
	if !errors.Is(err, enough) || len(got) != 21 || !slices.IsSorted(got) {
		t.Errorf("got %v after %v", err, got)
	}
}

func TestAPanicReachesTheCaller(t *testing.T) {
	newTask := func() func(int) error { return func(int) error { panic("fault") } }
	for name, run := range map[string]func() error{
		"Strips":  func() error { return Strips(2, 9, newTask) },
		"InOrder": func() error { return InOrder(2, 9, newTask, func(error) error { return nil }) },
	} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if fault := recover(); fault != "fault" {
					t.Errorf("got %v", fault)
				}
			}()
			t.Error("it returned", run())
		})
	}
}

func TestTheFirstErrorEndsTheOtherCalls(t *testing.T) {
	fault := errors.New("fault")
	workers := make([]int, 3)
	err := Each(t.Context(), len(workers), 100, func(ctx context.Context, worker, index int) error {
		workers[index] = worker
		if index == len(workers)-1 {
			return fault
		}
		<-ctx.Done()
		return ctx.Err()
	})
	slices.Sort(workers)
	if !errors.Is(err, fault) || !slices.Equal(workers, []int{0, 1, 2}) {
		t.Errorf("got %v from the workers %v", err, workers)
	}
}
