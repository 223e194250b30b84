// Package multirate blurs at a lower sample rate, so that a wide Gaussian costs little
// more than reading and writing the image.
//
// On each axis it decimates by a factor D with a B-spline (n boxes of width D, convolved),
// blurs what is left with a short kernel, and interpolates with the same spline. The short
// kernel's spectrum is the Gaussian's divided by that of both splines, so that aliasing and
// truncation are the only errors. D and n are the cheapest that keep the result within 1e-3
// of the data's range from the exact Gaussian. All three steps run as one stream over bands.
//
// Only the first and last step on the vertical axis run at the full rate: from σ = 8 on,
// about 4 multiplications a sample each. An axis with σ below about 2.7 is not decimated,
// and neither are rows whose kernel has a radius of 16 or less, which are quicker as they lie.
//
// From 8 bits to 8 bits, the error may be anything under one level. That allows decimating
// from σ = 2.25, and on vector code, running the full-rate steps in 16-bit fixed point.
//
// The support is finite, so a NaN spoils only outputs within Reach. The coarse lattice
// starts at the source's origin: any region of the destination has the same values as the
// whole, while a cropped source agrees with it within the tolerance.
//
// imfilter.Gaussian picks this engine wherever it is the fastest.
package multirate
