// Package rank picks the sample of a given rank from the window around each output: a median,
// a percentile, a minimum or a maximum. The window is a kernel's support, the offsets whose
// weight is not zero:
//
//	y(p) = the rank-th smallest of { x(p + q − anchor) : k(q) ≠ 0 }, from 0
//
// This is SciPy's rank_filter with that footprint, sample for sample, for any number of axes
// and any anchor. Each channel is filtered by itself. The result is exact in every type.
//
// A NaN sorts above +Inf whatever its sign, and −0 below 0, on every CPU. So a median passes
// over a few NaNs as it does over any outliers.
//
// An image with transparency is filtered as premultiplied colour and alpha.
//
// Under the border [grid.Ignore] only the samples inside count. Where those are m of the
// support's n, the rank becomes ⌊(rank + ½)·m/n⌋: the minimum, the median and the maximum
// stay what they are. A [Percentile] takes its share of m. Where m is 0, the sample stays.
//
// Under imfilter.SkipMissing and KeepMissing the same holds for the samples that are valid.
//
// A kernel may have up to 2²² weights, zeros included, such as 2048×2048 or 161×161×161.
//
// # Methods
//
// All give the same bits. A call takes the one that it expects to be fastest.
//
//   - Small windows of any shape go through a network of vector minima and maxima, in the
//     samples' own size. Outputs above one another share the sorting of what their windows
//     share, after Adams, "Fast median filters using separable sorting networks" (2021). The
//     networks for medians of squares are compiled up to 11×11 and at 15×15 for 8 bits, up to 9×9
//     for 16 bits, 7×7 for float32 and 5×5 for float64. All others are interpreted. With AVX, AVX2
//     and NEON, a step of those sorts up to eight values in registers, unless they are float64.
//   - Large boxes keep a histogram for each column, after Perreault and Hébert, "Median filtering
//     in constant time" (2007), so that the time hardly depends on the height and width. Samples
//     of more than 8 bits are first sorted, a part of the image at a time, into 256 buckets of equal size.
//     The histograms then find the bucket, and a scan of it the sample. That scan grows with
//     the window, and shows from about 100×100. In a volume the time follows the box's depth.
//   - Disks, ellipses and other flat windows up to 190×190 whose rows are centred, and whose lower half
//     mirrors the upper, follow Weiss (2025). A part of the image is sorted
//     into groups of 64. Each column of outputs counts its window's samples below a pivot, in vectors
//     along the window's rim, and then scans groups from the pivot on. The time grows slowly with the
//     diameter, and with the steepness of the image.
//   - Any other window slides over a sorted part of the image, and keeps a bit for each sample that it
//     holds. The time follows the number of the support's rows, and so is constant for a line.
package rank
