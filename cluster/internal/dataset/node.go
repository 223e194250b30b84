// Package dataset knows what the metadata of xarray and OME-Zarr mean, in versions 2 and 3 of Zarr.
package dataset

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/imfilter/imfilter/cluster/internal/store"
	"github.com/imfilter/imfilter/cluster/internal/zarr"
	"github.com/imfilter/imfilter/internal/file/parallel"
)

// Opener gives the store at an address.
type Opener func(ctx context.Context, a store.Address) (store.Store, error)

// node is an array or a group.
type node struct {
	key              string // one of zarr.MainKeys
	main, attributes object
}

func (n *node) isV3() bool { return n.key == zarr.NodeV3 }

func (n *node) isGroup() bool {
	return n.key == zarr.GroupV2 || field[string](n.main, "node_type") == "group"
}

// keys are the zarr.MainKeys of n's version, since a group sees no member of the other.
func (n *node) keys() []string {
	if n.isV3() {
		return []string{zarr.NodeV3}
	}
	return []string{zarr.ArrayV2, zarr.GroupV2}
}

// dimensions is nil if the axes have no names.
func (n *node) dimensions() []string {
	if names := field[[]string](n.main, "dimension_names"); names != nil {
		return names
	}
	return field[[]string](n.attributes, "_ARRAY_DIMENSIONS")
}

func (n *node) dims() int { return len(field[[]json.RawMessage](n.main, "shape")) }

var errMalformed = errors.New("it is malformed")

// readObject is nil if there is no such file.
func readObject(ctx context.Context, s store.Store, key string) (object, error) {
	text, err := s.Read(ctx, key, nil)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	o, err := parseObject(text)
	if err != nil {
		return nil, fmt.Errorf("%s: %w: %w", key, errMalformed, err)
	}
	return o, nil
}

// checkAbsent asks again for keys that were not found, since going on without one would change the result.
func checkAbsent(ctx context.Context, s store.Store, folder string, keys ...string) error {
	return parallel.Each(ctx, s.Requests(), len(keys), func(ctx context.Context, _, i int) error {
		key := path.Join(folder, keys[i])
		isThere, err := s.Has(ctx, key)
		if isThere {
			return zarr.Unread(key)
		}
		return err
	})
}

// readNode is nil if the folder has none of the keys.
func readNode(ctx context.Context, s store.Store, folder string, keys []string) (*node, error) {
	for _, key := range keys {
		main, err := readObject(ctx, s, path.Join(folder, key))
		if err != nil {
			return nil, err
		}
		if main == nil {
			continue
		}
		if key == zarr.NodeV3 {
			return &node{key, main, field[object](main, "attributes")}, nil
		}
		attributes, err := readObject(ctx, s, path.Join(folder, zarr.AttributesV2))
		if err == nil && attributes == nil {
			err = checkAbsent(ctx, s, folder, zarr.AttributesV2)
		}
		return &node{key, main, attributes}, err
	}
	return nil, nil
}

// openNode gives a nil node if there is none.
func openNode(ctx context.Context, open Opener, at store.Address) (store.Store, *node, error) {
	s, err := open(ctx, at)
	if err != nil {
		return nil, nil, err
	}
	n, err := readNode(ctx, s, "", zarr.MainKeys)
	if err == nil && n == nil {
		err = checkAbsent(ctx, s, "", zarr.MainKeys...)
	}
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", at, err)
	}
	return s, n, nil
}

// ancestor is a group that a node lies in.
type ancestor struct {
	*node
	store store.Store
	// inner is the path from the group to the node.
	inner string
}

// ancestorsOf goes from the parent outwards, as far as there are groups that may be read.
func ancestorsOf(ctx context.Context, open Opener, at store.Address) ([]ancestor, error) {
	var ancestors []ancestor
	inner := ""
	for parent, name := at.Parent(); name != ""; parent, name = parent.Parent() {
		s, n, err := openNode(ctx, open, parent)
		if errors.Is(err, fs.ErrNotExist) || errors.Is(err, fs.ErrPermission) {
			break
		}
		if err != nil {
			return nil, err
		}
		if n == nil || !n.isGroup() {
			break
		}
		inner = path.Join(name, inner)
		ancestors = append(ancestors, ancestor{n, s, inner})
	}
	return ancestors, nil
}

// listNodes gives the sorted paths of all that lies below a group. It lists every chunk.
func listNodes(ctx context.Context, s store.Store, group *node) ([]string, error) {
	var keys []string
	err := s.WalkLinked(ctx, func(f store.File) error {
		if slices.Contains(zarr.MainKeys, path.Base(f.Key)) {
			keys = append(keys, f.Key)
		} else if f.IsBrokenLink() && !strings.Contains(f.Key, "/") { // it may be a member that is away
			keys = append(keys, path.Join(f.Key, group.key))
		}
		return nil
	})
	return foldersOf(keys, group), err
}

// foldersOf gives the sorted paths of the nodes below a group that keys belong to.
func foldersOf(keys []string, group *node) []string {
	folders := map[string]bool{}
	for _, key := range keys {
		if slices.Contains(group.keys(), path.Base(key)) {
			folders[path.Dir(key)] = true
		}
	}
	delete(folders, ".")
	return slices.Sorted(maps.Keys(folders))
}
