// Package harmonic is the bilateral filter of one channel in a time that does not grow with σ.
//
// The range kernel is a short Fourier series, as in Sugimoto and Kamata's compressive bilateral filter
// (IEEE Transactions on Image Processing, 2015):
//
//	w(d) ≈ Σk aₖ·cos ωₖd    and so    d·w(d) ≈ σr²·Σk aₖ·ωₖ·sin ωₖd
//
// For d = q − p these are sums of products of a term in p and a term in q. So a blur of cos ωₖq and of
// sin ωₖq gives both the sum of the weights and the weighted sum of the differences. The series depends on σr
// and on the type of the samples, never on their values.
//
// The terms of a pixel lie side by side, and are blurred through a lattice of nodes about 0.9σ apart: a Gaussian of
// σ/√2 spreads them to the nodes, and another gathers them again. No weight is negative, so the result is a
// bilateral filter whose spatial weights are within 1% of the Gaussian's.
//
// The series repeats, and has a floor of rounding. An output therefore gets the direct sum where its window
// spans more than 32σr, where it has next to no weight, and where it fills a hole.
package harmonic
