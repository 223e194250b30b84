package imfilter_test

import (
	"image"
	"testing"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/internal/testing/conformance"
)

func TestADestinationOutsideIsNamedAsARectangle(t *testing.T) {
	f, err := imfilter.Gaussian(1)
	conformance.Must(t, err)
	dst, src := image.NewGray(image.Rect(1, 2, 9, 4)), image.NewGray(image.Rect(0, 0, 7, 5))
	conformance.Refused(t, imfilter.Draw(dst, src, f, nil), "(1,2)-(9,4)", "(0,0)-(7,5)")
}
