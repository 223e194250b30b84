package imageio

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/imfilter/imfilter/internal/file/atomicfile"
	"github.com/imfilter/imfilter/internal/raster"
)

// Save writes p to a file, in the format of the options, or else of path's extension, or
// without an extension as [Encode] would.
//
// The old file stays whole until the new one is complete, so an error or a cancelled ctx loses
// nothing, and its owner, permissions and other names stay as they are. Save refuses to replace
// the file that p was read from if pages or frames would be lost. The error is a *fs.PathError.
func Save(ctx context.Context, path string, p *Picture, opts *Options) error {
	o, err := opts.settled()
	if err == nil && o.Format == "" && filepath.Ext(path) != "" {
		o.Format, err = FormatOf(path)
	}
	if err == nil && p != nil {
		err = p.checkNothingIsLost(path, cmp.Or(o.Format, p.Format.orPNG()))
	}
	if ctx == nil {
		err = errors.New("ctx is nil")
	}
	if err != nil {
		return &fs.PathError{Op: "save", Path: path, Err: err}
	}
	return atomicfile.Write(ctx, path, func(w io.Writer) error { return Encode(w, p, &o) })
}

func (p *Picture) checkNothingIsLost(path string, format Format) error {
	lost := p.unread
	if !p.fitsWhole(format) {
		lost += len(p.Later)
	}
	source := p.origin.file
	if lost == 0 && !p.origin.hasMask || source == nil {
		return nil
	}
	// A file that was made since may have been given the identity of a deleted one.
	target, err := os.Stat(path)
	isInput := err == nil && os.SameFile(target, source) && target.ModTime().Equal(source.ModTime())
	switch {
	case !isInput:
		return nil
	case lost == 0:
		return errors.New("it is the input, and its internal mask would be lost: save under another name")
	}
	return fmt.Errorf("it is the input, and %d of its %d pages or frames would be lost: save under another name", lost, len(p.Frames())+p.unread)
}

// Encode writes p in the format of the options, or else in p's own, or as PNG if that one
// cannot be written.
func Encode(w io.Writer, p *Picture, opts *Options) error {
	o, err := opts.settled()
	switch {
	case err != nil:
		return err
	case w == nil || p == nil:
		return errors.New("the writer or the picture is nil")
	case o.Format == "":
		o.Format = p.Format.orPNG()
	}
	if err := o.Format.writable(); err != nil {
		return err
	}

	out := Picture{Frame: p.Frame, LoopCount: p.LoopCount, Format: p.Format, Profile: p.Profile, origin: p.origin}
	o.Warn = withoutRepeats(o.Warn)
	if p.fitsWhole(o.Format) {
		out.Later = append(out.Later, p.Later...)
	} else if len(p.Later) > 0 {
		o.Warn(fmt.Sprintf("only the first of %d frames is written: save as TIFF, or an animation as GIF, to keep them", len(p.Later)+1))
	}
	for i, frame := range out.Frames() {
		view := raster.FromImage(frame.Image)
		switch {
		case view.Err() != nil:
			return fmt.Errorf("frame %d is %w", i, view.Err())
		case view.Empty() || !view.Allocatable(2):
			return fmt.Errorf("frame %d has the bounds %v, which no file can hold", i, frame.Image.Bounds())
		case slices.Max(view.Shape()) > codecs[o.Format].longestSide:
			return fmt.Errorf("a side of %d pixels is too large for %s, which holds %d: save as PNG", slices.Max(view.Shape()), o.Format, codecs[o.Format].longestSide)
		}
		frame.Resolution = keptResolution(frame.Resolution, o)
		frame.Image = atOrigin(native(frame.Image, profileSpace(p.Profile) != rgbSpace))
		if size, first := frame.Image.Bounds().Size(), out.Image.Bounds().Size(); size != first && codecs[o.Format].holds == framesOfOneSize {
			return fmt.Errorf("frame %d has the size %v, but the first has %v", i, size, first)
		}
	}
	out.Profile = keptProfile(&out, o)
	out.origin.metadata = keptMetadata(&out, o)
	out.ColorChunks, err = keptColorChunks(p, o)
	if err != nil {
		return err
	}
	return codecs[o.Format].encode(w, &out, o)
}

// fitsWhole reports whether the format holds all of p's frames. Pages of several sizes make no animation.
func (p *Picture) fitsWhole(format Format) bool {
	holds := codecs[format].holds
	return holds == pagesOfAnySize || holds == framesOfOneSize && (p.Format != TIFF || p.isOfOneSize())
}

func (p *Picture) isOfOneSize() bool {
	first := raster.FromImage(p.Image)
	return !slices.ContainsFunc(p.Later, func(frame Frame) bool {
		view := raster.FromImage(frame.Image)
		return view.Size() != first.Size()
	})
}

// withoutRepeats spares the user the same warning for each frame.
func withoutRepeats(warn func(string)) func(string) {
	told := map[string]bool{}
	return func(message string) {
		if !told[message] {
			told[message] = true
			warn(message)
		}
	}
}
