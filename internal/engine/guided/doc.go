// Package guided is the guided filter of He, Sun and Tang (IEEE Transactions on Pattern Analysis and Machine
// Intelligence, 2013). In each box it fits the source p as a linear function of the guide I:
//
//	a = (cov(I, I) + ε)⁻¹ · cov(I, p)      b = mean(p) − a·mean(I)
//
// An output is the mean of a·I + b over the boxes that hold it. That is five stages of the graph: the products
// of each pixel, a box, the fit, a box, and the evaluation.
//
// Covariances cancel, so all of it is float64, unless the samples are bytes and ε dwarfs their rounding.
package guided
