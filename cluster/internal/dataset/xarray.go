package dataset

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/imfilter/imfilter/cluster/internal/store"
	"github.com/imfilter/imfilter/cluster/internal/zarr"
)

// members are the arrays and groups directly in a group, by name.
type members map[string]*node

func (g *Group) chooseVariables(ctx context.Context, s store.Store, variables []string) error {
	all, absent, err := readMembers(ctx, s, g.root, variables)
	if err != nil {
		return err
	}
	data, groups := all.dataVariables(g.root), all.groups()
	if err := checkChoice(variables, data, groups); err != nil {
		return err
	}
	if len(variables) == 0 {
		variables = data
	}
	g.Filtered = slices.Compact(slices.Sorted(slices.Values(variables)))
	needed := all.reachedFrom(slices.Concat(g.Filtered, g.root.references()))
	var others []string
	for _, name := range slices.Sorted(maps.Keys(all)) {
		switch {
		case slices.Contains(g.Filtered, name), all[name].isGroup():
		case needed[name]:
			if err := all[name].checkChunkKeys(); err != nil {
				return fmt.Errorf("%s cannot be copied: %w", name, err)
			}
			g.Copied = append(g.Copied, name)
		default:
			others = append(others, name)
		}
	}
	g.leaveOut("other variables", others)
	g.leaveOut("inner groups", groups)
	g.leaveOut("members that are unreadable or listed but not there", absent)
	g.consolidates = true
	return nil
}

// checkChunkKeys refuses an array whose chunks could not be told from other files.
func (n *node) checkChunkKeys() error {
	encoding := field[object](n.main, "chunk_key_encoding")
	name := cmp.Or(field[string](encoding, "name"), field[string](n.main, "chunk_key_encoding"), "v2")
	settings := field[object](encoding, "configuration")
	separator := cmp.Or(field[string](settings, "separator"), field[string](n.main, "dimension_separator"), ".")
	switch {
	case name != "default" && name != "v2":
		return fmt.Errorf("the key encoding %q is not supported, only default and v2", name)
	case separator != "." && separator != "/":
		return fmt.Errorf("the separator %q is not supported, only . and /", separator)
	case len(listOf(n.main, "storage_transformers")) > 0:
		return errors.New("storage transformers are not supported")
	}
	return nil
}

func (g *Group) leaveOut(what string, names []string) {
	if len(names) > 0 {
		g.Warnings = append(g.Warnings, fmt.Sprintf("%s are left out: %s", what, strings.Join(names, ", ")))
	}
}

func checkChoice(variables, data, groups []string) error {
	switch {
	case len(data) == 0 && len(groups) > 0:
		return fmt.Errorf("the group has no data variable; name one of the groups in it: %s", strings.Join(groups, ", "))
	case len(data) == 0:
		return errors.New("the group has no data variable")
	case len(data) > 1 && len(variables) == 0:
		return fmt.Errorf("the group has several data variables; choose with -var from %s", strings.Join(data, ", "))
	}
	for _, name := range variables {
		if !slices.Contains(data, name) {
			return fmt.Errorf("%q is not one of the data variables: %s", name, strings.Join(data, ", "))
		}
	}
	return nil
}

// readMembers spares the listing if variables are named and there is consolidated metadata.
// That may be stale, so it gives only names, and whatever a member refers to is read too.
func readMembers(ctx context.Context, s store.Store, root *node, variables []string) (all members, absent []string, err error) {
	var names []string
	if len(variables) > 0 {
		// A listing does as well where the consolidated metadata cannot be read.
		consolidated, _ := readConsolidated(ctx, s, root)
		names = consolidatedPaths(consolidated, root)
	}
	if len(names) == 0 {
		if names, err = listNodes(ctx, s, root); err != nil {
			return nil, nil, err
		}
	}
	all, tried := members{}, map[string]bool{"": true, ".": true, "..": true}
	unread := map[string]error{}
	for queue := slices.Concat(names, variables, root.references()); len(queue) > 0; queue = queue[1:] {
		name := queue[0]
		if tried[name] || strings.ContainsAny(name, `/\`) {
			continue
		}
		tried[name] = true
		n, err := readNode(ctx, s, name, root.keys())
		if err == nil && n == nil {
			err = checkAbsent(ctx, s, name, root.keys()...)
		}
		switch {
		case errors.Is(err, zarr.ErrUnread) && len(variables) > 0:
			unread[name], absent = err, append(absent, name)
		case err != nil:
			return nil, nil, err
		case n != nil:
			all[name] = n
			queue = append(queue, n.references()...)
		case slices.Contains(names, name):
			absent = append(absent, name)
		}
	}
	// Only what the output would leave out may be unread.
	needed := slices.Concat(variables, root.references())
	for name := range all.reachedFrom(needed) {
		needed = append(needed, all[name].references()...)
	}
	for _, name := range slices.Sorted(slices.Values(needed)) {
		if err := unread[name]; err != nil {
			return nil, nil, err
		}
	}
	return all, absent, nil
}

// references are the names of the variables that describe n's axes, by the CF conventions.
func (n *node) references() []string {
	names := n.dimensions()
	for _, attribute := range []string{"coordinates", "bounds", "climatology", "grid_mapping"} {
		// A grid_mapping may read "crs: x y".
		list := cmp.Or(field[string](n.attributes, attribute), strings.Join(field[[]string](n.attributes, attribute), " "))
		names = append(names, strings.Fields(strings.ReplaceAll(list, ":", " "))...)
	}
	return names
}

// dataVariables are the arrays with an axis that nothing refers to.
func (all members) dataVariables(root *node) []string {
	referred := root.references()
	for _, n := range all {
		referred = append(referred, n.references()...)
	}
	return slices.DeleteFunc(slices.Sorted(maps.Keys(all)), func(name string) bool {
		return all[name].dims() == 0 || slices.Contains(referred, name)
	})
}

func (all members) groups() []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(all)), func(name string) bool { return !all[name].isGroup() })
}

func (all members) reachedFrom(queue []string) map[string]bool {
	reached := map[string]bool{}
	for ; len(queue) > 0; queue = queue[1:] {
		if name := queue[0]; all[name] != nil && !reached[name] {
			reached[name] = true
			queue = append(queue, all[name].references()...)
		}
	}
	return reached
}
