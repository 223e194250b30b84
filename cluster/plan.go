package cluster

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/imfilter/imfilter/cluster/internal/store"
	"github.com/imfilter/imfilter/cluster/internal/zarr"
	"github.com/imfilter/imfilter/grid"
)

// order is a Job as it travels to other machines.
type order struct {
	Input, Output store.Address
	Recipe        recipe
	Border        grid.Border
	Fill          string // JSON has no NaN
	Overwrite     bool
}

// plan is a job that has been checked against its input. It is safe for concurrent use.
type plan struct {
	order
	input, output store.Store
	array         *zarr.Array
	filter        grid.Filter
	options       grid.Options
	tiling        tiling
	record        []byte
}

// openStore is a variable so that tests can make a store fail.
var openStore = store.Open

// plan changes nothing.
func (j Job) plan(ctx context.Context) (*plan, error) {
	input, err := store.Parse(j.Input)
	if err != nil {
		return nil, fmt.Errorf("the input: %w", err)
	}
	output, err := store.Parse(j.Output)
	if err != nil {
		return nil, fmt.Errorf("the output: %w", err)
	}
	if input.Holds(output) || output.Holds(input) {
		return nil, fmt.Errorf("the input %s and the output %s overlap", input, output)
	}
	return order{input, output, j.Filter.recipe, j.Border, fmt.Sprint(j.Fill), j.Overwrite}.plan(ctx)
}

func (o order) plan(ctx context.Context) (p *plan, err error) {
	p = &plan{order: o, options: grid.Options{Border: o.Border}}
	p.options.Fill, err = strconv.ParseFloat(o.Fill, 64)
	if err != nil {
		return nil, err
	}
	p.filter, err = o.Recipe.build()
	if err != nil {
		return nil, err
	}
	if err := p.openInput(ctx); err != nil {
		return nil, fmt.Errorf("%s: %w", o.Input, err)
	}
	p.output, err = openStore(ctx, o.Output)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", o.Output, err)
	}
	p.record, err = p.describe()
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
	if err := p.rehearse(ctx); err != nil {
		return err
	}
	p.tiling, err = newTiling(p.array, p.filter, p.Border)
	return err
}

// rehearse filters one sample, which shows whether the filter takes these axes and this border.
func (p *plan) rehearse(ctx context.Context) error {
	t := p.array.Type
	sample, err := t.View(aligned(nil, t.Size), slices.Repeat([]int{1}, p.array.Dims))
	if err != nil {
		return err
	}
	return p.filter.Apply(ctx, sample, sample, &p.options)
}
