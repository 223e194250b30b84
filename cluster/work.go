package cluster

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"

	"github.com/imfilter/imfilter/cluster/internal/dataset"
	"github.com/imfilter/imfilter/cluster/internal/store"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/recipe"
)

// order is a Job as it travels to other machines. JSON has no NaN, so its numbers are text.
type order struct {
	Input, Output store.Address
	Recipe        recipe.Recipe
	Border        grid.Border
	Fill          string
	Overwrite     bool
	Variables     []string
	Axes          string
	NoData        string // "" is the array's own
}

const noNoData = "none"

// openStore is a variable so that tests can make a store fail.
var openStore = store.Open

// work is a job that has been checked against its input.
type work struct {
	order
	arrays []*plan
	// group is nil for a bare array.
	group    *group
	warnings []string
}

// work changes nothing.
func (j Job) work(ctx context.Context) (*work, error) {
	o, err := j.order()
	if err != nil {
		return nil, err
	}
	w, err := o.work(ctx)
	if err != nil {
		return nil, err
	}
	for _, warning := range w.warnings {
		j.warn(warning)
	}
	// A fault of the groups around the output must show before an old one goes.
	isHidden, err := dataset.IsHidden(ctx, openStore, o.Output, w.arrays[0].written.Documents)
	if err != nil {
		return nil, err
	}
	if isHidden {
		j.warn(fmt.Sprintf("%s lies in a group of the other version of Zarr, where xarray will not see it", o.Output))
	}
	return w, nil
}

func (j Job) order() (o order, err error) {
	o = order{
		Recipe: recipe.Of(recipe.Filter(j.Filter)), Border: j.Border, Fill: fmt.Sprint(j.Fill),
		Overwrite: j.Overwrite, Variables: j.Variables, Axes: j.Axes,
	}
	if o.Input, err = store.Parse(j.Input); err != nil {
		return o, fmt.Errorf("the input: %w", err)
	}
	if o.Output, err = store.Parse(j.Output); err != nil {
		return o, fmt.Errorf("the output: %w", err)
	}
	switch {
	case o.Input.Holds(o.Output) || o.Output.Holds(o.Input):
		return o, fmt.Errorf("the input %s and the output %s overlap", o.Input, o.Output)
	case j.NoData != nil:
		o.NoData = fmt.Sprint(*j.NoData)
	case j.IgnoreFillValue:
		o.NoData = noNoData
	}
	return o, cmp.Or(o.Recipe.Check(), o.checkLinks())
}

// checkLinks keeps Overwrite from deleting a part of the input.
func (o order) checkLinks() error {
	if !o.Overwrite {
		return nil
	}
	link, err := o.Input.LinkInto(o.Output)
	if link != "" {
		return fmt.Errorf("the input %s and the output %s overlap, by the link %s", o.Input, o.Output, link)
	}
	if errors.Is(err, fs.ErrNotExist) { // opening the input says it better
		return nil
	}
	return err
}

func (o order) work(ctx context.Context) (*work, error) {
	w := &work{order: o}
	members, err := dataset.OpenGroup(ctx, openStore, o.Input, o.Variables)
	switch {
	case err != nil:
		return nil, err
	case members == nil:
		if err := w.add(ctx, o, false); err != nil {
			return nil, err
		}
		if len(o.Variables) > 0 {
			return nil, fmt.Errorf("%s is an array, and has no variables", o.Input)
		}
		return w, nil
	}
	w.warnings = members.Warnings
	for _, path := range members.Filtered {
		member := o
		// Only the whole group is ever replaced.
		member.Input, member.Output, member.Overwrite = o.Input.Join(path), o.Output.Join(path), false
		if err := w.add(ctx, member, members.IsImage()); err != nil {
			return nil, err
		}
	}
	w.group, err = newGroup(ctx, o, members, w.arrays)
	return w, err
}

func (w *work) add(ctx context.Context, o order, inImage bool) error {
	p, err := o.plan(ctx, inImage)
	if err != nil {
		return err
	}
	w.arrays, w.warnings = append(w.arrays, p), append(w.warnings, p.warnings...)
	return nil
}

// inspect is the error that claim would meet, and changes nothing.
func (w *work) inspect(ctx context.Context) (err error) {
	if w.group != nil {
		_, err = w.group.inspect(ctx)
	} else {
		_, err = w.arrays[0].inspect(ctx)
	}
	return err
}

// claim makes the output this job's. It may be cut short and repeated.
func (w *work) claim(ctx context.Context) error {
	if w.group != nil {
		if err := w.group.claim(ctx); err != nil {
			return err
		}
	}
	for _, p := range w.arrays {
		if err := p.claim(ctx); err != nil {
			return err
		}
	}
	return nil
}

// finish publishes the output, if it is whole. It may be repeated.
func (w *work) finish(ctx context.Context) error {
	for _, p := range w.arrays {
		if err := p.finish(ctx); err != nil {
			return err
		}
	}
	if w.group != nil {
		if err := w.group.finish(ctx); err != nil {
			return err
		}
	}
	if err := dataset.Reconsolidate(ctx, openStore, w.Output); err != nil {
		return fmt.Errorf("%s is finished, but the group that it lies in does not list it yet: %w", w.Output, err)
	}
	return nil
}
