package main

import (
	"flag"
	"fmt"
	"runtime"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/internal/cli"
)

func infoFlags(flags *flag.FlagSet) action {
	choice, makeBlur := cli.KernelFlags(flags), cli.BlurFlags(flags)
	precise := cli.PreciseFlag(flags)
	return func(c *console, arguments []string) error {
		if len(arguments) == 1 && choice.Name == "" {
			choice.Name = arguments[0]
		} else if len(arguments) > 0 {
			return usagef("want at most one kernel")
		}
		report := fmt.Sprintf("cpu:     %s\nworkers: %d\n", imfilter.CPULevel(), runtime.GOMAXPROCS(0))
		if given(flags, "sigma") || given(flags, "sigma-y") || given(flags, "sigma-z") || given(flags, "engine") {
			blur, err := makeBlur()
			if err != nil {
				return err
			}
			if blur.Line != nil && !given(flags, "sigma-y") && !given(flags, "sigma-z") {
				blur.Values = blur.Line.Values // one σ, as it was typed
			}
			f, err := build(flags, blur, *precise)
			if err != nil {
				return err
			}
			report += fmt.Sprintf("blur:    %v\nreach:   %d\n", f, slices.Max(f.Reach(3)))
		}
		if choice.Name != "" {
			k, err := choice.Kernel()
			if err != nil {
				return err
			}
			f, err := build(flags, choice.Recipe(k), *precise)
			if err != nil {
				return err
			}
			report += fmt.Sprintf("kernel:  %s, sum %.6g, %d unique weights, redundancy %.1f%%\nengine:  %v\n",
				inWords(k.Shape()), floats.Sum(k.Weights()), len(k.Unique()), k.Redundancy(), f)
		}
		_, err := fmt.Fprint(c.stdout, report)
		return err
	}
}

// inWords describes a kernel's shape.
func inWords(shape []int) string {
	switch len(shape) {
	case 1:
		return fmt.Sprintf("a row of %d", shape[0])
	case 2:
		return fmt.Sprintf("%d rows of %d", shape[0], shape[1])
	}
	return fmt.Sprintf("shape %v", shape)
}
