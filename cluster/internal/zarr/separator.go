package zarr

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/imfilter/imfilter/cluster/internal/store"
)

// findSeparator goes by the first chunk that is listed, since early OME-Zarr nests its chunks
// without saying so. It then amends the metadata, for the output's sake.
func (a *Array) findSeparator(ctx context.Context, s store.Store) error {
	found := errors.New("found a chunk")
	isNested := false
	err := s.WalkLinked(ctx, func(f store.File) error {
		isNested = a.hasOtherSeparator(f.Key)
		if _, isFlat := a.Index(f.Key); isFlat || isNested {
			return found
		}
		return nil
	})
	if err != nil && !errors.Is(err, found) {
		return err
	}
	if !isNested {
		return nil
	}
	main := &a.Documents[len(a.Documents)-1]
	main.Text, err = withField(main.Text, "dimension_separator", []byte(`"/"`))
	if err != nil {
		return err
	}
	err = a.parseV2(main.Text)
	a.separatorIsGuessed = true
	return err
}

func (a *Array) hasOtherSeparator(key string) bool {
	other := "/"
	if a.separator == other {
		other = "."
	}
	_, isChunk := a.Index(strings.ReplaceAll(key, other, a.separator))
	return isChunk && !strings.Contains(key, a.separator)
}

// CheckKey refuses a listed key that shows the metadata to be wrong or incomplete.
func (a *Array) CheckKey(key string) error {
	if key == AttributesV2 && a.Documents[0].Key == ArrayV2 {
		return Unread(key)
	}
	if a.separatorIsGuessed && a.hasOtherSeparator(key) {
		return fmt.Errorf("chunk %s: the keys of other chunks have %q, and %s has no dimension_separator to say which count", key, a.separator, ArrayV2)
	}
	return nil
}
