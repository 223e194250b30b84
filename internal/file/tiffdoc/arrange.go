package tiffdoc

import (
	"fmt"
	"slices"

	"github.com/imfilter/imfilter/internal/file/describe"
	"github.com/imfilter/imfilter/internal/file/tiff"
)

// group is the plan of a series.
type group struct {
	describe.Stack
	dialect dialect
	// members are places in the file's pages. There are fewer than Pages if the file has only one
	// directory: see [tiff.Page.Following].
	members []int
	// misfit is set if the first page has a description of a stack that is not there.
	misfit bool
}

func single(file *tiff.File, i int, d dialect) group {
	stack, _ := describe.Stacked(shapeOf(file.Pages[i].Layout), "")
	return group{Stack: stack, dialect: d, members: []int{i}}
}

// arrange puts every page into one group.
func (d *Document) arrange(file *tiff.File) []group {
	if groups := d.arrangeByOME(file); groups != nil {
		return groups
	}
	var groups []group
	for i := 0; i < len(file.Pages); {
		g := groupFrom(file, i)
		groups = append(groups, g)
		i += len(g.members)
	}
	return groups
}

// groupFrom goes by the first of a page's descriptions that fits the pages from there on.
func groupFrom(file *tiff.File, i int) group {
	first, alone := file.Pages[i], single(file, i, plain)
	for _, field := range first.Fields(tiff.TagDescription) {
		var g group
		var ok bool
		switch text := field.Text(); describe.KindOf(text) {
		case describe.ImageJ:
			g.Stack, ok = describe.ImageJStack(text, shapeOf(first.Layout))
			g.dialect, alone.dialect = microscopy, microscopy
		case describe.Tifffile:
			g.Stack, ok = describe.TifffileStack(text, shapeOf(first.Layout))
			g.dialect = tifffile
		default:
			continue
		}
		listed := g.Pages <= len(file.Pages)-i
		if ok && first.Err == nil && (listed || hasUnlistedPages(file)) {
			for member := range min(g.Pages, len(file.Pages)-i) {
				g.members = append(g.members, i+member)
			}
			return g
		}
		alone.misfit = true
	}
	return alone
}

// hasUnlistedPages tells a stack that lacks directories from a page that was taken out of one,
// and still has its description.
func hasUnlistedPages(file *tiff.File) bool {
	if file.Broken != nil {
		return true
	}
	_, err := file.Pages[0].Following(1)
	return len(file.Pages) == 1 && err == nil
}

// arrangeByOME is nil unless the file has OME-XML that fits it.
func (d *Document) arrangeByOME(file *tiff.File) (groups []group) {
	descriptions := file.Pages[0].Fields(tiff.TagDescription)
	at := slices.IndexFunc(descriptions, func(f tiff.Field) bool { return describe.KindOf(f.Text()) == describe.OMEXML })
	if at < 0 {
		return nil
	}
	shapes := make([]describe.Page, file.Pages[len(file.Pages)-1].Directory+1)
	places := make([]int, len(shapes))
	for i, p := range file.Pages {
		shapes[p.Directory], places[p.Directory] = shapeOf(p.Layout), i
	}
	var err error
	if d.ome, err = describe.ParseOME(descriptions[at].Text(), shapes); err != nil {
		d.lose(fmt.Sprintf("the OME-XML (%v)", err))
		return nil
	}
	taken := make([]bool, len(file.Pages))
	for _, series := range d.ome.Series {
		if hasGaps(series) {
			continue
		}
		g := group{Stack: series.Stack(), dialect: microscopy}
		for _, directory := range series.IFDs {
			g.members = append(g.members, places[directory])
			taken[places[directory]] = true
		}
		groups = append(groups, g)
	}
	for i := range taken {
		if !taken[i] {
			groups = append(groups, single(file, i, microscopy))
		}
	}
	return groups
}

// hasGaps reports whether planes are missing, as after an aborted acquisition. The others make no array.
func hasGaps(series describe.Series) bool { return slices.Contains(series.IFDs, describe.Absent) }

// arePages reports whether no group is more than a page.
func arePages(groups []group) bool {
	return !slices.ContainsFunc(groups, func(g group) bool { return g.Pages > 1 })
}

// joined makes one array of several groups. Single pages become a stack, series of one shape get
// an axis R before their own, and the pages of any others lie along R.
func joined(file *tiff.File, groups []group) group {
	first := groups[0]
	if len(groups) == 1 {
		return first
	}
	all := group{dialect: first.dialect, misfit: first.misfit}
	alike := true
	for _, g := range groups {
		all.members = append(all.members, g.members...)
		alike = alike && g.Axes == first.Axes && slices.Equal(g.Shape, first.Shape)
	}
	shape := shapeOf(file.Pages[first.members[0]].Layout)
	switch {
	case arePages(groups):
		all.Stack, _ = describe.Stacked(shape, "I", len(all.members))
	case alike:
		all.Stack = describe.Stack{Shape: slices.Concat([]int{len(groups)}, first.Shape), Axes: "R" + first.Axes, Pages: len(all.members)}
	default:
		all.Stack, _ = describe.Stacked(shape, "R", len(all.members))
	}
	return all
}
