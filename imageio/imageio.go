// Package imageio opens and saves image files.
//
// It reads PNG, JPEG, GIF, TIFF, BMP and WebP, whatever the file is called, and writes them,
// WebP without loss. PNG and TIFF keep 16 bits, and all but WebP keep grey. JPEG has no
// transparency, so it shows the picture over white; GIF makes a pixel transparent below half alpha.
//
// A picture that is opened, filtered and saved is the same file with other samples, and what cannot
// be kept is named to [Options.Warn]. The resolution, PNG's gamma and its like, and an ICC profile
// that still describes the pixels go into every format that can hold them. A JPEG keeps its
// quantization tables and subsampling, and a PNG its grey with alpha.
//
// Pixels are turned upright by the EXIF orientation. EXIF and XMP may hold a position, so they are
// dropped in silence unless [Options.KeepMetadata] is set. Thumbnails and previews, which would show
// the unfiltered picture, are always dropped, and so are comments and IPTC, of which
// KeepMetadata warns.
//
// A file is read into memory whole, but one whose header is past [Options.MaxPixels] is refused there.
// A TIFF's header may come last, so unless it is a regular file, it may have been read by then.
//
// An animated GIF keeps its frames and timing, and a TIFF its pages. Of an animated PNG only
// the first picture is read, with a warning. A damaged file is read if a viewer would show it,
// with a warning if pixels are missing. What cannot be read at all, such as an animated WebP, is
// refused by name, with an error that matches [errors.ErrUnsupported].
package imageio

import (
	"errors"
	"fmt"
	"image"
	"io/fs"
	"runtime"
	"time"

	"github.com/imfilter/imfilter/internal/file/jpegfile"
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
	// ColorChunks are the bodies of PNG's other chunks that say what the samples mean, by their
	// type: gAMA, cHRM, sRGB, cICP, mDCV and cLLI. They are carried along, and never applied.
	ColorChunks map[string][]byte

	// unread counts the file's pages or frames that are not among Frames.
	unread int
	origin origin
}

// origin is what a picture was read from.
type origin struct {
	length int
	// file is nil for a stream.
	file fs.FileInfo
	// coding is a JPEG's tables and sampling, upright, or nil.
	coding *jpegfile.Coding
	// grayWithAlpha is set for such a PNG, which is read as colour.
	grayWithAlpha bool
	// hasMask is set for a TIFF with one, which is not read.
	hasMask bool
	metadata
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
	// a file declares is checked as soon as it is read, before memory is allocated for it.
	MaxPixels int64
	// Format is the one to write, whatever the file is called.
	Format Format
	// Quality is for writing JPEG, from 1 to 100. From 90 on, chroma keeps its full size.
	// 0 means the tables and subsampling of the JPEG that the picture was read from, or else 90.
	Quality int
	// KeepMetadata, for writing, keeps the EXIF and XMP of the file that the picture was read from,
	// upright and without thumbnails. They may tell where, when and by whom it was taken.
	KeepMetadata bool
	// Warn, if set, is told of pixels that are missing, and of pages, frames and metadata that
	// are dropped.
	Warn func(message string)
	// Workers is the most goroutines that share the strips of a picture; 0 means GOMAXPROCS.
	// The result does not depend on it.
	Workers int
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
	case s.Workers < 0:
		return s, fmt.Errorf("the number of workers is %d, want 0 or more", s.Workers)
	}
	if s.Workers == 0 || s.Workers > runtime.GOMAXPROCS(0) {
		s.Workers = runtime.GOMAXPROCS(0)
	}
	if s.MaxPixels == 0 {
		s.MaxPixels = 500e6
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
