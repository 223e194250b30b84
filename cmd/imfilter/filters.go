package main

import (
	"flag"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/fir"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/iir"
	"github.com/imfilter/imfilter/internal/cli"
	"github.com/imfilter/imfilter/kernel"
	"github.com/imfilter/imfilter/multirate"
	"github.com/imfilter/imfilter/runsum"
	"github.com/imfilter/imfilter/volterra"
)

// maker reads flags that have been parsed.
type maker func(*console) (recipe, error)

// recipe is the filter that the flags ask for, which may yet depend on the shape of a file.
type recipe struct {
	build func(span) (grid.Filter, error)
	// gain is what the filter makes of a constant 1, unless it is quadratic.
	gain        float64
	isQuadratic bool
	// isHat is set for the top-hats, which trade places if the samples are inverted.
	isHat bool
	// hasDepth is set for a kernel, a search or a guide of three axes.
	hasDepth bool
	// edges is set for the filters that are made anew for each page or volume.
	edges *edgeRecipe
}

// always is the build of a filter that is the same for every file.
func always(f grid.Filter) func(span) (grid.Filter, error) {
	return func(span) (grid.Filter, error) { return f, nil }
}

func (r recipe) filter(over span, precise bool) (grid.Filter, error) {
	f, err := r.build(over)
	if err != nil {
		return nil, err
	}
	return inPrecision(f, precise)
}

// prepare makes the job's filter, so that wrong flags are found before any file is read.
func (j *job) prepare(c *console, makeRecipe maker, precise bool) (err error) {
	j.precise = precise
	if j.recipe, err = makeRecipe(c); err != nil {
		return err
	}
	if precise && j.recipe.edges != nil {
		return usagef("-precise does not go with denoise, bilateral or guided, which have no float64 form")
	}
	if j.filter, err = j.recipe.filter(everyAxis, precise); err != nil {
		return err
	}
	return j.missing.check(j.filter)
}

type gaussianEngine func(sigma ...float64) (grid.Filter, error)

func gaussianEngines() map[string]gaussianEngine {
	engines := map[string]gaussianEngine{
		"auto":      imfilter.Gaussian,
		"fir":       func(sigma ...float64) (grid.Filter, error) { return fir.Gaussian(sigma...) },
		"multirate": func(sigma ...float64) (grid.Filter, error) { return multirate.Gaussian(sigma...) },
	}
	for name, method := range map[string]iir.Method{
		"iir": iir.Deriche4, "deriche2": iir.Deriche2, "deriche3": iir.Deriche3, "deriche4": iir.Deriche4,
		"young3": iir.YoungVanVliet3, "young4": iir.YoungVanVliet4, "young5": iir.YoungVanVliet5,
	} {
		engines[name] = func(sigma ...float64) (grid.Filter, error) { return iir.Gaussian(method, sigma...) }
	}
	for name, count := range map[string]int{"runsum": 4, "runsum3": 3, "runsum4": 4, "runsum5": 5} {
		engines[name] = func(sigma ...float64) (grid.Filter, error) { return runsum.Gaussian(count, sigma...) }
	}
	return engines
}

func blurFlags(flags *flag.FlagSet) maker {
	engines := gaussianEngines()
	names := strings.Join(slices.Sorted(maps.Keys(engines)), ", ")
	sigmas := sigmaFlags(flags, 2)
	engine := flags.String("engine", "auto", "`name`: "+names+"\niir is deriche4, and runsum is runsum4")
	build := func(over span) (grid.Filter, error) {
		gaussian, ok := engines[strings.ToLower(*engine)]
		if !ok {
			return nil, usagef("there is no engine %q: choose %s", *engine, names)
		}
		return asUsage(gaussian(sigmas(over)...))
	}
	return func(*console) (recipe, error) { return recipe{build: build, gain: 1}, nil }
}

// sigmaFlags declares -sigma, -sigma-y and -sigma-z. Its result gives σ per axis once they are parsed.
func sigmaFlags(flags *flag.FlagSet, usual float64) func(span) []float64 {
	sigma := flags.Float64("sigma", usual, "standard deviation in `pixels`")
	vertical := flags.Float64("sigma-y", 0, "vertical standard deviation in `pixels`, if it differs")
	depth := flags.Float64("sigma-z", 0, "standard deviation across a stack's `pages` (default each page by itself)")
	return func(over span) []float64 {
		if !given(flags, "sigma-y") {
			*vertical = *sigma
		}
		switch {
		case given(flags, "sigma-z"):
			return []float64{*depth, *vertical, *sigma}
		case given(flags, "sigma-y"):
			return []float64{*vertical, *sigma}
		}
		return over.spread(*sigma)
	}
}

func gradientFlags(flags *flag.FlagSet) maker {
	sigmas := sigmaFlags(flags, 1)
	build := func(over span) (grid.Filter, error) { return asUsage(imfilter.GradientMagnitude(sigmas(over)...)) }
	return func(*console) (recipe, error) {
		return recipe{build: build, gain: 0}, cli.NotNegative(flags, "sigma", "sigma-y", "sigma-z")
	}
}

