package dataset

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/imfilter/imfilter/cluster/internal/store"
	"github.com/imfilter/imfilter/cluster/internal/zarr"
)

// Meaning is what an array's own metadata, and its parent's if that is an OME image, say of its samples.
type Meaning struct {
	// AxisNames is nil if the axes are unnamed. An OME axis of time is "t", and one of channels "c".
	AxisNames []string
	// IsLevel says that the array is a level of an image, and BorrowsNames that only the image names its axes.
	IsLevel, BorrowsNames bool
	// NoData is xarray's _FillValue, or without one the first missing_value. Like those, it is not scaled.
	NoData *float64
	// AlsoMissing is missing_value, where it differs.
	AlsoMissing []float64
	// Spellings are both of those as they are written, with the digits that a float64 loses.
	Spellings []string
	// Scale and Offset are scale_factor and add_offset.
	Scale, Offset float64
}

// MeaningOf takes the documents that were read at an address. It refuses by name what would give wrong numbers.
func MeaningOf(ctx context.Context, open Opener, array store.Address, documents []zarr.Document) (Meaning, error) {
	n, err := parseArray(documents)
	if err != nil {
		return Meaning{}, err
	}
	ancestors, err := ancestorsOf(ctx, open, array)
	if err != nil {
		return Meaning{}, err
	}
	pyramid := pyramidOf(ancestors)
	m := Meaning{AxisNames: n.dimensions(), IsLevel: pyramid != nil}
	if names := pyramid.axisNames(n.dims()); names != nil {
		m.BorrowsNames = m.AxisNames == nil
		m.AxisNames = names
	}
	err = cmp.Or(m.checkDims(n.dims()), checkSign(n), m.setPacking(n), m.setMissing(n))
	return m, err
}

func (m Meaning) checkDims(dims int) error {
	if m.AxisNames != nil && len(m.AxisNames) != dims {
		return fmt.Errorf("the array has %d axes, but the names %q", dims, m.AxisNames)
	}
	return nil
}

// checkSign refuses integers that readers take with the other sign than their type's.
func checkSign(n *node) error {
	unsigned := strings.ToLower(spelling(n.attributes["_Unsigned"]))
	kind := n.sampleType().kind
	if kind == 'i' && unsigned == "true" || kind == 'u' && unsigned == "false" {
		return fmt.Errorf("_Unsigned = %s is not supported: store the samples in the type that they have", unsigned)
	}
	return nil
}

func (m *Meaning) setPacking(n *node) (err error) {
	if m.Scale, err = finiteAttribute(n, "scale_factor", 1); err != nil {
		return err
	}
	m.Offset, err = finiteAttribute(n, "add_offset", 0)
	return err
}

func finiteAttribute(n *node, name string, otherwise float64) (float64, error) {
	values := listOf(n.attributes, name)
	if len(values) == 0 {
		return otherwise, nil
	}
	value, err := strconv.ParseFloat(spelling(values[0]), 64)
	if err != nil || len(values) > 1 || math.IsNaN(value) || math.IsInf(value, 0) {
		return 0, fmt.Errorf("%s is not one finite number", name)
	}
	return value, nil
}

// listOf takes a single value for a list of one, as netCDF does.
func listOf(attributes object, name string) []json.RawMessage {
	if list := field[[]json.RawMessage](attributes, name); list != nil || !attributes.has(name) {
		return list
	}
	return []json.RawMessage{attributes[name]}
}

// fillIsNoData is xarray's rule for Zarr 2.
func (n *node) fillIsNoData() bool { return !n.isV3() && n.attributes.has("_ARRAY_DIMENSIONS") }

func (m *Meaning) setMissing(n *node) error {
	fill := listOf(n.attributes, "_FillValue")
	if n.fillIsNoData() && !m.IsLevel && n.main.has("fill_value") {
		fill = listOf(n.main, "fill_value")
	}
	for _, text := range slices.Concat(fill, listOf(n.attributes, "missing_value")) {
		m.Spellings = append(m.Spellings, spelling(text))
		value, err := n.sampleType().decode(text)
		switch {
		case err != nil:
			return fmt.Errorf("_FillValue or missing_value: %w", err)
		case m.NoData == nil:
			m.NoData = &value
		case !sameSample(value, *m.NoData):
			m.AlsoMissing = append(m.AlsoMissing, value)
		}
	}
	return nil
}
