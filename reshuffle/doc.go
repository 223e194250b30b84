// Package reshuffle filters with kernels that repeat their weights, after Porikli,
// "Reshuffling: A Fast Algorithm for Filtering with Arbitrary Kernels" (2008).
//
// It lists a kernel's unique weights, and for each its links: the offsets at which it stands.
// Then it multiplies once per unique weight, in one of two dual ways.
//
// [SingleOutput] (algorithm 3) adds up the samples at each weight's links, and multiplies
// the sum. A fused multiply-add makes multiplications free, so this package saves additions
// too. Columns of the kernel that have the same rows, as mirrored ones do, share one sum of
// those rows; a longer column extends a shorter one; and a run of equal columns is a few
// lookups in sums of windows. A disk of radius r takes about 4r additions instead of πr².
//
// [SingleInput] (algorithm 2) reads each input row once, multiplies it by each unique
// weight, and scatters the products along the links into a ring of output rows. A [Stream]
// offers that to data that arrives a row at a time. With more than two axes, a row is read
// once for each plane of the kernel.
//
// No sum is ever subtracted from another, so a NaN or a rounding error stays within the
// kernel, and results are exact but for float32 rounding.
//
// The same links and runs give grey-level [Dilate] and [Erode] with heights. With a [Flat]
// element those work in the samples' own type, as imfilter.Dilate does and as fast, but they
// keep an image's alpha.
//
// Choose this package for disks, rings and other templates, and for kernels that were
// quantized to a few levels, or leave the choice to imfilter.Correlate.
package reshuffle
