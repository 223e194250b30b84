package cli

import (
	"errors"
	"flag"
	"strings"

	"github.com/imfilter/imfilter/grid"
)

// PreciseFlag declares -precise.
func PreciseFlag(flags *flag.FlagSet) *bool {
	return flags.Bool("precise", false, "compute in float64, to about 12 digits; a blur is then untruncated, and its time grows with sigma")
}

// LinearFlag declares -linear.
func LinearFlag(flags *flag.FlagSet, linear *bool) {
	flags.BoolVar(linear, "linear", false, "filter in linear light, taking the samples for sRGB")
}

// BorderFlag declares -border.
func BorderFlag(flags *flag.FlagSet, rule *grid.Border) {
	flags.Func("border", "the `rule` beyond the edges: clamp (the default), reflect, mirror, wrap, constant or ignore", func(name string) error {
		for border := grid.Clamp; border <= grid.Ignore; border++ {
			if strings.EqualFold(name, border.String()) {
				*rule = border
				return nil
			}
		}
		return errors.New("want clamp, reflect, mirror, wrap, constant or ignore")
	})
}
