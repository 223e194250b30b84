package fft_test

import (
	"testing"

	"github.com/imfilter/imfilter/fft"
	"github.com/imfilter/imfilter/internal/conformance"
)

func TestNew(t *testing.T) { conformance.Linear(t, fft.New) }
