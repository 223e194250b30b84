package main

import (
	"fmt"
	"math"
	"slices"

	"github.com/imfilter/imfilter/bench/internal/measure"
	"github.com/imfilter/imfilter/iir"
	"github.com/imfilter/imfilter/internal/simd"
)

// recursive is Bharti's comparison of instruction sets, with each method's accuracy.
func recursive() {
	lowest := slices.Repeat([]float64{math.Inf(1)}, int(iir.YoungVanVliet5)+1)
	for _, sigma := range sigmas {
		exact := blurred(sigma)
		for m := range lowest {
			lowest[m] = min(lowest[m], psnr(measure.Must(iir.Gaussian(iir.Method(m), sigma)), exact))
		}
	}
	columns, p := []string{"method", "lowest PSNR, σ 1 to 40"}, measure.NewPicture(measure.RGBA, measure.Side, measure.Side)
	for _, level := range simd.Levels() {
		columns = append(columns, fmt.Sprint(level, " ms"))
	}
	measure.Table("Recursive Gaussians on 2048×2048 RGBA, σ = 10", columns...)
	for m, dB := range lowest {
		run := p.Run(measure.Must(iir.Gaussian(iir.Method(m), 10)), 1)
		var levels []func() float64
		for _, level := range simd.Levels() {
			levels = append(levels, measure.Timed(func() {
				defer simd.Use(level)()
				run()
			}))
		}
		cells := []string{iir.Method(m).String(), tenths(dB)}
		for _, ms := range measure.Race(levels...) {
			cells = append(cells, measure.Figure(ms))
		}
		measure.Row(cells...)
	}
}
