// Package volterra has quadratic filters, after Akgün and Uzun, "CUDA Based Computation of
// Quadratic Image Filters" (2020). With x the n samples of a window in array order,
//
//	y = Σ linear[i]·x[i] + Σ quadratic[i,j]·x[i]·x[j], over j ≥ i
//
// Such a filter can treat edges and flat areas differently, which no linear one can.
//
// Integer samples are divided by their type's maximum first, and the result is multiplied
// by it again; floats are taken as they are. So one set of weights serves all types. Each
// channel is filtered by itself, and an image keeps its alpha.
//
// The paper's idea, weights held close and a tile read once with its halo, lives here in
// registers and cache. In nested form, Σ x[i]·(linear[i] + Σ quadratic[i,j]·x[j]), a 3×3
// window takes 54 fused multiply-adds where the paper has 99 multiplications. A sparse filter
// pays only for the weights that it has, and one of low rank runs as a few squared linear
// filters. Results are exact but for float32 rounding, and a NaN spoils only the outputs that
// have a weight on it.
//
// Nobody can guess 54 weights: a [Trainer] finds them from examples, and [Filter.Save] keeps
// them. [Teager], [Edges] and [Sharpen] are ready to use.
package volterra
