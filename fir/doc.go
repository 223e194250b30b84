// Package fir applies kernels directly: each output is the weighted sum of its window,
//
//	y(p) = Σ k(q)·x(p + q − anchor)
//
// which is algorithm 1 in Porikli, "Reshuffling: A Fast Algorithm for Filtering with
// Arbitrary Kernels" (2008). Four rows of outputs stay in registers, so that one load
// serves four weights, and zero weights are skipped.
//
// [New] costs a multiplication and an addition for each non-zero weight. [Separable] and
// [Gaussian] cost that for each weight of each axis, and half the multiplications where the
// weights are symmetric. They filter each row as it is loaded, and go down a ring of those
// rows, so nothing is rounded or written to memory between the two.
//
// Results are exact but for float32 rounding, and a NaN spoils only the outputs whose
// kernel covers it. Choose this package for small or irregular kernels, or leave the choice
// to imfilter.Correlate.
package fir
