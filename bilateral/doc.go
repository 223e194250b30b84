// Package bilateral is the filter of Tomasi and Manduchi (International Conference on Computer Vision, 1998)
// for any window. With k the spatial weights and I the guide, which is the source x unless imfilter.WithGuide
// gives another:
//
//	w(p, q) = k(q − p) · exp(−‖I(q) − I(p)‖² / 2σr²)
//	y(p)    = Σq w(p, q)·x(q) / Σq w(p, q)
//
// It is the direct sum, on vector code, so its time follows the number of weights that are not zero. Two
// pixels of a plane share their weight where k is symmetric. Each weight is within 1e-4 of itself, and those
// below 1e-38 of the largest count as zero.
//
// Choose it for a disk, a box or a kernel of your own. For a Gaussian, imfilter.Bilateral picks the window,
// and on one channel has a form whose time does not grow with σ.
package bilateral
