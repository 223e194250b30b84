package spool

import (
	"bytes"
	"errors"
	"testing"

	"github.com/imfilter/imfilter/internal/file/array"
	"github.com/imfilter/imfilter/internal/file/tiffdoc"
	"github.com/imfilter/imfilter/internal/testing/conformance"
)

func TestAHeadPastTheLimitEndsTheReading(t *testing.T) {
	const samples = 1000 * 1000
	a := array.Of(make([]uint8, samples), []int{1000, 1000})
	document, err := tiffdoc.Of(a, nil)
	conformance.Must(t, err)
	var npy, tiff bytes.Buffer
	conformance.Must(t, a.WriteNPY(&npy))
	conformance.Must(t, document.Output(1).Write(&tiff, 1))
	for _, file := range []*bytes.Buffer{&npy, &tiff} {
		whole, err := Read(bytes.NewReader(file.Bytes()), samples)
		if err != nil || whole.Size() != int64(file.Len()) {
			t.Errorf("at the limit: %v", err)
		}
		if _, err := Read(file, samples-1); !errors.Is(err, array.ErrTooLarge) || file.Len() < samples/2 {
			t.Errorf("past the limit: %v, with %d bytes left", err, file.Len())
		}
	}
}
