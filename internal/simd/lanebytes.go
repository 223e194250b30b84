package simd

// NarrowLanes is FromLanes and Narrow in one step, for exactly n samples of a Cell of rows. Those
// two are its twin: it returns false, and leaves the work to them, unless dst is Uint8, n is a
// Block at least, and the level has the routine. next is the distance in rows to those to prefetch.
func NarrowLanes(dst Samples, cells []float32, cellStep, n int, step AlphaStep, next int) bool {
	if dst.Format != Uint8 || n < Block {
		return false
	}
	require(cellStep >= Cell && (n-1)*cellStep+Cell <= len(cells), "cells too short")
	require(dst.Stride >= 0 && (Cell-1)*dst.Stride+n <= len(dst.Bytes), "samples too short")
	require(step == IgnoreAlpha || n%4 == 0, "not pixels of an image")
	return narrowLanesVector(&dst.Bytes[0], dst.Stride, next*dst.Stride, &cells[0], cellStep, n, int(step))
}
