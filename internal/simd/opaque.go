package simd

// NarrowOpaque is KeepAlpha and Narrow in one step, for n samples of each row where dst and own
// are RGBA pixels of Uint8. Those two are its twin: it returns false, and leaves the work to
// them, if a pixel of own is not opaque, n is below a Block, or the level lacks the routine.
// It may have written a part of dst by then, but does not change the sums.
func NarrowOpaque(dst Samples, sums [][]float32, own Samples, n int, gain float32) bool {
	require(dst.Format == Uint8 && own.Format == Uint8, "not bytes")
	dst.check(sums, 0, n, true)
	own.check(sums, 0, n, true)
	var done int32
	ran := n >= Block && len(sums) > 0 &&
		narrowOpaqueVector(&sums[0], len(sums), &dst.Bytes[0], dst.Stride, dst.ahead(sums), &own.Bytes[0], own.Stride, n, gain, &done)
	return ran && done != 0
}
