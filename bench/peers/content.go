package main

import (
	"fmt"
	"image"
	"image/jpeg"
	"math"
	"math/rand/v2"
	"os"

	"golang.org/x/image/draw"

	"github.com/imfilter/imfilter/bench/internal/measure"
	"github.com/imfilter/imfilter/kernel"
)

// The FFT keeps faults local, so its time depends on the samples. These tables show how much.

const (
	faultsTitle = "Faults"
	// faultsTarget is the longest time, as a multiple of that on a photograph.
	faultsTarget = 2
)

func (c *trial) newPicture() *measure.Picture {
	p := measure.NewPicture(c.kind, c.shape...)
	if c.content != nil {
		c.content(p.Floats)
	}
	return p
}

func largeDisk() *trial { return correlation("disk", measure.Float, measure.Must(kernel.Disk(31))) }

func onHubble() []*trial {
	trials := []*trial{dense(measure.Float, 21).aim(2.5), dense(measure.Float, 63).aim(2), largeDisk().aim(2.5)}
	for _, c := range trials {
		c.content = hubble
	}
	return trials
}

func onFaults() (trials []*trial) {
	for _, fault := range []struct {
		name    string
		content func([]float32)
	}{{"stars", stars}, {"dead pixels", deadPixels}, {"areas of NaN", areasOfNaN}} {
		for _, c := range []*trial{dense(measure.Float, 21), dense(measure.Float, 63), largeDisk()} {
			c.name, c.content = fmt.Sprint(c.name, ", ", fault.name), fault.content
			trials = append(trials, c.aim(faultsTarget))
		}
	}
	return trials
}

// hubble is the deep field's green from 0 to 1, enlarged bilinearly.
func hubble(samples []float32) {
	file := measure.Must(os.Open("../../testdata/hubble_deep_field.jpg"))
	defer file.Close() //nolint:errcheck // only read
	small, large := measure.Must(jpeg.Decode(file)), image.NewRGBA64(image.Rect(0, 0, measure.Side, measure.Side))
	draw.BiLinear.Scale(large, large.Rect, small, small.Bounds(), draw.Src, nil)
	for i := range samples {
		samples[i] = float32(large.RGBA64At(i%measure.Side, i/measure.Side).G) / math.MaxUint16
	}
}

// stars is unit noise with 3,000 samples of 10 to 1e5, as many in each decade.
func stars(samples []float32) {
	r := rand.New(rand.NewPCG(1, 2))
	for i := range samples {
		samples[i] = float32(r.NormFloat64())
	}
	for range 3000 {
		samples[r.IntN(len(samples))] = float32(math.Pow(10, 1+4*r.Float64()))
	}
}

// deadPixels makes NaNs of one sample in 1,000.
func deadPixels(samples []float32) {
	r := rand.New(rand.NewPCG(1, 2))
	for range len(samples) / 1000 {
		samples[r.IntN(len(samples))] = float32(math.NaN())
	}
}

// areasOfNaN covers a third of the picture with islands, so that every tile has a coast.
func areasOfNaN(samples []float32) {
	for i := range samples {
		x, y := float64(i%measure.Side), float64(i/measure.Side)
		if math.Sin(x/37+y/190)+math.Sin(y/43-x/230) > 0.5 {
			samples[i] = float32(math.NaN())
		}
	}
}

// printSlowdowns is print for the table Faults, which no peer keeps local.
func (t table) printSlowdowns() {
	measure.Table(t.title, "case", "photograph", "with faults", "slowdown", "at most")
	for _, c := range t.trials {
		clean, faulty := measure.NewPicture(c.kind, c.shape...), c.newPicture()
		best := measure.Race(measure.Timed(clean.Run(c.filter, 0)), measure.Timed(faulty.Run(c.filter, 0)))
		measure.Row(c.name, measure.Figure(best[0]), measure.Figure(best[1]), measure.Figure(best[1]/best[0])+"×", fmt.Sprint(c.target, "×"))
	}
}
