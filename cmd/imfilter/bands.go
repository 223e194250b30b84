package main

import (
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
)

// splitsBands says whether src has more channels than the filter can compare.
func (j *job) splitsBands(src grid.Grid) bool {
	return j.recipe.Kind.KeepsEdges() && j.guide == nil && src.Channels() > simd.MostChannels
}

// filterBands takes an array's channels one at a time. dst holds the source's numbers beforehand.
func (j *job) filterBands(dst, src grid.Grid) error {
	to, from := raster.View(dst), raster.View(src)
	bandTo, bandFrom := bandLike(&to), bandLike(&from)
	take := func(inWhole, inBand []byte) { copy(inBand, inWhole) }
	for band := range src.Channels() {
		pairSamples(&from, &bandFrom, band, take)
		pairSamples(&to, &bandTo, band, take)
		if err := j.filterPart(grid.Grid(bandTo), grid.Grid(bandFrom), 1/float64(src.Channels())); err != nil {
			return err
		}
		pairSamples(&to, &bandTo, band, func(inWhole, inBand []byte) { copy(inWhole, inBand) })
	}
	return nil
}

func bandLike(whole *raster.View) raster.View {
	meaning := whole.Meaning()
	meaning.Channels = 1
	return raster.Scratch(whole.Format(), meaning, whole.Dims(), whole.Min(), whole.Size(), raster.Allocate)
}

// pairSamples visits the memory of each sample of a channel, with that of the same pixel in band.
func pairSamples(whole, band *raster.View, channel int, visit func(inWhole, inBand []byte)) {
	rows, size := whole.Size(), whole.Format().Size()
	width, pixel := rows[raster.X], size*whole.Channels()
	rows[raster.X] = 1
	var at raster.Point
	for more := rows.Product() > 0; more; more = at.Next(rows) {
		wholePlane, bandPlane := whole.Plane(at, raster.Natural), band.Plane(at, raster.Natural)
		wholeRow, bandRow := wholePlane.Bytes(0, 0, width), bandPlane.Bytes(0, 0, width)
		for x := range width {
			visit(wholeRow[x*pixel+channel*size:][:size], bandRow[x*size:][:size])
		}
	}
}
