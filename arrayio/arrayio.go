package arrayio

import (
	"cmp"
	"fmt"
	"io"
	"log"

	"github.com/imfilter/imfilter/internal/file/array"
)

// Format is a file format.
type Format string

// The formats.
const (
	NPY  Format = "npy"
	TIFF Format = "tiff"
)

// Options are the settings for reading and writing. A nil *Options means the zero value.
type Options struct {
	// MaxSamples is the most numbers to read; 0 means 500 million. The size that a file
	// declares is checked before memory is allocated for it.
	MaxSamples int64
	// Format is the one to write, whatever the file is called.
	Format Format
	// Warnings, if set, is told what a TIFF said that the one written from it cannot, such as a mask.
	// Unlike a function, it leaves Options comparable.
	Warnings *log.Logger
}

// ErrTooLarge is matched by the error for an array past [Options.MaxSamples].
var ErrTooLarge = array.ErrTooLarge

// settled has the defaults filled in.
func (o *Options) settled() (Options, error) {
	s := *cmp.Or(o, &Options{})
	if s.MaxSamples < 0 {
		return s, fmt.Errorf("MaxSamples is %d, want 0 or more", s.MaxSamples)
	}
	s.MaxSamples = cmp.Or(s.MaxSamples, 500e6)
	if s.Warnings == nil {
		s.Warnings = log.New(io.Discard, "", 0)
	}
	return s, nil
}
