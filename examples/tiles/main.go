// Tiles blurs a picture in pieces that know nothing of each other, which is how a huge one
// is spread over machines. Each piece is a tile and a halo as wide as the filter's Reach.
//
//	go run ./examples/tiles testdata/astronaut.png out.png
package main

import (
	"flag"
	"image"
	"image/draw"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/examples/internal/photo"
	"github.com/imfilter/imfilter/grid"
)

const side = 200

func main() {
	sigma := flag.Float64("sigma", 8, "standard deviation in pixels")
	photo.Edit(func(img image.Image) (image.Image, error) {
		blur, err := imfilter.Gaussian(*sigma)
		if err != nil {
			return nil, err
		}
		reach := blur.Reach(2)
		halo, bounds := image.Pt(reach[1], reach[0]), img.Bounds()
		out := image.NewRGBA(bounds)
		for y := bounds.Min.Y; y < bounds.Max.Y; y += side {
			for x := bounds.Min.X; x < bounds.Max.X; x += side {
				tile := image.Rect(x, y, x+side, y+side).Intersect(bounds)
				piece := image.NewRGBA(image.Rectangle{tile.Min.Sub(halo), tile.Max.Add(halo)}.Intersect(bounds))
				draw.Draw(piece, piece.Rect, img, piece.Rect.Min, draw.Src)
				done, err := work(blur, tile, piece)
				if err != nil {
					return nil, err
				}
				draw.Draw(out, tile, done, tile.Min, draw.Src)
			}
		}
		return out, nil
	})
}

// work is all that another machine has to do.
func work(f grid.Filter, tile image.Rectangle, piece image.Image) (image.Image, error) {
	done := image.NewRGBA(tile)
	return done, imfilter.Draw(done, piece, f, nil)
}
