package main

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"image"
	"image/draw"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/imageio"
)

// stream is the name of standard input and output.
const stream = "-"

// job is what is done to each file.
type job struct {
	*console
	filter  grid.Filter
	options grid.Options
	region  *image.Rectangle
	files   imageio.Options
	arrays  arraySettings
}

// filtering makes a command of a filter's flags and those that all filters share.
func filtering(filterFlags func(*flag.FlagSet) maker) func(*flag.FlagSet) action {
	return func(flags *flag.FlagSet) action {
		var j job
		makeFilter := filterFlags(flags)
		flags.Func("border", "the `rule` beyond the edges: clamp (the default), reflect, mirror, wrap or constant", j.setBorder)
		flags.Float64Var(&j.options.Fill, "fill", 0, "every channel's `value` under -border constant; in a colour picture 0 is transparent")
		flags.Func("region", "filter only the rectangle `x,y,width,height`, and keep the rest", j.setRegion)
		flags.IntVar(&j.options.Workers, "workers", 0, "the `number` of threads (default one for each core)")
		flags.IntVar(&j.files.Quality, "quality", 90, "JPEG quality in `percent`")
		flags.Func("format", "the `type` to write: png, jpeg, gif, tiff, bmp, webp or npy (default by the output's name, else the input's)", func(name string) (err error) {
			j.files.Format, err = formatOf("." + name)
			return err
		})
		limitFlag(flags, &j.files)
		j.arrays.declare(flags)
		return func(c *console, files []string) (err error) {
			switch {
			case len(files) < 2:
				return usagef("want %s: see imfilter help %s", inAndOut, flags.Name())
			case j.files.Quality < 1 || j.files.Quality > 100:
				return usagef("-quality is %d, want 1 to 100", j.files.Quality)
			case j.options.Workers < 0:
				return usagef("-workers is %d, want 0 or more", j.options.Workers)
			case given(flags, "fill") && j.options.Border != grid.Constant:
				return usagef("-fill goes with -border constant")
			}
			if j.filter, err = makeFilter(c); err != nil {
				return err
			}
			j.console, j.files.Workers = c, j.options.Workers
			j.arrays.settle(flags, j.filter)
			return j.all(files[:len(files)-1], files[len(files)-1])
		}
	}
}

func limitFlag(flags *flag.FlagSet, files *imageio.Options) {
	flags.Func("max-megapixels", "refuse a picture of more than this `number`, in all frames together (default 500)", func(text string) error {
		megapixels, err := strconv.ParseFloat(text, 64)
		if err != nil || !(megapixels >= 1e-6 && megapixels <= 1e9) {
			return errors.New("want a number above 0, up to 1e9")
		}
		files.MaxPixels = int64(math.Round(megapixels * 1e6))
		return nil
	})
}

func (j *job) setBorder(name string) error {
	for border := grid.Clamp; border <= grid.Constant; border++ {
		if strings.EqualFold(name, border.String()) {
			j.options.Border = border
			return nil
		}
	}
	return errors.New("want clamp, reflect, mirror, wrap or constant")
}

func (j *job) setRegion(text string) error {
	var values []int
	for field := range strings.SplitSeq(text, ",") {
		value, err := strconv.ParseUint(strings.TrimSpace(field), 10, 30)
		if err != nil {
			return errors.New("want x,y,width,height as whole numbers from 0 on")
		}
		values = append(values, int(value))
	}
	if len(values) != 4 || values[2] == 0 || values[3] == 0 {
		return errors.New("want x,y,width,height, with a width and a height above 0")
	}
	j.region = new(image.Rect(0, 0, values[2], values[3]).Add(image.Pt(values[0], values[1])))
	return nil
}

func inputName(path string) string {
	if path == stream {
		return "standard input"
	}
	return path
}

func (c *console) open(path string, options imageio.Options) (*imageio.Picture, error) {
	if path == stream {
		return c.openPiped(path, c.stdin, options)
	}
	return c.openPiped(path, nil, options)
}

// openPiped reads from pipe instead of path, unless that is nil.
func (c *console) openPiped(path string, pipe io.Reader, options imageio.Options) (p *imageio.Picture, err error) {
	options.Warn = c.warner(inputName(path))
	if pipe == nil {
		p, err = imageio.Open(path, &options)
	} else if p, err = imageio.Decode(pipe, &options); err != nil {
		err = fmt.Errorf("%s: %w", inputName(path), err)
	}
	if errors.Is(err, imageio.ErrTooLarge) {
		err = fmt.Errorf("%w; -max-megapixels raises it", err)
	}
	return p, err
}

func (j *job) onePicture(in input, out string) error {
	p, err := j.openPiped(in.path, in.pipe, j.files)
	if err != nil {
		return err
	}
	for _, frame := range p.Frames() {
		if frame.Image, err = j.filtered(frame.Image); err != nil {
			return fmt.Errorf("%s: %w", inputName(in.path), err)
		}
	}
	return j.savePicture(p, out)
}

func (j *job) savePicture(p *imageio.Picture, out string) error {
	if j.outputFormat(out) == npy {
		return j.saveAsArray(p, out)
	}
	options := j.files
	if out != stream {
		options.Warn = j.warner(out)
		return guarded(func(ctx context.Context) error { return imageio.Save(ctx, out, p, &options) })
	}
	options.Warn = j.warner("standard output")
	return j.toStdout(func(w io.Writer) error { return imageio.Encode(w, p, &options) })
}

func (c *console) toStdout(encode func(io.Writer) error) error {
	buffer := bufio.NewWriter(c.stdout)
	if err := cmp.Or(encode(buffer), buffer.Flush()); err != nil {
		return fmt.Errorf("standard output: %w", err)
	}
	return nil
}

func (j *job) filtered(img image.Image) (image.Image, error) {
	if j.region == nil {
		return imfilter.Apply(j.filter, img, &j.options)
	}
	bounds := img.Bounds()
	if _, writable := img.(draw.Image); !writable {
		rgba := image.NewRGBA(bounds)
		draw.Draw(rgba, bounds, img, bounds.Min, draw.Src)
		img = rgba
	}
	return img, j.filterInPlace(grid.FromImage(img))
}

// filterInPlace takes a picture, a page of an array or a volume. A region is on the last two axes.
func (j *job) filterInPlace(whole grid.Grid) error {
	low, high := whole.Bounds()
	if j.region != nil {
		y, x := len(low)-2, len(low)-1
		bounds := image.Rect(low[x], low[y], high[x], high[y])
		region := j.region.Intersect(bounds)
		if region.Empty() {
			return fmt.Errorf("the region lies outside the picture, which is %d×%d", bounds.Dx(), bounds.Dy())
		}
		low[y], low[x], high[y], high[x] = region.Min.Y, region.Min.X, region.Max.Y, region.Max.X
	}
	part, err := whole.Sub(low, high)
	if err != nil {
		return err
	}
	return j.filter.Apply(context.Background(), part, whole, &j.options)
}
