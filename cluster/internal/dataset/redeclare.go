package dataset

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/imfilter/imfilter/cluster/internal/zarr"
)

// Change is what a job does to the meaning of samples.
type Change struct {
	// Gain is what the filter makes of a constant 1.
	Gain float64
	// Overrules says that NoData, even if nil, replaces what the array declares.
	Overrules bool
	NoData    *float64
	// LeavesImage says that the array is a level, and the result is none.
	LeavesImage bool
}

// Redeclare is an array's documents for a result. Those that do not change stay byte for byte.
func Redeclare(documents []zarr.Document, change Change) (result []zarr.Document, warnings []string, err error) {
	before, err := parseArray(documents)
	if err != nil {
		return nil, nil, err
	}
	after := &node{before.key, before.main.clone(), before.attributes.clone()}
	if err := after.scaleOffset(change.Gain); err != nil {
		return nil, nil, err
	}
	warnings = after.dropRanges(change.Gain)
	if change.Overrules {
		if err := after.declareNoData(change.NoData); err != nil {
			return nil, nil, err
		}
	} else if change.LeavesImage && after.fillIsNoData() {
		// In the image it was data, and outside xarray would take it for missing.
		after.main["fill_value"] = []byte("null")
	}
	if after.isV3() && !after.attributes.equal(before.attributes) {
		after.main["attributes"] = encode(after.attributes)
	}
	result = slices.Clone(documents)
	for i, d := range result {
		switch {
		case d.Key == zarr.AttributesV2 && !after.attributes.equal(before.attributes):
			result[i].Text = after.attributes.text()
		case d.Key == after.key && !after.main.equal(before.main):
			result[i].Text = after.main.text()
		}
	}
	return result, warnings, nil
}

func parseArray(documents []zarr.Document) (*node, error) {
	n := new(node)
	for _, d := range documents {
		o, err := parseObject(d.Text)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", d.Key, err)
		}
		switch d.Key {
		case zarr.AttributesV2:
			n.attributes = o
		case zarr.ArrayV2:
			n.key, n.main = d.Key, o
		case zarr.NodeV3:
			*n = node{d.Key, o, field[object](o, "attributes")}
		}
	}
	if n.main == nil {
		return nil, errors.New("the documents describe no array")
	}
	return n, nil
}

// scaleOffset holds since filter(scale·sample + offset) = scale·filter(sample) + gain·offset.
func (n *node) scaleOffset(gain float64) error {
	offset, err := finiteAttribute(n, "add_offset", 0)
	if err != nil || offset == 0 || gain == 1 {
		return err
	}
	scaled := gain * offset
	if math.IsNaN(scaled) || math.IsInf(scaled, 0) {
		return fmt.Errorf("add_offset cannot be kept true under a filter with a gain of %v", gain)
	}
	n.attributes["add_offset"] = encodeFloat(scaled)
	return nil
}

func (n *node) dropRanges(gain float64) (warnings []string) {
	names := []string{"actual_range", "actual_min", "actual_max"}
	if gain != 1 {
		names = append(names, "valid_range", "valid_min", "valid_max", "unpacked_valid_range")
	}
	for _, name := range names {
		if n.attributes.has(name) {
			delete(n.attributes, name)
			warnings = append(warnings, fmt.Sprintf("the attribute %s is left out, since it is not true of the result", name))
		}
	}
	return warnings
}

func (n *node) declareNoData(value *float64) error {
	var old Meaning
	isReadable := old.setMissing(n) == nil
	if isReadable && value != nil && old.NoData != nil && old.AlsoMissing == nil && sameSample(n.sampleType().round(*value), *old.NoData) {
		return nil
	}
	hasForm := n.dimensions() != nil || n.attributes.has("_FillValue")
	delete(n.attributes, "_FillValue")
	delete(n.attributes, "missing_value")
	if n.fillIsNoData() {
		n.main["fill_value"] = []byte("null")
	}
	if value == nil || !hasForm {
		return nil
	}
	text, err := n.sampleType().encode(*value, n.isV3())
	if n.fillIsNoData() {
		n.main["fill_value"] = text
	} else {
		n.attributes["_FillValue"] = text
	}
	return err
}
