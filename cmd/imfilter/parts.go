package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"image"
	"slices"
	"strconv"
	"strings"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/raster"
)

// parts are the flags that say where a filter acts, on the last two axes.
type parts struct {
	regions  []image.Rectangle
	maskPath string
	mask     *mask
}

func (p *parts) declare(flags *flag.FlagSet) {
	flags.Func("region", "filter only the rectangle `x,y,width,height`, and keep the rest; may be given several times", p.addRegion)
	flags.StringVar(&p.maskPath, "mask", "", "a picture or .npy `file` of the same size: filter where it is white or 1, and not where black or transparent")
}

func (p *parts) addRegion(text string) error {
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
	p.regions = append(p.regions, image.Rect(0, 0, values[2], values[3]).Add(image.Pt(values[0], values[1])))
	return nil
}

// box is the smallest rectangle of a picture that holds all regions.
func (p *parts) box(bounds image.Rectangle) (box image.Rectangle, err error) {
	if len(p.regions) == 0 {
		return bounds, nil
	}
	for _, region := range p.regions {
		if !region.Overlaps(bounds) {
			return box, fmt.Errorf("the region lies outside the picture, which is %d×%d: %d,%d,%d,%d",
				bounds.Dx(), bounds.Dy(), region.Min.X, region.Min.Y, region.Dx(), region.Dy())
		}
		box = box.Union(region.Intersect(bounds))
	}
	return box, nil
}

// shares is the mask within the regions, for a page or volume of the shape with such bounds.
func (p *parts) shares(bounds image.Rectangle, shape []int) (grid.Grid, error) {
	if p.mask != nil {
		if err := p.mask.fits(shape); err != nil {
			return grid.Grid{}, err
		}
	}
	regions := slices.Clone(p.regions)
	if len(regions) == 0 {
		regions = append(regions, bounds)
	}
	for i, region := range regions {
		regions[i] = region.Intersect(bounds).Sub(bounds.Min)
	}
	return p.mask.within(regions, shape)
}

// filterInPlace takes a picture, a page of an array or a volume.
func (j *job) filterInPlace(whole grid.Grid) error { return j.filterInto(whole, whole) }

// filterInto writes the box around the regions, or all of dst if there are none.
func (j *job) filterInto(dst, src grid.Grid) error {
	if j.splitsBands(src) {
		return j.filterBands(dst, src)
	}
	return j.filterPart(dst, src, 1)
}

func pixelsIn(g grid.Grid) float64 {
	view := raster.View(g)
	size := view.Size()
	return size.Product()
}

// filterPart is filterInto for a share of the channels.
func (j *job) filterPart(dst, src grid.Grid, share float64) error {
	low, high := src.Bounds()
	shape := make([]int, len(low))
	for axis := range shape {
		shape[axis] = high[axis] - low[axis]
	}
	var bounds image.Rectangle
	if y, x := len(low)-2, len(low)-1; len(j.parts.regions) > 0 || j.parts.mask != nil {
		bounds = image.Rect(low[x], low[y], high[x], high[y])
		box, err := j.parts.box(bounds)
		if err != nil {
			return err
		}
		low[y], low[x], high[y], high[x] = box.Min.Y, box.Min.X, box.Max.Y, box.Max.X
	}
	part, err := dst.Sub(low, high)
	if err != nil {
		return err
	}

	filter, err := j.filterFor(src)
	if err != nil {
		return err
	}
	// As one mask, several regions are all filtered from the source, also where they meet.
	if len(j.parts.regions) > 1 || j.parts.mask != nil {
		mask, err := j.parts.shares(bounds, shape)
		if err != nil {
			return err
		}
		filter, err = imfilter.Masked(filter, mask)
		if err != nil {
			return err
		}
	}
	if j.linear {
		filter, err = imfilter.InLinearLight(filter)
		if err != nil {
			return err
		}
	}
	filter, err = j.aroundHoles(filter, src)
	if err != nil {
		return err
	}
	options := j.options
	options.Progress = j.meter.next(share * pixelsIn(src))
	return filter.Apply(context.Background(), part, src, &options)
}
