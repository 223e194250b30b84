package dataset

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"path"
	"slices"

	"github.com/imfilter/imfilter/cluster/internal/store"
	"github.com/imfilter/imfilter/cluster/internal/zarr"
)

// consolidatedV3 is a field of a group's document.
const consolidatedV3 = "consolidated_metadata"

// readConsolidated is the object that has a group's entries under "metadata", or nil.
func readConsolidated(ctx context.Context, s store.Store, group *node) (object, error) {
	if group.isV3() {
		return field[object](group.main, consolidatedV3), nil
	}
	return readObject(ctx, s, zarr.ConsolidatedV2)
}

func consolidatedPaths(consolidated object, group *node) []string {
	keys := slices.Sorted(maps.Keys(field[object](consolidated, "metadata")))
	if group.isV3() {
		return keys
	}
	return foldersOf(keys, group)
}

func inlineConsolidated(entries object) json.RawMessage {
	return encode(object{"kind": encode("inline"), "must_understand": []byte("false"), "metadata": encode(entries)})
}

// entries are what consolidated metadata holds for n in a folder.
func (n *node) entries(folder string) object {
	main := n.main.clone()
	if n.isV3() && n.isGroup() {
		// Its members are entries of the outer group.
		main[consolidatedV3] = inlineConsolidated(object{})
	}
	if n.isV3() {
		return object{folder: encode(main)}
	}
	return object{path.Join(folder, n.key): encode(main), path.Join(folder, zarr.AttributesV2): encode(n.attributes.clone())}
}

// Reconsolidate makes the consolidated metadata of each group that node lies in, if it has any, true of node
// as it now is: added, changed or gone. It changes nothing else, and writes nothing if nothing differs.
func Reconsolidate(ctx context.Context, open Opener, node store.Address) error {
	ancestors, err := ancestorsOf(ctx, open, node)
	if err != nil {
		return err
	}
	var tree members
	for i, a := range ancestors {
		if a.isV3() != ancestors[0].isV3() {
			break
		}
		consolidated, err := readConsolidated(ctx, a.store, a.node)
		if err == nil && consolidated != nil && tree == nil {
			tree, err = readTree(ctx, open, node, a.keys())
		}
		if err == nil && consolidated != nil {
			err = a.update(ctx, consolidated, tree, ancestors[:i])
		}
		if err != nil {
			return fmt.Errorf("the consolidated metadata around it: %w", err)
		}
	}
	return nil
}

// readTree is a node, as ".", and all below it.
func readTree(ctx context.Context, open Opener, at store.Address, keys []string) (members, error) {
	s, err := open(ctx, at)
	if err != nil {
		return nil, err
	}
	top, err := readNode(ctx, s, "", keys)
	if err != nil || top == nil {
		return members{}, err
	}
	tree := members{".": top}
	if !top.isGroup() {
		return tree, nil
	}
	folders, err := listNodes(ctx, s, top)
	if err != nil {
		return nil, err
	}
	for _, folder := range folders {
		n, err := readNode(ctx, s, folder, keys)
		if err != nil {
			return nil, err
		}
		// Python fails on an entry whose group has none.
		if parent := tree[path.Dir(folder)]; n != nil && parent != nil && parent.isGroup() {
			tree[folder] = n
		}
	}
	return tree, nil
}

// update puts a tree in place of all entries at a.inner. between are the groups on the way, innermost first.
func (a ancestor) update(ctx context.Context, consolidated object, tree members, between []ancestor) error {
	before := field[object](consolidated, "metadata")
	after := before.clone()
	maps.DeleteFunc(after, func(key string, _ json.RawMessage) bool { return isWithin(key, a.inner) })
	for folder, n := range tree {
		maps.Copy(after, n.entries(path.Join(a.inner, folder)))
	}
	known := consolidatedPaths(consolidated, a.node)
	folder := a.inner
	for _, group := range between {
		folder = path.Dir(folder)
		if len(tree) > 0 && !slices.Contains(known, folder) {
			maps.Copy(after, group.entries(folder))
		}
	}
	if after.equal(before) {
		return nil
	}
	consolidated["metadata"] = encode(after)
	if !a.isV3() {
		return a.store.Write(ctx, zarr.ConsolidatedV2, consolidated.text())
	}
	a.main[consolidatedV3] = encode(consolidated)
	return a.store.Write(ctx, zarr.NodeV3, a.main.text())
}

// IsHidden says whether the group that node lies in would not see the result of an array with these
// documents there, since it is of the other version of Zarr.
func IsHidden(ctx context.Context, open Opener, node store.Address, documents []zarr.Document) (bool, error) {
	ancestors, err := ancestorsOf(ctx, open, node)
	isV3 := documents[0].Key == zarr.NodeV3
	return len(ancestors) > 0 && ancestors[0].isV3() != isV3, err
}
