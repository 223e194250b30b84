package main

import (
	"fmt"
	"log"
	"math"
	"slices"

	"github.com/imfilter/imfilter/bench/compare/cases"
)

// contender is a case in a program, and its time in each round so far.
type contender struct {
	program *program
	name    string
	times   []float64
}

// best passes over the very lowest time, which may be an error of the CPU clock.
func (c *contender) best() float64 { return slices.Sorted(slices.Values(c.times))[1] }

// noise is by what fraction the best times of the even and of the odd rounds differ.
func (c *contender) noise() float64 {
	best := [2]float64{math.Inf(1), math.Inf(1)}
	for round, time := range c.times {
		best[round%2] = min(best[round%2], time)
	}
	return max(best[0], best[1])/min(best[0], best[1]) - 1
}

// race compares the time of b with that of a.
type race struct {
	group string // the races of a group have a mean of their own
	a, b  contender
}

func (r *race) ratio() float64 { return r.b.best() / r.a.best() }

// run adds rounds in which the two take turns, and each is first as often.
func (r *race) run(s settings, rounds int) error {
	order := []*contender{&r.a, &r.b}
	for range rounds {
		for _, c := range order {
			reply := c.program.ask(cases.Request{Name: c.name, Duration: s.turn, Workers: s.workers})
			if failure := reply.Error + reply.Panic; failure != "" {
				return fmt.Errorf("%s in %s: %s", c.name, c.program.version, failure)
			}
			c.times = append(c.times, reply.Time)
		}
		slices.Reverse(order)
	}
	return nil
}

// runAll runs every race, and twice more those that are above the threshold. Each pass has new
// processes, in case one was unlucky with its memory.
func runAll(s settings, races []*race) error {
	for pass := range 3 {
		log.Printf("pass %d: %d cases", pass+1, len(races))
		for _, r := range races {
			if err := r.run(s, s.rounds*(pass+1)); err != nil {
				return err
			}
		}
		races[0].a.program.stop()
		races[0].b.program.stop()
		races = slices.DeleteFunc(slices.Clone(races), func(r *race) bool { return r.ratio() <= s.threshold })
		if len(races) == 0 {
			break
		}
	}
	return nil
}
