package cluster

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/cluster/internal/dataset"
	"github.com/imfilter/imfilter/cluster/internal/store"
	"github.com/imfilter/imfilter/cluster/internal/zarr"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/cli"
	"github.com/imfilter/imfilter/internal/recipe"
)

// plan is the job for one array. Once it has been claimed or joined, it is safe for concurrent use.
type plan struct {
	order
	site
	input store.Store
	// written is the array with the output's layout and metadata.
	array, written *zarr.Array
	// formerDocuments are the metadata that earlier releases gave the same chunks.
	formerDocuments []zarr.Document
	// inImage says that the output is a level of an image.
	inImage bool
	// onAxes is the recipe for the array's own order of axes.
	onAxes recipe.Recipe
	// holes are the values of missing samples. The output declares the first.
	holes    []float64
	filter   grid.Filter
	options  grid.Options
	tiling   tiling
	warnings []string

	// isEmpty says that this process has just begun the output, so that it need not look for chunks.
	isFinished, isEmpty bool
	stamps              stamps
	reader              *zarr.Reader
	warnOfNaN           func()
}

// plan changes nothing.
func (o order) plan(ctx context.Context, inImage bool) (p *plan, err error) {
	p = &plan{order: o, inImage: inImage, options: grid.Options{Border: o.Border}}
	p.options.Fill, err = strconv.ParseFloat(o.Fill, 64)
	if err != nil {
		return nil, err
	}
	if err := p.openInput(ctx); err != nil {
		return nil, fmt.Errorf("%s: %w", o.Input, err)
	}
	record, err := p.describe(p.onAxes, p.holes)
	if err != nil {
		return nil, err
	}
	p.site, err = openSite(ctx, o.Output, record)
	return p, err
}

func (p *plan) openInput(ctx context.Context) (err error) {
	p.input, err = openStore(ctx, p.Input)
	if err != nil {
		return err
	}
	p.array, err = zarr.Open(ctx, p.input)
	if errors.Is(err, zarr.ErrNoArray) {
		isOurs, _ := p.input.Has(ctx, recordKey) // only for a better message
		if isOurs {
			return errors.New("the job that writes it has not finished")
		}
	}
	if err != nil {
		return err
	}
	meaning, err := dataset.MeaningOf(ctx, openStore, p.Input, p.array.Documents)
	if err != nil {
		return err
	}
	for _, step := range []func(*dataset.Meaning) error{p.findAxes, p.findHoles, p.declare} {
		if err := step(&meaning); err != nil {
			return err
		}
	}
	if err := p.makeFilter(ctx); err != nil {
		return err
	}
	p.tiling, err = newTiling(p.array, p.filter, p.Border)
	return err
}

// byNames is the Axes that leaves them to the metadata.
const byNames = "auto"

func (p *plan) findAxes(meaning *dataset.Meaning) (err error) {
	spatial := p.lastAxes()
	switch p.Axes {
	case "":
	case byNames:
		spatial, err = meaning.SpatialAxes(p.array.Dims, p.Recipe.Axes(), "")
	default:
		spatial, err = meaning.SpatialAxes(p.array.Dims, p.Recipe.Axes(), p.Axes)
	}
	if err != nil {
		return err
	}
	p.onAxes, err = p.Recipe.OnAxes(p.array.Dims, spatial)
	return err
}

// lastAxes are as many as the filter has.
func (p *plan) lastAxes() (axes []int) {
	for axis := range p.array.Dims {
		if wanted := p.Recipe.Axes(); wanted == 0 || axis >= p.array.Dims-wanted {
			axes = append(axes, axis)
		}
	}
	return axes
}

func (p *plan) findHoles(meaning *dataset.Meaning) error {
	if p.NoData == noNoData {
		return nil
	}
	for _, text := range meaning.Spellings {
		if err := p.array.CheckMissing(text); err != nil {
			return err
		}
	}
	switch p.NoData {
	case "":
		if meaning.NoData != nil {
			p.holes = []float64{*meaning.NoData}
		}
		p.holes = append(p.holes, meaning.AlsoMissing...)
		for i, value := range p.holes {
			p.holes[i] = p.array.AsStored(value)
		}
		p.holes = slices.DeleteFunc(p.holes, func(value float64) bool { return !p.array.Holds(value) })
	default:
		value, err := strconv.ParseFloat(p.NoData, 64)
		if value = p.array.AsStored(value); err != nil || !p.array.Holds(value) {
			return fmt.Errorf("the no-data value is %s, which no sample of %s can be", p.NoData, p.array.StoredName())
		}
		p.holes = []float64{value}
	}
	return nil
}

