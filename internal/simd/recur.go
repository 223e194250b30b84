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
// the height of a pair of poles; an odd last state is one real pole. After giving its
// output for the input x, each moves on:
//
//	slope = feedback[2k]·slope + x + feedback[2k+1]·height;  height += slope
//	state = feedback[last]·state + x
//
// For poles p and p̄ the feedbacks are |p|² and −|1−p|². The second keeps its relative
// precision as p nears 1, where the textbook coefficients lose the poles in float32.
type Recursion struct {
	order int
	// Assembly relies on this layout: the feedbacks, the weights and the direct weight, and then
	// each of them again across a whole vector.
	coefficients [Cell]float32
	spread       [2*maxOrder + 1][Cell]float32
}

// NewRecursion compiles a recursion of 2 to 5 states.
func NewRecursion(feedback, weights []float32, direct float32) *Recursion {
	r := &Recursion{order: len(feedback)}
	require(r.order >= 2 && r.order <= maxOrder && len(weights) == r.order, "order out of range")
	copy(r.coefficients[:], feedback)
	copy(r.coefficients[r.order:], weights)
	r.coefficients[2*r.order] = direct
	for k := range r.spread {
		for lane := range Cell {
			r.spread[k][lane] = r.coefficients[k]
		}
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
	done := r.runVector(output, &dst[first], &src[first], &state[0], count, stride, n)
	if !done {
		r.runGo(output, dst, src, state, first, count, stride, n)
	}
}

func (r *Recursion) runVector(output Output, dst, src, state *float32, count, stride, n int) bool {
	table := &r.coefficients[0]
	switch r.order {
	case 2:
		return recurOrder2Vector(dst, src, state, table, count, stride, n, int(output))
	case 3:
		return recurOrder3Vector(dst, src, state, table, count, stride, n, int(output))
	case 4:
		return recurOrder4Vector(dst, src, state, table, count, stride, n, int(output))
	}
	return recurOrder5Vector(dst, src, state, table, count, stride, n, int(output))
}

// runGo goes row by row, so that neighbouring columns hide each other's latency.
func (r *Recursion) runGo(output Output, dst, src, state []float32, at, count, stride, n int) {
	const flushEvery = 16
	for step := range count {
		x, y := src[at:][:n], dst[at:][:n]
		if output == Write {
			direct := r.coefficients[2*r.order]
			for i, v := range x {
				y[i] = direct * v
			}
		}
		for k := 0; k+1 < r.order; k += 2 {
			r.stepPair(k, output != Discard, y, x, state[k*n:][:n], state[(k+1)*n:][:n])
		}
		if k := r.order - 1; k%2 == 0 {
			pole, weight, states := r.coefficients[k], r.coefficients[r.order+k], state[k*n:][:n]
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

func (r *Recursion) stepPair(k int, emit bool, y, x, slopes, heights []float32) {
	damping, spring := r.coefficients[k], r.coefficients[k+1]
	slopeWeight, heightWeight := r.coefficients[r.order+k], r.coefficients[r.order+k+1]
	y, slopes, heights = y[:len(x)], slopes[:len(x)], heights[:len(x)]
	for i, v := range x {
		slope, height := slopes[i], heights[i]
		if emit {
			y[i] = y[i] + slopeWeight*slope + heightWeight*height
		}
		slope = damping*slope + v + spring*height
		slopes[i], heights[i] = slope, height+slope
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
