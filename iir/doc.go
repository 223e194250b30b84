// Package iir blurs with recursive filters, whose cost per sample does not depend on σ.
//
// Deriche (1993) fits the Gaussian with damped oscillations; van Vliet, Young and Verbeek
// (1998) place the poles of a filter that runs forwards and then backwards. Both responses
// have the form
//
//	h[n] = Σ c·p^|n|
//
// over a few complex poles p, and that is how they run here: one section for each pair of
// poles, once in each direction, and the outputs added. Unlike the textbook difference
// equation, this stays accurate in float32 up to the limit of σ = 10,000.
//
// The vector layout follows Bharti, "IIR Gaussian Blur Filter Implementation using Intel
// Advanced Vector Extensions" (2010): transposed passes, a row in each lane, and no
// rounding in between. Where the paper transposes the whole image, this package goes down
// the columns once to save the state at each band, and then finishes band by band in cache.
//
// A filter of order k costs 5k+1 multiplications for each sample on the vertical axis and
// 4k+1 on the horizontal one. The error on one axis, as a share of the data's range, is at
// most:
//
//	Deriche2  2.2e-2    YoungVanVliet3  4.0e-2
//	Deriche3  3.0e-3    YoungVanVliet4  2.5e-2
//	Deriche4  5.0e-4    YoungVanVliet5  1.6e-2
//
// Below σ = 0.7 the curves fit badly, so the same recursion runs five exact taps instead.
//
// The response never ends: a NaN or an infinity may spoil any output of its channel.
// Choose this package for derivatives at a large σ. For a plain blur, imfilter.Gaussian is
// faster.
package iir
