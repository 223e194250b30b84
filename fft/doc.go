// Package fft applies large kernels by Fourier transforms. It computes what fir.New does,
//
//	y(p) = Σ k(q)·x(p + q − anchor)
//
// in a time that hardly depends on the kernel's size. The method is overlap-save: a tile of the
// source with its halo is transformed, multiplied by the kernel's spectrum and transformed back,
// and the outputs that did not wrap round are kept. Tiles lie at fixed places in the source, so
// a region has the bits of the whole, and costs the tiles that it touches.
//
// The error is within 1e-5 of the data's range times Σ|k|. A plain FFT spreads that error, and
// any NaN, over everything. This one does not:
//
//   - NaNs, infinities and samples that stand out, such as stars and no-data values, change only
//     the outputs whose kernel covers them. A few are added directly, and the outputs that many
//     NaNs spoil are found by a dilation of bits: with a sample in a thousand, or areas of NaN, an
//     image takes under twice the usual time. Areas of finite ones, and crowds of a sample in fifty
//     or more, need further transforms, and their tiles take two to six times as long.
//   - A window of zeros gives exactly zero.
//   - Samples and weights that are not negative give no negative output.
//
// The error is a share of the samples nearby, not of each output. An output below 2e-6 of the
// largest of them times Σ|k| may become zero: beside zeros or many faults, and where the weights
// all have the same sign but the samples do not. With over 250,000 weights, a large area of NaNs
// may be counted to that precision too, so an output that only a few of them reach may treat them
// as zeros.
//
// Each worker needs a tile for each channel, and two more where it meets such areas. The
// filter keeps the spectrum, of the same size, for the next call. A tile takes a few
// megabytes at most, or for a very large kernel up to about twice its length on each axis.
//
// Choose this package for dense kernels from about 13×13 on, or leave the choice to
// imfilter.Correlate.
package fft
