package dataset

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"path"
	"slices"

	"github.com/imfilter/imfilter/cluster/internal/store"
	"github.com/imfilter/imfilter/cluster/internal/zarr"
)

// Group is what a job on a group writes. Paths are relative, with forward slashes.
type Group struct {
	// Filtered are the variables, or the finest level of an OME image.
	Filtered []string
	// Copied are the arrays to copy file by file: coordinates, bounds and grid mappings.
	Copied []string
	// Warnings name all that is left out.
	Warnings []string

	root *node
	// attributes are those of the output's groups, by path. The root's is ".".
	attributes   map[string]object
	consolidates bool
}

// OpenGroup is nil if the address is no group. Without variables it takes the only data variable.
func OpenGroup(ctx context.Context, open Opener, at store.Address, variables []string) (*Group, error) {
	s, root, err := openNode(ctx, open, at)
	if err != nil || root == nil || !root.isGroup() {
		return nil, err
	}
	g := &Group{root: root, attributes: map[string]object{".": root.attributes}}
	choose := g.chooseVariables
	if root.isOME() {
		choose = g.chooseLevel
	}
	if err := choose(ctx, s, variables); err != nil {
		return nil, fmt.Errorf("%s: %w", at, err)
	}
	return g, nil
}

// IsImage says whether the output is OME-Zarr.
func (g *Group) IsImage() bool { return g.root.isOME() }

// FindGroup says whether a store has a group of either version, and whether that has attributes or
// consolidated metadata. What cannot be parsed counts as both.
func FindGroup(ctx context.Context, s store.Store) (exists, hasContent bool, err error) {
	for _, key := range []string{zarr.NodeV3, zarr.GroupV2} {
		n, err := readNode(ctx, s, "", []string{key})
		if err == nil && (n == nil || !n.isGroup()) {
			continue
		}
		var consolidated object
		if err == nil {
			consolidated, err = readConsolidated(ctx, s, n)
		}
		if err != nil && !errors.Is(err, errMalformed) {
			return false, false, err
		}
		if err != nil || len(n.attributes) > 0 || consolidated != nil {
			return true, true, nil
		}
		exists = true
	}
	return exists, false, nil
}

// Documents are the output group's own, by relative key. The one that makes it a group is last.
// The members must have been published, since the consolidated metadata is made from theirs.
func (g *Group) Documents(ctx context.Context, open Opener, output store.Address) ([]zarr.Document, error) {
	s, err := open(ctx, output)
	if err != nil {
		return nil, err
	}
	entries := object{}
	groups := map[string]*node{}
	for _, member := range slices.Concat(g.Filtered, g.Copied) {
		n, err := readNode(ctx, s, member, g.root.keys())
		if err != nil {
			return nil, err
		}
		if n == nil {
			return nil, fmt.Errorf("the array %s is missing", member)
		}
		maps.Copy(entries, n.entries(member))
		for folder := path.Dir(member); folder != "."; folder = path.Dir(folder) {
			groups[folder] = g.newGroup(folder)
		}
	}
	var documents []zarr.Document
	for _, folder := range slices.Backward(slices.Sorted(maps.Keys(groups))) {
		maps.Copy(entries, groups[folder].entries(folder))
		documents = append(documents, groups[folder].documents(folder)...)
	}
	root := g.newGroup(".")
	switch {
	case g.consolidates && root.isV3():
		root.main[consolidatedV3] = inlineConsolidated(entries)
	case g.consolidates:
		maps.Copy(entries, root.entries("."))
		whole := object{"zarr_consolidated_format": []byte("1"), "metadata": encode(entries)}
		documents = append(documents, zarr.Document{Key: zarr.ConsolidatedV2, Text: whole.text()})
	}
	return append(documents, root.documents(".")...), nil
}

func (g *Group) newGroup(folder string) *node {
	attributes := g.attributes[folder].clone()
	if g.root.isV3() {
		main := object{"zarr_format": []byte("3"), "node_type": encode("group"), "attributes": encode(attributes)}
		return &node{zarr.NodeV3, main, attributes}
	}
	return &node{zarr.GroupV2, object{"zarr_format": []byte("2")}, attributes}
}

func (n *node) documents(folder string) []zarr.Document {
	main := zarr.Document{Key: path.Join(folder, n.key), Text: n.main.text()}
	if n.isV3() {
		return []zarr.Document{main}
	}
	return []zarr.Document{{Key: path.Join(folder, zarr.AttributesV2), Text: n.attributes.text()}, main}
}
