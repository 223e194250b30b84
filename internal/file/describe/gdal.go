package describe

import (
	"fmt"
	"strconv"
	"strings"
)

// GDALMetadata is the text of tag 42112 for filtered samples, or "" if nothing of it is left.
// The statistics go. gain is the filter's response to a constant 1: since a sample stands for
// scale×sample + offset, a filtered one stands for scale×sample + gain×offset.
func GDALMetadata(text string, gain float64) (string, error) {
	document, root, err := parseXML(text, "GDALMetadata")
	if err != nil {
		return "", fmt.Errorf("GDAL's metadata cannot be read: %w", err)
	}
	root.prune(isStatistic)
	items := root.all("Item")
	if len(items) == 0 {
		return "", nil
	}
	for _, item := range items {
		if gain == 1 || !isOffset(item) {
			continue
		}
		offset, err := strconv.ParseFloat(item.content(), 64)
		if err != nil {
			return "", fmt.Errorf("GDAL's offset %q is no number", item.content())
		}
		item.setContent(decimal(offset * gain))
	}
	return document.String(), nil
}

// A file that GDAL made from netCDF repeats that format's attributes: actual_range and add_offset.

func isStatistic(item *node) bool {
	name := strings.ToUpper(item.attribute("name"))
	return strings.HasPrefix(name, "STATISTICS_") || strings.HasSuffix(name, "ACTUAL_RANGE")
}

func isOffset(item *node) bool {
	return strings.EqualFold(item.attribute("role"), "offset") || item.attribute("name") == "add_offset"
}