func (p *plan) noData() *float64 {
	if len(p.holes) == 0 {
		return nil
	}
	return &p.holes[0]
}

// takesNaNs reports whether those spread though nobody has asked for it.
func (p *plan) takesNaNs() bool { return len(p.holes) == 0 && p.NoData == "" && !p.Recipe.FillHoles }

// declare makes the output's metadata.
func (p *plan) declare(meaning *dataset.Meaning) error {
	gain, err := p.onAxes.Unpacked(meaning.Scale, meaning.Offset)
	if err != nil {
		return err
	}
	isPacked, stored := meaning.Scale != 1 || meaning.Offset != 0, p.array.StoredName()
	if isPacked && strings.HasPrefix(stored, "uint") && p.onAxes.Kind == recipe.Convolve && gain <= 0 && slices.Min(p.onAxes.Values) < 0 {
		return fmt.Errorf("this kernel gives results of both signs, and samples that are packed as %s cannot hold those", stored)
	}
	written, change := *p.array.Unsharded(), dataset.Change{Gain: gain, Overrules: p.NoData != "", NoData: p.noData()}
	if p.formerDocuments, _, err = dataset.Redeclare(written.Documents, change); err != nil {
		return err
	}
	change.LeavesImage = meaning.IsLevel && !p.inImage
	written.Documents, p.warnings, err = dataset.Redeclare(written.Documents, change)
	if change.LeavesImage && meaning.BorrowsNames {
		p.warnings = append(p.warnings, "the output loses the names of its axes, which only the image has: name the image instead of its level")
	}
	for i, warning := range p.warnings {
		p.warnings[i] = fmt.Sprintf("%s: %s", p.Input, warning)
	}
	p.written = &written
	return err
}

// makeFilter tries it on one sample, which shows whether it takes these axes and this border.
func (p *plan) makeFilter(ctx context.Context) (err error) {
	// These are held in a wider type, whose white is another.
	stored := p.array.StoredName()
	if needsWhite := p.Recipe.LinearLight || p.Recipe.Kind == recipe.Quadratic; needsWhite && stored != p.array.Type.Name && stored != "float16" {
		return fmt.Errorf("linear light and quadratic filters need to know white, which %s has not", stored)
	}
	if p.filter, err = p.onAxes.Build(); err != nil {
		return err
	}
	values := slices.DeleteFunc(slices.Clone(p.holes), math.IsNaN)
	switch {
	case p.Recipe.FillHoles:
		p.filter, err = cli.FillHoles(p.filter, values...)
	case len(p.holes) > 0:
		p.filter, err = imfilter.KeepMissing(p.filter, values...)
	}
	if err != nil {
		return err
	}
	t := p.array.Type
	sample, err := t.View(zarr.Aligned(nil, t.Size), slices.Repeat([]int{1}, p.array.Dims))
	if err != nil {
		return err
	}
	return p.filter.Apply(ctx, sample, sample, &p.options)
}

// describe is the record. It covers all that the chunks depend on but the samples.
func (p *plan) describe(r recipe.Recipe, holes []float64) ([]byte, error) {
	text, err := json.Marshal(r)
	if err != nil {
		return nil, err
	}
	fill := ""
	if p.Border == grid.Constant {
		fill = " " + p.Fill
	}
	digest := sha256.Sum256(append(text, p.array.Layout...))
	record := fmt.Appendf(nil, "input:  %s\nfilter: %s\nborder: %v%s\ndigest: %x\n", p.Input, r.Name(), p.Border, fill, digest)
	if len(holes) > 0 {
		record = fmt.Appendf(record, "nodata: %v\n", holes)
	}
	return record, nil
}

// positionalRecord is that of the same filter on the last axes, with every sample as data. Earlier
// releases knew no other.
func (p *plan) positionalRecord() []byte {
	r, err := p.Recipe.OnAxes(p.array.Dims, p.lastAxes())
	if err != nil {
		return nil
	}
	record, _ := p.describe(r, nil) // nil is no job's either
	return record
}
