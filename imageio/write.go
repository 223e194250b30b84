package imageio

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"slices"

	"github.com/imfilter/imfilter/internal/atomicfile"
	"github.com/imfilter/imfilter/internal/raster"
)

// Save writes p to a file, in the format of the options, or else of path's extension, or
// without an extension as [Encode] would.
//
// It writes beside the file and then renames, so after an error or a cancelled ctx the old
// file is whole, even if it is the one that p came from. The error is a *fs.PathError.
func Save(ctx context.Context, path string, p *Picture, opts *Options) error {
	o, err := opts.settled()
	if err == nil && o.Format == "" && filepath.Ext(path) != "" {
		o.Format, err = FormatOf(path)
	}
	if ctx == nil {
		err = errors.New("ctx is nil")
	}
	if err != nil {
		return &fs.PathError{Op: "save", Path: path, Err: err}
	}
	return atomicfile.Write(ctx, path, func(w io.Writer) error { return Encode(w, p, &o) })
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

	out := Picture{Frame: p.Frame, LoopCount: p.LoopCount}
	holds := codecs[o.Format].holds
	if holds == framesOfOneSize && p.Format == TIFF && !p.isOfOneSize() {
		holds = onePicture // such pages make no animation
	}
	if holds != onePicture {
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
		if !frame.Resolution.known() {
			frame.Resolution = Resolution{}
		}
		frame.Image = atOrigin(native(frame.Image, profileSpace(p.Profile) != rgbSpace))
		if size, first := frame.Image.Bounds().Size(), out.Image.Bounds().Size(); size != first && codecs[o.Format].holds == framesOfOneSize {
			return fmt.Errorf("frame %d has the size %v, but the first has %v", i, size, first)
		}
	}
	out.Profile = keptProfile(p.Profile, out.Image, o)
	return codecs[o.Format].encode(w, &out, o)
}

func (p *Picture) isOfOneSize() bool {
	first := raster.FromImage(p.Image)
	return !slices.ContainsFunc(p.Later, func(frame Frame) bool {
		view := raster.FromImage(frame.Image)
		return view.Size() != first.Size()
	})
}
