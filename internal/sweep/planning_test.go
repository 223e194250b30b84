package sweep

import (
	"context"
	"errors"
	"testing"

	"github.com/imfilter/imfilter/grid"
)

func TestMemoKeepsTheLatestFew(t *testing.T) {
	var memo Memo[int, int]
	plans := 0
	for _, key := range []int{1, 2, 1, 3, 4, 2, 5, 5} {
		got := memo.Get(key, func() int {
			plans++
			return -key
		})
		if got != -key {
			t.Errorf("key %d gives %d", key, got)
		}
	}
	_, oldest := memo.Known(1)
	_, latest := memo.Known(5)
	if plans != 5 || oldest || !latest {
		t.Errorf("%d plans; the oldest is known: %v; the latest: %v", plans, oldest, latest)
	}
}

// planning applies a filter whose long planning is plan.
func planning(ctx context.Context, plan func() int) (dst []float32, err error) {
	dst = []float32{0}
	to, _ := grid.Of(dst, 1)
	from, _ := grid.Of([]float32{7}, 1)
	return dst, New(Spec{Plan: func(in Signal) Signal {
		Await(in, quickWeights+1, plan)
		return in
	}}).Apply(ctx, to, from, nil)
}

func TestACancelledCallDoesNotWaitForItsPlan(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	returned := make(chan int)
	defer close(returned)
	dst, err := planning(ctx, func() int {
		cancel()
		return <-returned
	})
	if !errors.Is(err, context.Canceled) || dst[0] != 0 {
		t.Errorf("the call wrote %v and returned %v", dst, err)
	}
}

func TestAPanicInPlanningReachesTheCaller(t *testing.T) {
	defer func() {
		if got := recover(); got != "plan" {
			t.Errorf("recovered %v", got)
		}
	}()
	_, err := planning(t.Context(), func() int { panic("plan") })
	t.Errorf("the call returned %v", err)
}
