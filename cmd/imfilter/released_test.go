package main

import (
	"strings"
	"testing"
)

// Scripts rely on these for ever. Add a release's new commands and flags, and never remove one.
func TestReleasedFlagsRemain(t *testing.T) {
	for command, flags := range map[string]string{
		"blur":      "border engine fill format last-axis linear mask max-megapixels quality region sigma sigma-y sigma-z workers",
		"convolve":  "border correlate fill format kernel last-axis levels linear mask max-megapixels normalize quality region workers",
		"sharpen":   "amount border fill format last-axis linear mask max-megapixels quality region sigma workers",
		"median":    "border fill format kernel last-axis linear mask max-megapixels percentile quality region size size-z workers",
		"dilate":    "border fill format kernel last-axis linear mask max-megapixels quality region size size-z workers",
		"erode":     "border fill format kernel last-axis linear mask max-megapixels quality region size size-z workers",
		"quadratic": "amount border fill filter format last-axis linear mask max-megapixels quality region weights workers",
		"train":     "max-megapixels ridge window",
		"info":      "correlate engine kernel levels normalize sigma sigma-y sigma-z",
	} {
		help := strings.ReplaceAll(succeed(t, "help "+command), "\n", " ")
		for name := range strings.FieldsSeq(flags) {
			if !strings.Contains(help, "  -"+name+" ") {
				t.Errorf("%s has lost -%s", command, name)
			}
		}
	}
}
