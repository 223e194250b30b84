package fir

import (
	"fmt"

	"github.com/imfilter/imfilter/internal/compose"
	"github.com/imfilter/imfilter/internal/engine/separable"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/sweep"
	"github.com/imfilter/imfilter/kernel"
)

// Separable correlates with a one-dimensional kernel on each axis. That equals their outer
// product, at the cost of their sum. A single kernel is for every axis, and makes an average
// if it does so on an image.
func Separable(kernels ...*kernel.Kernel) (*Filter, error) {
	weights, err := sweep.LinesOf(kernels)
	if err != nil {
		return nil, fmt.Errorf("fir: %w", err)
	}
	return (*Filter)(compose.Linear(separable.Of(weights, geom.AxesOf(kernels)))), nil
}
