// Package runsum filters with staircases, whose cost does not depend on their width, after
// Elboher and Werman, "Efficient and Accurate Gaussian Image Filtering Using Running Sums".
//
// A kernel on one axis is replaced by k slices: boxes from a to b with a weight w. With I
// the cumulative sum of the data,
//
//	y(n) = Σ w·(I(n+b) − I(n+a−1))
//
// which costs 2k additions and k multiplications for each sample and axis. Where every
// output is wanted, this package takes the differences first and accumulates last. That is
// the same arithmetic, but no sum grows beyond the data, so float32 holds it well.
// [Filter.Downsample] accumulates first, and takes differences only where it has an output.
// A window of more than 512 samples is instead summed twice, to cancel the drift of rounding.
//
// The slices are fitted for the σ asked for. On photographs [Gaussian] is at least 54, 59
// and 62 dB from the exact blur with 3, 4 and 5 slices. On the worst data its error on one
// axis is at most 13%, 10% and 8% of the range. Rounding adds less than 2e-6 of the largest
// value on typical data, and 4e-5 at worst.
//
// The sums of [Gaussian] and [Fit] start afresh every 256 to 1,024 samples, or every width of
// the kernel if that is more. A NaN, an infinity or a huge spike leaves no trace further than
// that beyond the Reach, and none in the other channels.
//
// [Box] has one slice, and needs no differences: it joins the end of one block of rows to the
// start of the next (van Herk; Gil and Werman), and along a row adds up ever wider windows. So
// nothing leaves a trace beyond the window. From 8 bits to 8 bits it sums in integers and rounds
// correctly. imfilter.Box is the same filter, and states the limits.
//
// Choose this package to blur and shrink in one step, or for a staircase of your own. For a
// plain blur, imfilter.Gaussian is faster and closer.
package runsum
