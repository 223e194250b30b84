package main

import (
	_ "embed"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"strings"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/bench/internal/measure"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/iir"
	"github.com/imfilter/imfilter/kernel"
	"github.com/imfilter/imfilter/reshuffle"
	"github.com/imfilter/imfilter/runsum"
	"github.com/imfilter/imfilter/volterra"
)

const width, height = 1024, 512

//go:embed plugin/count.c
var pluginSource string

type countedCase struct {
	kind   measure.Kind
	name   string
	filter func() (grid.Filter, error)
}

func blur(kind measure.Kind, sigma float64) countedCase {
	return countedCase{kind, fmt.Sprint("blur σ ", sigma), func() (grid.Filter, error) { return imfilter.Gaussian(sigma) }}
}

func dense(n int) countedCase {
	return countedCase{measure.Float, fmt.Sprint("dense ", n, "×", n), func() (grid.Filter, error) {
		return imfilter.Correlate(measure.RandomKernel(n, n))
	}}
}

func deriche(kind measure.Kind) countedCase {
	return countedCase{kind, "Deriche 4", func() (grid.Filter, error) { return iir.Gaussian(iir.Deriche4, 10) }}
}

func median(kind measure.Kind, n int) countedCase {
	return countedCase{kind, fmt.Sprint("median ", n, "×", n), func() (grid.Filter, error) {
		return imfilter.Median(measure.Must(kernel.Box(n, n)))
	}}
}

var cases = []countedCase{
	blur(measure.RGBA, 1), blur(measure.RGBA, 2), blur(measure.RGBA, 10), blur(measure.Float, 1), blur(measure.Float, 10),
	dense(3), dense(7), deriche(measure.Float), deriche(measure.RGBA), blur(measure.Translucent, 2), blur(measure.YCbCr, 2),
	{measure.Float, "reshuffled disk of radius 7", func() (grid.Filter, error) {
		return reshuffle.New(measure.Must(kernel.Disk(7)), reshuffle.SingleOutput)
	}},
	{measure.Float, "running sums, 4 slices", func() (grid.Filter, error) { return runsum.Gaussian(4, 10) }},
	{measure.Float, "dense quadratic 3×3", func() (grid.Filter, error) {
		linear, quadratic := measure.RandomQuadratic(9)
		return volterra.New(linear, quadratic, 3, 3)
	}},
	median(measure.Gray, 3), median(measure.Gray, 5), median(measure.Gray, 7), median(measure.Gray, 15), median(measure.Gray, 31),
	median(measure.Float, 3), median(measure.Float, 31),
}

func (c countedCase) run(times int) {
	apply := measure.NewPicture(c.kind, height, width).Run(measure.Must(c.filter()), 1)
	for range times {
		apply()
	}
}

func reportCounts(program string, wanted *regexp.Regexp) error {
	plugin := program + ".so"
	compile := exec.Command("gcc", "-O2", "-shared", "-fPIC", "-o", plugin, "-x", "c", "-")
	compile.Stdin = strings.NewReader(pluginSource)
	if _, err := output(compile); err != nil {
		return err
	}
	measure.Table(fmt.Sprintf("Instructions a pixel on arm64, %d×%d", width, height), "case", "neon", "go")
	for i, c := range cases {
		name := fmt.Sprint(c.kind, " ", c.name)
		if !wanted.MatchString(name) {
			continue
		}
		var counts []float64
		for _, level := range []string{"neon", "go"} {
			count, err := perPixel(program, plugin, level, i)
			if err != nil {
				return err
			}
			counts = append(counts, count)
		}
		fmt.Printf("| %s | %.1f | %.0f |\n", name, counts[0], counts[1])
	}
	return nil
}

// perPixel takes one run of a case from three, which leaves start-up out.
func perPixel(program, plugin, level string, index int) (float64, error) {
	var totals [2]float64
	for i, times := range []string{"1", "3"} {
		qemu := exec.Command("qemu-aarch64", "-plugin", plugin, program, "-guest", fmt.Sprint(index), "-times", times)
		// The collector and idle threads would add instructions that differ from run to run.
		qemu.Env = append(os.Environ(), "IMFILTER_CPU="+level, "GOGC=off", "GOMAXPROCS=1")
		text, err := output(qemu)
		if err != nil {
			return 0, err
		}
		if _, err := fmt.Sscanf(text, "instructions %f", &totals[i]); err != nil {
			return 0, fmt.Errorf("no count in %q: %w", text, err)
		}
	}
	return (totals[1] - totals[0]) / 2 / (width * height), nil
}
