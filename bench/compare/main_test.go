package main

import (
	"math"
	"strings"
	"testing"

	"github.com/imfilter/imfilter/bench/compare/cases"
)

func TestATreeHasItsOwnBits(t *testing.T) {
	if testing.Short() {
		t.Skip("builds two programs")
	}
	var out strings.Builder
	if err := run(&out, []string{"-bits", "-count", "50", "../..", "../.."}); err != nil {
		t.Fatalf("%v\n%s", err, &out)
	}
	if !strings.HasPrefix(out.String(), "0 of 50 cases differ") {
		t.Error(out.String())
	}
}

func TestDifference(t *testing.T) {
	old := cases.Reply{Samples: []float64{1, math.NaN(), 3, 4}}
	for want, reply := range map[string]cases.Reply{
		"2 of 4 samples differ, by up to 2 (sample 3 was 4, is 6)":      {Samples: []float64{2, math.NaN(), 3, 6}},
		"1 of 4 samples differ, by up to +Inf (sample 1 was NaN, is 0)": {Samples: []float64{1, 0, 3, 4}},
		"was a result, is an error (no)":                                {Error: "no"},
	} {
		if got := difference(old, reply); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestRatiosAreOfTheBestTimes(t *testing.T) {
	races := []*race{
		{a: contender{times: []float64{3, 1, 1}}, b: contender{times: []float64{8, 9, 0.1}}},
		{a: contender{times: []float64{2, 2}}, b: contender{times: []float64{5, 1, 1}}},
	}
	if got := geometricMean(races); math.Abs(got-2) > 1e-12 {
		t.Errorf("the mean of 8 and 1/2 is %v, want 2", got)
	}
}
