package simd

// NarrowOpaque is KeepAlpha and Narrow in one step, for n samples of each row where dst and own
// are RGBA pixels of Uint8. Those two are its twin: it returns false, and leaves the work to
// them, if a pixel of own is not opaque, n is below a Block, or the level lacks the routine.
// It may have written a part of dst by then, but does not change the sums.
func NarrowOpaque(dst Samples, sums [][]float32, own Samples, n int, gain float32) bool {
	var done int32
	ran := checkOwn(&dst, sums, &own, n, true) &&
		narrowOpaqueVector(&sums[0], len(sums), &dst.Bytes[0], dst.Stride, dst.ahead(len(sums)), &own.Bytes[0], own.Stride, n, gain, &done)
	return ran && done != 0
}

// NarrowSharpened is KeepAlpha with a gain of 1, Extrapolate and Narrow in one step, and returns
// false as NarrowOpaque does. If pixels is false, the samples have no alpha and KeepAlpha is left out.
func NarrowSharpened(dst Samples, sums [][]float32, own Samples, n int, amount float32, pixels bool) bool {
	if !checkOwn(&dst, sums, &own, n, pixels) {
		return false
	}
	var done int32
	if pixels {
		sharpenOpaqueVector(&sums[0], len(sums), &dst.Bytes[0], dst.Stride, dst.ahead(len(sums)), &own.Bytes[0], own.Stride, n, amount, &done)
	} else {
		sharpenBytesVector(&sums[0], len(sums), &dst.Bytes[0], dst.Stride, dst.ahead(len(sums)), &own.Bytes[0], own.Stride, n, amount, &done)
	}
	return done != 0
}

// checkOwn panics unless all three hold n samples of each row, and reports whether those are
// enough for assembly.
func checkOwn(dst *Samples, sums [][]float32, own *Samples, n int, pixels bool) bool {
	require(dst.Format == Uint8 && own.Format == Uint8, "not bytes")
	checkSamples(dst, sums, 0, n, pixels)
	checkSamples(own, sums, 0, n, pixels)
	return n >= Block && len(sums) > 0
}
