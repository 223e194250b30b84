package fir_test

import (
	"testing"

	"github.com/imfilter/imfilter/fir"
	"github.com/imfilter/imfilter/internal/conformance"
)

func TestGaussian(t *testing.T) {
	conformance.Gaussian(t, fir.Gaussian, conformance.Blur{Tolerance: 1e-4, Limit: 1e4, Spread: conformance.WithinReach})
}
