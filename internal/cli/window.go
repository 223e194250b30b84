package cli

import (
	"errors"
	"flag"
	"strings"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/kernel"
)

// WindowChoice is the flags that give a rank filter or a morphology its support.
type WindowChoice struct {
	flags       *flag.FlagSet
	size, depth int
	support     string
}

// WindowFlags declares them.
func WindowFlags(flags *flag.FlagSet) *WindowChoice {
	w := &WindowChoice{flags: flags}
	flags.IntVar(&w.size, "size", 3, "the square's `width` and height")
	flags.IntVar(&w.depth, "size-z", 1, "the box's `length` across a stack's pages")
	flags.StringVar(&w.support, "kernel", "", "instead of a box, the weights that are not zero in "+KernelHelp())
	return w
}

// Kernel is the support, for data that is a line or has more axes.
func (w *WindowChoice) Kernel(isLine bool) (*kernel.Kernel, error) {
	if Given(w.flags, "kernel") {
		if Given(w.flags, "size") || Given(w.flags, "size-z") {
			return nil, Usagef("give either -kernel, or -size and -size-z")
		}
		return ParseKernel(w.support)
	}
	shape := []int{w.size, w.size}
	switch {
	case w.depth != 1:
		shape = []int{w.depth, w.size, w.size}
	case isLine:
		shape = shape[:1]
	}
	k, err := kernel.Box(shape...)
	if err != nil {
		return nil, Usagef("-size is %d and -size-z %d: %w", w.size, w.depth, err)
	}
	return k, nil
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
