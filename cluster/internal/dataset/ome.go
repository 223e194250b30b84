package dataset

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strings"

	"github.com/imfilter/imfilter/cluster/internal/store"
)

const bioformatsLayout = "bioformats2raw.layout"

// pyramid is one of an image's multiscales.
type pyramid object

// ome is the attributes that OME-Zarr defines. Since 0.5 they are inside "ome".
func (n *node) ome() object {
	if inner := field[object](n.attributes, "ome"); inner != nil {
		return inner
	}
	return n.attributes
}

func (n *node) multiscales() []object { return field[[]object](n.ome(), "multiscales") }

// isOME says whether a group is an image, or a collection of them.
func (n *node) isOME() bool {
	ome := n.ome()
	isCollection := field[object](ome, "plate").has("wells") || field[object](ome, "well").has("images") || ome.has(bioformatsLayout)
	return isCollection || len(n.multiscales()) > 0
}

// pyramidOf is nil if the node is no level of an image.
func pyramidOf(ancestors []ancestor) pyramid {
	for _, a := range ancestors {
		for _, p := range a.multiscales() {
			if slices.Contains(pyramid(p).levels(), a.inner) {
				return pyramid(p)
			}
		}
	}
	return nil
}

// levels are paths, the finest first.
func (p pyramid) levels() (paths []string) {
	for _, level := range field[[]object](object(p), "datasets") {
		paths = append(paths, path.Clean(field[string](level, "path")))
	}
	return paths
}

// axisNames is nil if p does not tell. Axes are objects since 0.4, names in 0.3, and fixed before.
func (p pyramid) axisNames(dims int) (names []string) {
	if p != nil && !object(p).has("axes") && dims == 5 {
		return strings.Split("tczyx", "")
	}
	for _, text := range field[[]json.RawMessage](object(p), "axes") {
		var axis struct{ Name, Type string }
		if json.Unmarshal(text, &axis) != nil {
			axis.Name = spelling(text)
		}
		if axis.Type == "time" || axis.Type == "channel" {
			axis.Name = axis.Type[:1]
		}
		names = append(names, axis.Name)
	}
	return names
}

func (g *Group) chooseLevel(ctx context.Context, s store.Store, variables []string) error {
	if len(variables) > 0 {
		return errors.New("this is OME-Zarr, which has no variables: leave out -var")
	}
	nodes, err := listNodes(ctx, s, g.root)
	if err != nil {
		return err
	}
	folder, image, err := onlyImage(ctx, s, g.root, nodes)
	if err != nil {
		return err
	}
	levels := pyramid(image.multiscales()[0]).levels()
	if len(levels) == 0 || levels[0] == "." || !fs.ValidPath(levels[0]) || strings.Contains(levels[0], `\`) {
		return errors.New("multiscales names no level inside the image")
	}
	for i := range levels {
		levels[i] = path.Join(folder, levels[i])
	}
	if !slices.Contains(nodes, levels[0]) {
		return fmt.Errorf("the finest level, %s, is missing", levels[0])
	}
	g.Filtered = []string{levels[0]}
	g.attributes[folder] = image.withFinestLevel()
	g.leaveOut("the coarser levels", levels[1:])
	g.leaveOut("other parts of the image", outermostBeside(levels, nodes))
	consolidated, _ := readConsolidated(ctx, s, g.root) // an image needs none
	g.consolidates = consolidated != nil
	return nil
}

// onlyImage is the root, or the single image of a conversion by bioformats2raw.
func onlyImage(ctx context.Context, s store.Store, root *node, nodes []string) (folder string, image *node, err error) {
	if len(root.multiscales()) > 0 {
		return ".", root, nil
	}
	var folders []string
	for _, candidate := range nodes {
		if len(folders) > 0 && isWithin(candidate, folders[len(folders)-1]) {
			continue
		}
		n, err := readNode(ctx, s, candidate, root.keys())
		if err != nil {
			return "", nil, err
		}
		if n != nil && len(n.multiscales()) > 0 {
			folders, image = append(folders, candidate), n
		}
	}
	if len(folders) == 0 {
		return "", nil, errors.New("this collection holds no image")
	}
	if len(folders) > 1 || !root.ome().has(bioformatsLayout) || root.ome().has("plate") {
		const most = 20
		if len(folders) > most {
			folders = append(folders[:most], fmt.Sprintf("and %d more", len(folders)-most))
		}
		return "", nil, fmt.Errorf("this is a collection; name one of the images in it: %s", strings.Join(folders, ", "))
	}
	return folders[0], image, nil
}

// withFinestLevel is an image's attributes without what tells of other levels or images.
func (n *node) withFinestLevel() object {
	first := n.multiscales()[0]
	first["datasets"] = encode(field[[]object](first, "datasets")[:1])
	// These say how the coarser levels were made.
	delete(first, "type")
	delete(first, "metadata")
	ome := n.ome().clone()
	ome["multiscales"] = encode([]object{first})
	if label := field[object](ome, "image-label"); label != nil {
		delete(label, "source")
		ome["image-label"] = encode(label)
	}
	if field[object](n.attributes, "ome") == nil {
		return ome
	}
	attributes := n.attributes.clone()
	attributes["ome"] = encode(ome)
	return attributes
}

// outermostBeside is the sorted nodes that neither are nor hold a level, without those inside them.
func outermostBeside(levels, nodes []string) (outermost []string) {
	for _, n := range nodes {
		holdsLevel := slices.ContainsFunc(levels, func(level string) bool { return isWithin(level, n) })
		isInner := slices.ContainsFunc(outermost, func(outer string) bool { return isWithin(n, outer) })
		if !holdsLevel && !isInner {
			outermost = append(outermost, n)
		}
	}
	return outermost
}

// isWithin is also true of the folder itself.
func isWithin(inner, folder string) bool { return strings.HasPrefix(inner+"/", folder+"/") }
