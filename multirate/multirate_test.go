package multirate_test

import (
	"testing"

	"github.com/imfilter/imfilter/internal/testing/conformance"
	"github.com/imfilter/imfilter/multirate"
)

func TestGaussian(t *testing.T) {
	conformance.Gaussian(t, multirate.Gaussian, conformance.FrontDoor)
}
