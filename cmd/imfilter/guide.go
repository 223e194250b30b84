package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/arrayio"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/imageio"
	"github.com/imfilter/imfilter/internal/noise"
)

// settleGuide reads the guide, and takes the range from it unless that is given.
func (j *job) settleGuide() error {
	guide, err := j.readGuide(j.guidePath)
	if err != nil {
		return err
	}
	if _, err := imfilter.WithGuide(j.filter, guide); err != nil {
		return err
	}
	low, _ := guide.Bounds()
	j.guide = &guide
	j.arrays.volumes = j.arrays.volumes || len(low) == 3
	if j.recipe.Tolerance == 0 {
		// A guide is often clean, and its faint texture is not meant as edges. In a flat one any range does the same.
		const leastShareOfSpan = 0.05
		found := noise.Of(guide, noise.Options{})
		j.recipe.Tolerance = asPrinted(cmp.Or(max(toleranceFor(j.recipe.Kind, found), leastShareOfSpan*found.Span), 1))
		j.tell(fmt.Sprintf("%s: using -range %v for this guide", inputName(j.guidePath), j.recipe.Tolerance))
	}
	return nil
}

// readGuide gives a page or a volume.
func (j *job) readGuide(path string) (grid.Grid, error) {
	in, err := j.look(path)
	if err != nil {
		return grid.Grid{}, err
	}
	defer in.close()
	if in.format == npy || in.format == imageio.TIFF && arrayio.IsArray(in.content, in.content.Size()) {
		return j.readGuideArray(in)
	}
	p, err := j.openPiped(path, in.pipe, j.files)
	switch {
	case err != nil:
		return grid.Grid{}, err
	case len(p.Later) == 0:
		return grid.FromImage(p.Image), nil
	case in.format == imageio.TIFF:
		return j.readGuideArray(in)
	}
	return grid.Grid{}, in.failed(fmt.Errorf("it has %d frames, want one, or a volume as TIFF or .npy", len(p.Frames())))
}

func (j *job) readGuideArray(in *input) (grid.Grid, error) {
	a, err := arrayio.Decode(io.NewSectionReader(in.content, 0, in.content.Size()), &arrayio.Options{MaxSamples: j.limit()})
	if err != nil {
		return grid.Grid{}, in.failed(err)
	}
	for _, dims := range []int{2, 3} {
		parts, err := a.Slices(dims)
		if err != nil {
			return grid.Grid{}, in.failed(err)
		}
		if all := slices.Collect(parts); len(all) == 1 {
			return all[0], nil
		}
	}
	return grid.Grid{}, in.failed(errors.New("it has several volumes, want one page or one volume"))
}