func asUsage(f grid.Filter, err error) (grid.Filter, error) {
	if err != nil {
		return nil, usagef("%w", err)
	}
	return f, nil
}

// inPrecision is f, or with -precise its float64 form.
func inPrecision(f grid.Filter, precise bool) (grid.Filter, error) {
	if !precise {
		return f, nil
	}
	f, err := imfilter.Precise(f)
	if err != nil {
		return nil, usagef("-precise: %w", err)
	}
	return f, nil
}

func sharpenFlags(flags *flag.FlagSet) maker {
	amount := flags.Float64("amount", 1, "the `share` of the detail that is added again")
	sigma := flags.Float64("sigma", 1, "the size of that detail in `pixels`")
	threshold := cli.ThresholdFlag(flags, "leave detail alone that is fainter than this `difference`, in the samples' numbers")
	build := func(over span) (grid.Filter, error) {
		return asUsage(threshold.Sharpen(*amount, over.spread(*sigma)...))
	}
	return func(*console) (recipe, error) { return recipe{build: build, gain: 1}, nil }
}

func convolveFlags(flags *flag.FlagSet) maker {
	choice := cli.KernelFlags(flags)
	return func(c *console) (recipe, error) {
		k, err := choice.Kernel()
		if err != nil {
			return recipe{}, err
		}
		deep, err := hasDepth(k)
		if err != nil {
			return recipe{}, err
		}
		if sum := floats.Sum(k.Weights()); sum >= 2 && slices.Min(k.Weights()) >= 0 {
			c.warner(choice.Name)(fmt.Sprintf("the weights sum to %.4g, which brightens the picture: -normalize avoids that", sum))
		}
		f, err := choice.Filter(k)
		return recipe{build: always(f), gain: gainOf(k), hasDepth: deep}, err
	}
}

// gainOf is the sum of the weights, without the rounding that would make 0 or 1 look like something else.
func gainOf(k *kernel.Kernel) float64 {
	const roundingOfFloat32 = 1e-7 // weights are often saved as those
	weights := k.Weights()
	sum := floats.Sum(weights)
	if whole := math.Round(sum); math.Abs(sum-whole) <= roundingOfFloat32*floats.Norm(weights, 1) {
		return whole
	}
	return sum
}

func windowFlags(construct func(*kernel.Kernel) (grid.Filter, error)) func(*flag.FlagSet) maker {
	return func(flags *flag.FlagSet) maker {
		window := cli.WindowFlags(flags)
		return func(*console) (recipe, error) {
			k, err := window.Kernel(false)
			if err != nil {
				return recipe{}, err
			}
			deep, err := hasDepth(k)
			if err != nil {
				return recipe{}, err
			}
			build := func(over span) (grid.Filter, error) {
				// A kernel's file is read once, since it may be a pipe.
				if over != alongRow || given(flags, "kernel") {
					return asUsage(construct(k))
				}
				row, err := window.Kernel(true)
				if err != nil {
					return nil, err
				}
				return asUsage(construct(row))
			}
			return recipe{build: build, gain: 1, hasDepth: deep}, nil
		}
	}
}

func medianFlags(flags *flag.FlagSet) maker {
	percent := flags.Float64("percentile", 50, "the `percent` of the window that lies below the result")
	threshold := cli.ThresholdFlag(flags, "replace only samples that are further than this `difference` from the result, such as hot pixels")
	return windowFlags(func(k *kernel.Kernel) (grid.Filter, error) { return threshold.Percentile(k, *percent) })(flags)
}

func hatFlags(construct func(*kernel.Kernel) (grid.Filter, error)) func(*flag.FlagSet) maker {
	return func(flags *flag.FlagSet) maker {
		makeRecipe := windowFlags(construct)(flags)
		return func(c *console) (recipe, error) {
			r, err := makeRecipe(c)
			r.gain, r.isHat = 0, true
			return r, err
		}
	}
}

func quadraticFlags(flags *flag.FlagSet) maker {
	const names = "teager, teager-row, teager-diagonal, edges or sharpen"
	name := flags.String("filter", "", "`name`: "+names)
	amount := flags.Float64("amount", 1, "the `strength` of -filter sharpen")
	weights := flags.String("weights", "", "a `file` that imfilter train wrote")
	choose := func() (grid.Filter, error) {
		switch {
		case (*name == "") == (*weights == ""):
			return nil, usagef("give either -weights FILE, or -filter with %s", names)
		case given(flags, "amount") && *name != "sharpen":
			return nil, usagef("-amount goes with -filter sharpen")
		case *weights != "":
			return cli.ReadFile(*weights, volterra.Load)
		}
		switch *name {
		case "teager":
			return volterra.Teager(volterra.Axial)
		case "teager-row":
			return volterra.Teager(volterra.Row)
		case "teager-diagonal":
			return volterra.Teager(volterra.Diagonal)
		case "edges":
			return volterra.Edges()
		case "sharpen":
			return asUsage(volterra.Sharpen(*amount))
		}
		return nil, usagef("there is no filter %q: choose %s", *name, names)
	}
	return func(*console) (recipe, error) {
		f, err := choose()
		return recipe{build: always(f), isQuadratic: true}, err
	}
}
