package imfilter_test

import (
	"context"
	"fmt"
	"log"
	"testing"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/testing/conformance"
	"github.com/imfilter/imfilter/kernel"
)

func TestMedianAndPercentile(t *testing.T) {
	three, two, five := made(kernel.Box(3)), made(kernel.Box(2)), made(kernel.Box(5))
	for _, c := range []struct {
		filter grid.Filter
		want   []float64
	}{
		{made(imfilter.Median(three)), []float64{1, 2, 8, 3, 3}},
		{made(imfilter.Median(two)), []float64{1, 9, 9, 8, 8}},
		{made(imfilter.Percentile(five, 25)), []float64{1, 1, 2, 3, 3}},
		{made(imfilter.Percentile(three, 0)), []float64{1, 1, 2, 2, 3}},
		{made(imfilter.Percentile(three, 100)), []float64{9, 9, 9, 8, 8}},
		{made(imfilter.Chain(made(imfilter.Median(three)), made(imfilter.Median(three)))), []float64{1, 2, 3, 3, 3}},
	} {
		conformance.Near(t, fmt.Sprint(c.filter), conformance.Row(t, c.filter, grid.Clamp, 1, 9, 2, 8, 3), c.want, 0)
	}
	f, err := imfilter.Percentile(three, 101)
	conformance.Refused(t, err, "percentage is 101")
	if f != nil {
		t.Error("an error came with a filter")
	}
	conformance.Refused(t, conformance.Err(imfilter.Median(nil)), "nil")
}

// A median removes a spike, and keeps a step.
func ExampleMedian() {
	samples := []uint16{10, 10, 900, 10, 10, 50, 50, 50}
	signal, err := grid.Of(samples, len(samples))
	if err != nil {
		log.Fatal(err)
	}
	window, err := kernel.Box(3)
	if err != nil {
		log.Fatal(err)
	}
	median, err := imfilter.Median(window)
	if err != nil {
		log.Fatal(err)
	}
	if err := median.Apply(context.Background(), signal, signal, nil); err != nil {
		log.Fatal(err)
	}
	fmt.Println(samples)
	// Output: [10 10 10 10 10 50 50 50]
}
