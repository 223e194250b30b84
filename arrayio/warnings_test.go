package arrayio_test

import (
	"io"
	"log"
	"strings"
	"testing"

	"github.com/imfilter/imfilter/arrayio"
)

func TestWhatASavedTIFFLacksIsNamed(t *testing.T) {
	a, err := arrayio.Open("../cmd/imfilter/testdata/inputs/masked.tif", nil)
	if err != nil {
		t.Fatal(err)
	}
	var warnings strings.Builder
	if err := arrayio.Encode(io.Discard, a, &arrayio.Options{Warnings: log.New(&warnings, "", 0)}); err != nil {
		t.Fatal(err)
	}
	if !strings.Contains(warnings.String(), "mask") {
		t.Errorf("the warnings are %q, want one about the mask", warnings.String())
	}
}
