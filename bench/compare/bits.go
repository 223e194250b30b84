package main

import (
	"fmt"
	"io"
	"math"
	"sync"

	"github.com/imfilter/imfilter/bench/compare/cases"
)

// compareBits lists the random cases whose results differ, and fails if there are any.
func compareBits(out io.Writer, s settings, a, b *program) error {
	var total, refused, different int
	for seed := s.seed; seed < s.seed+s.count; seed++ {
		description := cases.Describe(seed)
		if !s.run.MatchString(description) {
			continue
		}
		total++
		x, y := askBoth(a, b, cases.Request{Seed: seed})
		if x.Error != "" && y.Error != "" {
			refused++
			continue
		}
		if x.Hash == y.Hash && x.Panic == "" && y.Panic == "" {
			continue
		}
		different++
		x, y = askBoth(a, b, cases.Request{Seed: seed, WithSamples: true})
		if _, err := fmt.Fprintf(out, "%d: %s: %s\n", seed, description, difference(x, y)); err != nil {
			return err
		}
	}
	if total == 0 {
		return errNoCase
	}
	summary := fmt.Sprintf("%d of %d cases differ, and both versions refuse %d", different, total, refused)
	if different > 0 {
		return fmt.Errorf("%s\nto run case N again: compare -bits -seed N -count 1 %s %s", summary, a.version, b.version)
	}
	_, err := fmt.Fprintln(out, summary)
	return err
}

func askBoth(a, b *program, request cases.Request) (x, y cases.Reply) {
	var first sync.WaitGroup
	first.Go(func() { x = a.ask(request) })
	y = b.ask(request)
	first.Wait()
	return x, y
}

func difference(x, y cases.Reply) string {
	if x.Samples == nil || y.Samples == nil {
		return fmt.Sprintf("was %s, is %s", outcome(x), outcome(y))
	}
	count, where, largest := 0, 0, -1.0
	for i, u := range x.Samples {
		v := y.Samples[i]
		if math.Float64bits(u) == math.Float64bits(v) || math.IsNaN(u) && math.IsNaN(v) {
			continue
		}
		count++
		gap := math.Abs(u - v)
		if math.IsNaN(gap) {
			gap = math.Inf(1)
		}
		if gap > largest {
			where, largest = i, gap
		}
	}
	if count == 0 {
		return "differed once, but not when repeated"
	}
	return fmt.Sprintf("%d of %d samples differ, by up to %.3g (sample %d was %v, is %v)",
		count, len(x.Samples), largest, where, x.Samples[where], y.Samples[where])
}

func outcome(reply cases.Reply) string {
	switch {
	case reply.Panic != "":
		return "a panic (" + reply.Panic + ")"
	case reply.Error != "":
		return "an error (" + reply.Error + ")"
	default:
		return "a result"
	}
}
