package main

import (
	"errors"
	"fmt"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/plotutil"
	"gonum.org/v1/plot/vg"
)

// curves is each peer's time against σ.
type curves struct {
	names  []string
	points map[string]plotter.XYs
}

func (c *curves) add(name string, sigma, milliseconds float64) {
	if c.points == nil {
		c.points = map[string]plotter.XYs{}
	}
	if c.points[name] == nil {
		c.names = append(c.names, name)
	}
	c.points[name] = append(c.points[name], plotter.XY{X: sigma, Y: milliseconds})
}

func ticks(values ...float64) (all plot.ConstantTicks) {
	for _, v := range values {
		all = append(all, plot.Tick{Value: v, Label: fmt.Sprint(v)})
	}
	return all
}

func (c *curves) save(file string) error {
	if c.names == nil {
		return errors.New("nothing to plot: -run matches no Gaussian on RGB")
	}
	p := plot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = "Gaussian blur of 2048×2048 RGB", "σ", "ms"
	p.X.Scale, p.Y.Scale = plot.LogScale{}, plot.LogScale{}
	p.X.Tick.Marker, p.Y.Tick.Marker = ticks(1, 2, 3, 5, 10, 20, 40), ticks(1, 2, 5, 10, 20, 50, 100, 200, 500, 1000)
	p.Y.Min, p.Legend.Top, p.Legend.Left = 1, true, true
	p.Add(plotter.NewGrid())
	for i, name := range c.names {
		line, points, err := plotter.NewLinePoints(c.points[name])
		if err != nil {
			return err
		}
		line.Color, points.Color, line.Width, points.Shape = plotutil.Color(i), plotutil.Color(i), 2, plotutil.Shape(i)
		p.Add(line, points)
		p.Legend.Add(name, line, points)
	}
	return p.Save(6.5*vg.Inch, 3.8*vg.Inch, file)
}
