package volterra

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/imfilter/imfilter/internal/file/atomicfile"
	"github.com/imfilter/imfilter/internal/file/text"
)

// Every later release must read each version that an earlier one wrote.
const (
	formatName    = "imfilter-volterra"
	formatVersion = 1
	maxFileBytes  = 16 << 20
)

type header struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
}

// file holds pointers when it is read, or a null would pass for 0.
type file[Weight float64 | *float64] struct {
	header
	Shape     []int    `json:"shape"`
	Linear    []Weight `json:"linear"`
	Quadratic []Weight `json:"quadratic"`
}

// Save writes the weights without loss, as JSON:
//
//	{"format": "imfilter-volterra", "version": 1, "shape": [3, 3], "linear": […], "quadratic": […]}
//
// The last three are the arguments of [New].
func (f *Filter) Save(w io.Writer) error {
	if f.orEmpty().shape == nil {
		return errors.New("volterra: the filter is nil or was not made by its constructor")
	}
	if w == nil {
		return errors.New("volterra: the writer is nil")
	}
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(file[float64]{header{formatName, formatVersion}, f.shape, f.linear, f.quadratic})
}

// SaveFile is Save to a file. It writes beside it and then renames, so after an error the
// old file is whole.
func (f *Filter) SaveFile(path string) error {
	return atomicfile.Write(context.Background(), path, f.Save)
}

// Load reads what [Filter.Save] wrote, in this release or any earlier one.
func Load(r io.Reader) (*Filter, error) {
	saved, err := decode(r)
	if err != nil {
		return nil, fmt.Errorf("volterra: bad weights file: %w", err)
	}
	values := func(weights []*float64) []float64 {
		out := make([]float64, len(weights))
		for i, w := range weights {
			out[i] = *w
		}
		return out
	}
	return New(values(saved.Linear), values(saved.Quadratic), saved.Shape...)
}

func decode(r io.Reader) (saved file[*float64], err error) {
	content, err := text.Read(r, maxFileBytes)
	if err != nil {
		return saved, err
	}
	// The version comes first, since a later one may differ in anything else.
	if err := json.Unmarshal([]byte(content), &saved.header); err != nil {
		return saved, located(err, content)
	}
	switch {
	case saved.Format != formatName:
		return saved, fmt.Errorf("format is %q, want %q", saved.Format, formatName)
	case saved.Version != formatVersion:
		return saved, fmt.Errorf("version is %d, but this release reads version %d", saved.Version, formatVersion)
	}
	if err := json.Unmarshal([]byte(content), &saved); err != nil {
		return saved, located(err, content)
	}
	if slices.Contains(saved.Linear, nil) || slices.Contains(saved.Quadratic, nil) {
		return saved, errors.New("a weight is null")
	}
	return saved, nil
}

// located rewords an error of package json with its line.
func located(err error, content string) error {
	line := func(offset int64) int { return 1 + strings.Count(content[:min(int(offset), len(content))], "\n") }
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return fmt.Errorf("line %d: %w", line(syntax.Offset), err)
	}
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return fmt.Errorf("line %d: unexpected %s in %s", line(wrong.Offset), wrong.Value, cmp.Or(wrong.Field, "place of an object"))
	}
	return err
}
