// Package imageio opens and saves image files.
//
// It reads PNG, JPEG, GIF, TIFF, BMP and WebP, whatever the file is called, and writes all
// but WebP. PNG and TIFF keep 16 bits, and every format keeps grey. JPEG has no transparency,
// so it shows the picture over white; GIF makes a pixel transparent below half alpha.
//
// Pixels are turned upright by the EXIF orientation. An ICC profile goes into PNG and JPEG
// output if it still describes the pixels, which a CMYK one does not. All other metadata is
// dropped: EXIF, XMP, comments, resolution and PNG's gamma.
//
// An animated GIF keeps its frames and timing. Of a TIFF or an animated PNG, only the first
// picture is read, with a warning. What cannot be read at all, such as an animated WebP, is
// refused by name, with an error that matches [errors.ErrUnsupported].
package imageio

import (
	"errors"
	"fmt"
	"image"
	"math"
	"time"
)

// Frame is one whole picture, as a viewer shows it.
type Frame struct {
	// Image, when read from a file, is a Gray, Gray16, RGBA, RGBA64, NRGBA, NRGBA64 or YCbCr
	// from package image. Any type can be saved.
	Image image.Image
	// Delay is how long an animation shows the frame.
	Delay time.Duration
	// Resolution is how densely the pixels are printed or were scanned.
	Resolution Resolution
}

// Resolution is a number of pixels per inch. The zero value means that it is not known.
type Resolution struct {
	X, Y float64
	// Unitless is set if the file names no unit, so that only the ratio of X to Y has a meaning.
	Unitless bool
}

// known is false for the zero value, and for the nonsense that files hold.
func (r Resolution) known() bool {
	return r.X > 0 && r.Y > 0 && !math.IsInf(r.X, 0) && !math.IsInf(r.Y, 0)
}

// Picture is what a file holds. To filter one, replace its Image, or that of each of its
// Frames, and save it.
type Picture struct {
	// Frame is the picture, or the first frame of an animation.
	Frame
	// Later are an animation's other frames, all of the same size, or a TIFF's other pages.
	Later []Frame
	// LoopCount is how often an animation starts again: 0 for ever, and -1 never.
	LoopCount int
	// Format is the one that the picture was read from.
	Format Format
	// Profile is the ICC profile, if there is one.
	Profile []byte

	// unread counts the file's pages or frames that are not among Frames.
	unread int
}

// Still is a picture of just img.
func Still(img image.Image) *Picture { return &Picture{Frame: Frame{Image: img}} }

// Frames points to each frame, the first one included.
func (p *Picture) Frames() []*Frame {
	frames := []*Frame{&p.Frame}
	for i := range p.Later {
		frames = append(frames, &p.Later[i])
	}
	return frames
}

// Options are the settings for reading and writing. A nil *Options means the zero value.
type Options struct {
	// MaxPixels is the most to read, in all frames together; 0 means 500 million. The size that
	// a file declares is checked before memory is allocated for it.
	MaxPixels int64
	// Format is the one to write, whatever the file is called.
	Format Format
	// Quality is for writing JPEG, from 1 to 100; 0 means 90.
	Quality int
	// Warn, if set, is told of pages, frames and profiles that are dropped.
	Warn func(message string)
}

// ErrTooLarge is matched by the error for a picture past [Options.MaxPixels].
var ErrTooLarge = errors.New("the picture is too large")

// settled has the defaults filled in.
func (o *Options) settled() (Options, error) {
	var s Options
	if o != nil {
		s = *o
	}
	switch {
	case s.MaxPixels < 0:
		return s, fmt.Errorf("MaxPixels is %d, want 0 or more", s.MaxPixels)
	case s.Quality < 0 || s.Quality > 100:
		return s, fmt.Errorf("quality is %d, want 1 to 100", s.Quality)
	}
	if s.MaxPixels == 0 {
		s.MaxPixels = 500e6
	}
	if s.Quality == 0 {
		s.Quality = 90
	}
	if s.Warn == nil {
		s.Warn = func(string) {}
	}
	return s, nil
}

// unsupported names what a valid file has, or a caller asks for, that this package lacks.
type unsupported string

func (u unsupported) Error() string { return string(u) + " is not supported" }
func (unsupported) Unwrap() error   { return errors.ErrUnsupported }
