package simd

import "math"

// Output is what a recursion does with its results.
type Output int

// The outputs.
const (
	Discard Output = iota // only the state moves on
	Write                 // y = direct·x + Σ weight·state
	Add                   // y += Σ weight·state
)

const maxOrder = 5

// Recursion is a bank of parallel recursive sections. States 2k and 2k+1 are the slope and
// the level of a pair of poles; an odd last state is one real pole. After giving its
// output for the input x, each moves on:
//
//	slope = feedback[2k]·slope + x + feedback[2k+1]·level;  level += slope
//	state = feedback[last]·state + x
//
// For poles p and p̄ the feedbacks are |p|² and −|1−p|². The second keeps its relative
// precision as p nears 1, where the textbook coefficients lose the poles in float32.
type Recursion struct {
	order int
	table [2*maxOrder + 1][Cell]float32 // feedbacks, weights, direct; each fills a vector
}

// NewRecursion compiles a recursion of 2 to 5 states.
func NewRecursion(feedback, weights []float32, direct float32) *Recursion {
	r := &Recursion{order: len(feedback)}
	require(r.order >= 2 && r.order <= maxOrder && len(weights) == r.order, "order out of range")
	for lane := range Cell {
		for k := range r.order {
			r.table[k][lane], r.table[r.order+k][lane] = feedback[k], weights[k]
		}
		r.table[2*r.order][lane] = direct
	}
	return r
}

// Run steps n independent columns, a multiple of Block, through count rows that lie
// |stride| floats apart: from the first to the last, or backwards if stride is negative.
// state holds a row of n floats for each state. Denormal states are flushed to zero.
func (r *Recursion) Run(output Output, dst, src, state []float32, count, stride, n int) {
	if count == 0 {
		return
	}
	if output == Discard {
		dst = src
	}
	last, first := (count-1)*max(stride, -stride), 0
	require(count > 0 && n > 0 && n%Block == 0 && len(state) >= r.order*n, "state too short")
	require(last+n <= min(len(dst), len(src)), "rows too short")
	if stride < 0 {
		first = last
	}
	to, from, table := &dst[first], &src[first], &r.table[0][0]
	switch {
	case !onX86():
		r.runGo(output, dst, src, state, first, count, stride, n)
	case r.order == 2:
		recurOrder2Vector(to, from, &state[0], table, count, stride, n, int(output))
	case r.order == 3:
		recurOrder3Vector(to, from, &state[0], table, count, stride, n, int(output))
	case r.order == 4:
		recurOrder4Vector(to, from, &state[0], table, count, stride, n, int(output))
	default:
		recurOrder5Vector(to, from, &state[0], table, count, stride, n, int(output))
	}
}

// runGo goes row by row, so that neighbouring columns hide each other's latency.
func (r *Recursion) runGo(output Output, dst, src, state []float32, at, count, stride, n int) {
	const flushEvery = 16
	for step := range count {
		x, y := src[at:][:n], dst[at:][:n]
		if output == Write {
			direct := r.table[2*r.order][0]
			for i, v := range x {
				y[i] = direct * v
			}
		}
		for k := 0; k+1 < r.order; k += 2 {
			r.stepPair(k, output != Discard, y, x, state[k*n:][:n], state[(k+1)*n:][:n])
		}
		if k := r.order - 1; k%2 == 0 {
			pole, weight, states := r.table[k][0], r.table[r.order+k][0], state[k*n:][:n]
			for i, v := range x {
				if output != Discard {
					y[i] += weight * states[i]
				}
				states[i] = pole*states[i] + v
			}
		}
		if step%flushEvery == flushEvery-1 {
			flushTiny(state[:r.order*n])
		}
		at += stride
	}
}

func (r *Recursion) stepPair(k int, emit bool, y, x, slopes, levels []float32) {
	damping, spring := r.table[k][0], r.table[k+1][0]
	slopeWeight, levelWeight := r.table[r.order+k][0], r.table[r.order+k+1][0]
	y, slopes, levels = y[:len(x)], slopes[:len(x)], levels[:len(x)]
	for i, v := range x {
		slope, level := slopes[i], levels[i]
		if emit {
			y[i] = y[i] + slopeWeight*slope + levelWeight*level
		}
		slope = damping*slope + v + spring*level
		slopes[i], levels[i] = slope, level+slope
	}
}

// flushTiny zeroes states that are about to become denormal, which is slow on many cores.
func flushTiny(states []float32) {
	const tiny = 1e-30
	for i, s := range states {
		if math.Float32bits(s)<<1 < math.Float32bits(tiny)<<1 {
			states[i] = 0
		}
	}
}
