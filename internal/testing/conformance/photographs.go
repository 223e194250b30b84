package conformance

import (
	"testing"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/testing/reference"
)

// Photos are the photographs in testdata. They are too slow for a short test.
func Photos(t *testing.T) []reference.Array {
	t.Helper()
	Slow(t)
	photos, err := reference.Photos()
	Must(t, err)
	return photos
}

// EachSigma calls check for σ from 1 to 40, with a function that gives a newly made
// blur's mean PSNR over the photographs.
func EachSigma(t *testing.T, check func(sigma float64, psnr func(grid.Filter, error) float64)) {
	t.Helper()
	photos := Photos(t)
	for _, sigma := range []float64{1, 1.3, 1.7, 2, 2.5, 3.2, 5, 10, 20, 40} {
		exact := reference.Map(photos, func(a reference.Array) reference.Array { return a.Gaussian(sigma) })
		check(sigma, func(f grid.Filter, err error) float64 {
			Must(t, err)
			psnr, err := reference.MeanPSNR(f, photos, exact)
			Must(t, err)
			return psnr
		})
	}
}
