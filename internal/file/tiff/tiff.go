// Package tiff reads and writes the pages of TIFF and BigTIFF files as plain samples. What they
// mean, a picture or an array of numbers, is left to the caller.
//
// Samples pass in and out little-endian, row by row, in 1, 2, 4 or 8 bytes each. Separate
// planes follow one another.
package tiff

import (
	"bytes"
	"errors"
	"fmt"
	"io"
)

// SampleFormat is a kind of number.
type SampleFormat int

// The values of the tag SampleFormat.
const (
	Unsigned SampleFormat = 1
	Signed   SampleFormat = 2
	Float    SampleFormat = 3
)

// Photometric is what the first samples of a pixel stand for.
type Photometric int

// The values of the tag PhotometricInterpretation.
const (
	WhiteIsZero Photometric = 0
	BlackIsZero Photometric = 1
	RGB         Photometric = 2
	Palette     Photometric = 3
	CMYK        Photometric = 5
	yCbCr       Photometric = 6
)

// Colours is how many samples of a pixel give its colour.
func (p Photometric) Colours() int {
	switch p {
	case RGB, yCbCr:
		return 3
	case CMYK:
		return 4
	}
	return 1
}

// Alpha is the kind of a pixel's alpha.
type Alpha int

// The values of the tag ExtraSamples.
const (
	NoAlpha Alpha = iota
	Premultiplied
	Straight
)

// Layout is the size of a page, and the kind of its samples.
type Layout struct {
	Width, Height int
	// Samples is the number in a pixel, and Bits the size of each in the file.
	Samples, Bits int
	Format        SampleFormat
	Photometric   Photometric
	Alpha         Alpha
	// BeforeAlpha is the number of samples between the colours and alpha.
	BeforeAlpha int
	// AfterAlpha has an [Alpha] in each byte for the samples that follow, up to the last that is one too.
	AfterAlpha string
	// Planar is set if each of several samples has a plane of its own.
	Planar bool
}

// SampleSize is the number of bytes that a decoded sample takes.
func (l Layout) SampleSize() int {
	size := 1
	for 8*size < l.Bits {
		size *= 2
	}
	return size
}

// Size is the number of bytes that the decoded page takes.
func (l Layout) Size() int { return l.Width * l.Height * l.Samples * l.SampleSize() }

// AlphaSample is the place of alpha in a pixel that has one.
func (l Layout) AlphaSample() int { return l.Photometric.Colours() + l.BeforeAlpha }

// isPacked reports whether samples do not fill whole bytes in the file.
func (l Layout) isPacked() bool { return l.Bits != 8*l.SampleSize() }

func (l Layout) planes() int {
	if l.Planar {
		return l.Samples
	}
	return 1
}

// interleaved is the number of samples that a pixel has in one plane.
func (l Layout) interleaved() int { return l.Samples / l.planes() }

// rowSize is the number of bytes in a decoded row of one plane.
func (l Layout) rowSize() int { return l.Width * l.interleaved() * l.SampleSize() }

// Resolution is in pixels per inch, unless it is Unitless. The zero value is not known.
type Resolution struct {
	X, Y     float64
	Unitless bool
}

// HasSignature reports whether a file that begins with head is a TIFF or a BigTIFF.
func HasSignature(head []byte) bool {
	for _, signature := range []string{"II*\x00", "MM\x00*", "II+\x00", "MM\x00+"} {
		if bytes.HasPrefix(head, []byte(signature)) {
			return true
		}
	}
	return false
}

var errCutShort = fmt.Errorf("the TIFF data is cut short: %w", io.ErrUnexpectedEOF)

func damaged(format string, values ...any) error {
	return fmt.Errorf("the TIFF file is damaged: "+format, values...)
}

// unsupported names what a valid file has, and this package lacks.
type unsupported string

func (u unsupported) Error() string { return string(u) + " is not supported" }
func (unsupported) Unwrap() error   { return errors.ErrUnsupported }
