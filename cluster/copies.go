package cluster

import (
	"bytes"
	"cmp"
	"context"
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

// copies is a listing of the arrays that a group gets unfiltered.
type copies struct {
	// files are the metadata and chunks, by their key in the group.
	files map[string]store.File
	// stamps is a hash of their sizes and times. In formerStamps, an earlier release counted Finder's files too.
	stamps, formerStamps []byte
}

func (g *group) listCopies(ctx context.Context, root store.Address) (copies, error) {
	files := map[string]store.File{}
	var lines, formerLines [][]byte
	for _, member := range g.members.Copied {
		s, err := openStore(ctx, root.Join(member))
		if err != nil {
			return copies{}, err
		}
		err = s.WalkLinked(ctx, func(f store.File) error {
			line := fmt.Appendln(nil, member, f.Key, stampOf(f))
			isPart := zarr.IsMetadata(f.Key) || chunkKey.MatchString(f.Key)
			if isPart {
				files[member+"/"+f.Key] = f
				lines = append(lines, line)
			}
			if isPart || path.Base(f.Key) == leftByFinder {
				formerLines = append(formerLines, line)
			}
			return nil
		})
		if err != nil {
			return copies{}, fmt.Errorf("%s: %w", member, err)
		}
	}
	return copies{files, []byte(hashOf(lines...)), []byte(hashOf(formerLines...))}, nil
}

// listOriginals is the input's listing, of which every file can be copied.
func (g *group) listOriginals(ctx context.Context) (copies, error) {
	originals, err := g.listCopies(ctx, g.Input)
	if err == nil {
		err = originals.checkWhole(g.members.Copied)
	}
	if err != nil {
		return copies{}, fmt.Errorf("%s: %w", g.Input, err)
	}
	return originals, nil
}

func (c copies) checkWhole(members []string) error {
	for _, member := range members {
		if !c.has(member+"/"+zarr.NodeV3) && !c.has(member+"/"+zarr.ArrayV2) {
			return fmt.Errorf("%s went away while it was listed", member)
		}
	}
	for key, f := range c.files {
		if f.IsBrokenLink() {
			return fmt.Errorf("%s is a link to nothing", key)
		}
	}
	return nil
}

func (c copies) has(key string) bool {
	_, found := c.files[key]
	return found
}

// hasCopies reports whether the output has all of them, made from the input as it is now.
func (g *group) hasCopies(ctx context.Context) (bool, error) {
	originals, err := g.listOriginals(ctx)
	if err != nil {
		return false, err
	}
	made, err := g.listCopies(ctx, g.Output)
	if err != nil {
		return false, err
	}
	stamps, err := g.read(ctx, stampsKey)
	isCurrent := bytes.Equal(stamps, originals.stamps) || bytes.Equal(stamps, originals.formerStamps)
	isWhole := maps.EqualFunc(made.files, originals.files, func(a, b store.File) bool { return a.Size == b.Size })
	return isCurrent && isWhole, err
}

func (g *group) copyMembers(ctx context.Context) (stamps []byte, err error) {
	originals, err := g.listOriginals(ctx)
	if err != nil {
		return nil, err
	}
	input, err := openStore(ctx, g.Input)
	if err != nil {
		return nil, err
	}
	if err := g.checkClaim(ctx); err != nil {
		return nil, err
	}
	if err := g.removeStaleCopies(ctx, originals); err != nil {
		return nil, err
	}
	keys := slices.Sorted(maps.Keys(originals.files))
	err = parallel.Each(ctx, max(input.Requests(), g.output.Requests()), len(keys), func(ctx context.Context, _, i int) error {
		data, err := input.Read(ctx, keys[i], nil)
		if err != nil {
			return fmt.Errorf("copying %s: %w", keys[i], err)
		}
		tag := hashOf(g.record, fmt.Append(nil, stampOf(originals.files[keys[i]])))
		return g.put(ctx, keys[i], data, tag, func(ctx context.Context) error { return g.checkReplacing(ctx, input, keys[i], data) })
	})
	if err != nil {
		return nil, err
	}
	return originals.stamps, g.checkOriginals(ctx, originals)
}

// checkReplacing lets data take the place of another run's copy. The same job on a changed input has
// the same record, so a claim alone does not show that this run is the latest.
func (g *group) checkReplacing(ctx context.Context, input store.Store, key string, data []byte) error {
	if err := g.checkClaim(ctx); err != nil {
		return err
	}
	now, err := input.Read(ctx, key, nil)
	switch {
	case errors.Is(err, fs.ErrNotExist), err == nil && !bytes.Equal(now, data):
		return errInputChanged
	case err != nil:
		return fmt.Errorf("copying %s: %w", key, err)
	}
	found, err := g.findGroup(ctx)
	if err == nil && found.hasStamps {
		return errInputChanged
	}
	return err
}

// removeStaleCopies removes what an earlier try has copied, and the input has no longer. The rest stay, since
// another run may have published them by now.
func (g *group) removeStaleCopies(ctx context.Context, originals copies) error {
	var stale []string
	err := g.output.Walk(ctx, func(f store.File) error {
		member, _, isInner := strings.Cut(f.Key, "/")
		if isInner && slices.Contains(g.members.Copied, member) && !originals.has(f.Key) {
			stale = append(stale, f.Key)
		}
		return nil
	})
	if err != nil || len(stale) == 0 {
		return err
	}
	// They may as well be the files of a newer run, which shows only after they have been seen.
	if err := cmp.Or(g.checkClaim(ctx), g.checkOriginals(ctx, originals)); err != nil {
		return err
	}
	return g.remove(ctx, stale)
}

var errInputChanged = errors.New("the input changed meanwhile: run the job again")

func (g *group) checkOriginals(ctx context.Context, listed copies) error {
	now, err := g.listOriginals(ctx)
	if err == nil && !bytes.Equal(now.stamps, listed.stamps) {
		err = errInputChanged
	}
	return err
}
