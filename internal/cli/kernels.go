package cli

import (
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"math"
	"strconv"
	"strings"

	"github.com/imfilter/imfilter/internal/recipe"
	"github.com/imfilter/imfilter/kernel"
)

// family is a kernel with a name. Parameters in brackets may be left out.
type family struct {
	name, parameters string
	build            func(p []float64) (*kernel.Kernel, error)
}

func radians(degrees float64) float64 { return degrees * math.Pi / 180 }

// cover is the odd size that holds 3σ to each side.
func cover(sigma float64) int { return 2*int(math.Ceil(3*min(max(sigma, 0), 1e6))) + 1 }

// inBox builds a kernel whose shape was typed as any numbers.
func inBox(build func(shape ...int) (*kernel.Kernel, error), height, width float64) (*kernel.Kernel, error) {
	for _, length := range []float64{width, height} {
		if length != math.Trunc(length) || length < 1 || length > 1e9 {
			return nil, fmt.Errorf("%v is not a whole number from 1 to 1e9", length)
		}
	}
	return build(int(height), int(width))
}

// at is the i-th parameter, if it was given.
func at(p []float64, i int, otherwise float64) float64 {
	if i < len(p) {
		return p[i]
	}
	return otherwise
}

var families = []family{
	{"box", ":WIDTH[,HEIGHT]", func(p []float64) (*kernel.Kernel, error) { return inBox(kernel.Box, at(p, 1, p[0]), p[0]) }},
	{"disk", ":RADIUS", func(p []float64) (*kernel.Kernel, error) { return kernel.Disk(p[0]) }},
	{"ball", ":RADIUS[,RADIUS,RADIUS]", func(p []float64) (*kernel.Kernel, error) { return kernel.Ball(p...) }},
	{"ring", ":INNER,RADIUS", func(p []float64) (*kernel.Kernel, error) { return kernel.Ring(p[0], p[1]) }},
	{"motion", ":LENGTH[,DEGREES]", func(p []float64) (*kernel.Kernel, error) { return kernel.Motion(p[0], radians(at(p, 1, 0))) }},
	{"gaussian", ":SIGMA", func(p []float64) (*kernel.Kernel, error) { return kernel.Gaussian(p[0], cover(p[0]), cover(p[0])) }},
	{"gabor", ":SIGMA,WAVELENGTH[,DEGREES]", func(p []float64) (*kernel.Kernel, error) {
		return kernel.Gabor(kernel.Wave{Sigma: p[0], Wavelength: p[1], Angle: radians(at(p, 2, 0))}, cover(p[0]))
	}},
	{"sinc", ":CUTOFF,SIZE", func(p []float64) (*kernel.Kernel, error) {
		return inBox(func(shape ...int) (*kernel.Kernel, error) { return kernel.Sinc(p[0], shape...) }, p[1], p[1])
	}},
	{"edge", ":SIGMA[,DEGREES]", func(p []float64) (*kernel.Kernel, error) { return kernel.Edge(p[0], radians(at(p, 1, 0)), cover(p[0])) }},
	{"sobel-x", "", func([]float64) (*kernel.Kernel, error) { return kernel.Sobel(1, 2) }},
	{"sobel-y", "", func([]float64) (*kernel.Kernel, error) { return kernel.Sobel(0, 2) }},
	{"laplacian", "", func([]float64) (*kernel.Kernel, error) { return kernel.Laplacian(2) }},
	{"sharpen", "[:AMOUNT]", func(p []float64) (*kernel.Kernel, error) { return kernel.Sharpen(at(p, 0, 1)) }},
}

func (f family) with(list string) (*kernel.Kernel, error) {
	count := func(parameters string) int { return strings.Count(parameters, ":") + strings.Count(parameters, ",") }
	required, _, _ := strings.Cut(f.parameters, "[")
	var values []float64
	ok := true
	if list != "" {
		for field := range strings.SplitSeq(list, ",") {
			value, err := strconv.ParseFloat(strings.TrimSpace(field), 64)
			values, ok = append(values, value), ok && err == nil
		}
	}
	if !ok || len(values) < count(required) || len(values) > count(f.parameters) {
		return nil, fmt.Errorf("want %s%s", f.name, f.parameters)
	}
	return f.build(values)
}

// KernelHelp describes the value of a flag that goes to ParseKernel.
func KernelHelp() string {
	return "a text `file` with a matrix, a .npy, or one of\n" + strings.Join(KernelForms(), "\n")
}

// KernelForms lists the families with their parameters.
func KernelForms() (forms []string) {
	for _, f := range families {
		forms = append(forms, f.name+f.parameters)
	}
	return forms
}

// KernelChoice is the flags that choose a kernel.
type KernelChoice struct {
	// Name is a file, or a family with its parameters, such as disk:8.
	Name      string
	correlate bool
	levels    int
	normalize bool
}

// KernelFlags declares -kernel and the flags that change its weights.
func KernelFlags(flags *flag.FlagSet) *KernelChoice {
	var k KernelChoice
	flags.StringVar(&k.Name, "kernel", "", KernelHelp())
	flags.IntVar(&k.levels, "levels", 0, "quantize to this `number` of different weights, which is faster but not exact")
	flags.BoolVar(&k.normalize, "normalize", false, "scale the weights to sum to 1")
	flags.BoolVar(&k.correlate, "correlate", false, "do not flip the kernel, like OpenCV's filter2D")
	return &k
}

// Kernel builds the choice, once the flags are parsed.
func (c *KernelChoice) Kernel() (*kernel.Kernel, error) {
	k, err := ParseKernel(c.Name)
	if err != nil {
		return nil, err
	}
	if c.normalize {
		k, err = k.Normalize()
	}
	if err == nil && c.levels != 0 {
		k, err = k.Quantize(c.levels)
	}
	if err != nil {
		return nil, Usagef("%s: %w", c.Name, err)
	}
	return k, nil
}

// ParseKernel builds a family's kernel, such as disk:8, or else reads the file of that name.
func ParseKernel(text string) (*kernel.Kernel, error) {
	if text == "" {
		return nil, Usagef("give -kernel with a file, or one of %s", strings.Join(KernelForms(), " "))
	}
	name, list, _ := strings.Cut(text, ":")
	for _, f := range families {
		if strings.EqualFold(f.name, name) {
			k, err := f.with(list)
			if err != nil {
				return nil, Usagef("%s: %w", text, err)
			}
			return k, nil
		}
	}
	k, err := ReadFile(text, readKernel)
	if errors.Is(err, fs.ErrNotExist) {
		err = fmt.Errorf("%w, and no kernel of that name: see imfilter help convolve", err)
	}
	return k, err
}

// Recipe convolves or correlates with k, as chosen.
func (c *KernelChoice) Recipe(k *kernel.Kernel) recipe.Recipe {
	if c.correlate {
		k = k.Flip()
	}
	return recipe.WithKernel(recipe.Convolve, k)
}

func convolveFlags(flags *flag.FlagSet) Maker {
	choice := KernelFlags(flags)
	return func() (recipe.Recipe, error) {
		k, err := choice.Kernel()
		if err != nil {
			return recipe.Recipe{}, err
		}
		return choice.Recipe(k), nil
	}
}
