package main

import (
	"strings"
	"testing"
)

// Scripts rely on these for ever. Add a release's new flags, and never remove one.
func TestReleasedFlagsRemain(t *testing.T) {
	for command, flags := range map[string]string{
		"blur":      "border engine fill format max-megapixels quality region sigma sigma-y workers",
		"convolve":  "border correlate fill format kernel levels max-megapixels normalize quality region workers",
		"sharpen":   "amount border fill format max-megapixels quality region sigma workers",
		"quadratic": "amount border fill filter format max-megapixels quality region weights workers",
		"train":     "max-megapixels ridge window",
		"info":      "correlate engine kernel levels normalize sigma sigma-y",
	} {
		help := strings.ReplaceAll(succeed(t, "help "+command), "\n", " ")
		for name := range strings.FieldsSeq(flags) {
			if !strings.Contains(help, "  -"+name+" ") {
				t.Errorf("%s has lost -%s", command, name)
			}
		}
	}
}
