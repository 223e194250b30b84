package main

import (
	"fmt"
	"math"
	"slices"

	"github.com/imfilter/imfilter/bench/internal/measure"
	"github.com/imfilter/imfilter/fir"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/iir"
	"github.com/imfilter/imfilter/internal/testing/reference"
	"github.com/imfilter/imfilter/runsum"
)

// sigmas is dense where whole radii make the error jump.
var sigmas = func() (all []float64) {
	for sigma := 1.0; sigma < 39; sigma *= 1.01 + min(sigma, 10)/100 {
		all = append(all, sigma)
	}
	return append(all, 40)
}()

func staircase(d runsum.Design, count int, sigma float64) *runsum.Filter {
	return measure.Must(runsum.GaussianBy(d, count, sigma))
}

func runningSums() {
	measure.Table("Table I: operations for a pixel at σ = 10", "method", "paper", "counted")
	direct := measure.Must(fir.Gaussian(10))
	width := float64(2*direct.Reach(2)[0] + 1)
	row := func(name string, additions, multiplications float64, counted grid.Cost) {
		measure.Row(name, operations(grid.Cost{Additions: additions, Multiplications: multiplications}), operations(counted))
	}
	row("direct", 2*width-2, 2*width, direct.Cost(2))
	row("Deriche, k = 3", 8*3-2, 8*3, measure.Must(iir.Gaussian(iir.Deriche3, 10)).Cost(2))
	row("Young and van Vliet, k = 3", 4*3, 4*3+4, measure.Must(iir.Gaussian(iir.YoungVanVliet3, 10)).Cost(2))
	for k := 3; k <= 5; k++ {
		row(fmt.Sprint("running sums, k = ", k), float64(4*k), float64(2*k), staircase(runsum.NaturalImages, k, 10).Cost(2))
	}

	measure.Table("Table II: radii and heights at σ = 100/π, normalised", "k", "paper", "our fit")
	for k := 3; k <= 5; k++ {
		measure.Row(fmt.Sprint(k), steps(runsum.PaperTable, k), steps(runsum.NaturalImages, k))
	}
	figure3()
}

// steps reads a staircase off its impulse response, with the Gaussian's peak as 1.
func steps(d runsum.Design, count int) string {
	const sigma = 100 / math.Pi
	impulse := reference.New(1, 120)
	impulse.Data[0], impulse.Border = sigma*math.Sqrt(2*math.Pi), grid.Constant
	response := measure.Must(impulse.Through(staircase(d, count, sigma))).Data
	var radii []int
	var heights []float64
	for i, height := range response[:len(response)-1] {
		if height-response[i+1] > 1e-3 {
			radii, heights = append(radii, i), append(heights, height)
		}
	}
	return fmt.Sprintf("%v %.3f", radii, heights)
}

func figure3() {
	var names []string
	methods := func(sigma float64) (filters []grid.Filter) {
		names = nil
		for d, design := range []string{"natural", "l2", "Table II"} {
			for k := 3; k <= 5; k++ {
				names, filters = append(names, fmt.Sprint("k = ", k, ", ", design)), append(filters, staircase(runsum.Design(d), k, sigma))
			}
		}
		for _, m := range []iir.Method{iir.Deriche3, iir.YoungVanVliet3} {
			names, filters = append(names, m.String()), append(filters, measure.Must(iir.Gaussian(m, sigma)))
		}
		names = append(names, "exact (fir)")
		return append(filters, measure.Must(fir.Gaussian(sigma)))
	}
	lowest := slices.Repeat([]float64{math.Inf(1)}, len(methods(1)))
	for _, sigma := range sigmas {
		exact := blurred(sigma)
		for i, f := range methods(sigma) {
			lowest[i] = min(lowest[i], psnr(f, exact))
		}
	}
	columns, rows := []string{"method"}, make([][]string, len(names))
	p := measure.NewPicture(measure.RGBA, measure.Side, measure.Side)
	for _, sigma := range []float64{2, 5, 10, 20, 40} {
		columns = append(columns, fmt.Sprint("σ = ", sigma))
		filters, exact := methods(sigma), blurred(sigma)
		for i, ms := range times(p, filters...) {
			rows[i] = append(rows[i], fmt.Sprintf("%s, %.0f", measure.Figure(ms), psnr(filters[i], exact)))
		}
	}
	measure.Table("Figure 3: ms on 2048×2048 RGBA, and PSNR", append(columns, fmt.Sprintf("lowest PSNR at %d σ from 1 to 40", len(sigmas)))...)
	for i, name := range names {
		measure.Row(slices.Concat([]string{name}, rows[i], []string{tenths(lowest[i])})...)
	}
}
