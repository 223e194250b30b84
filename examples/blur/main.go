// Blur blurs a picture.
package main

import (
	"errors"
	"flag"
	"image/png"
	"log"
	"os"

	"github.com/imfilter/imfilter"
)

func main() {
	sigma := flag.Float64("sigma", 4, "standard deviation in pixels")
	flag.Parse()
	in, err := os.Open(flag.Arg(0))
	if err != nil {
		log.Fatal(err)
	}
	img, err := png.Decode(in)
	if err != nil {
		log.Fatal(err)
	}
	blurred, err := imfilter.Blur(img, *sigma)
	if err != nil {
		log.Fatal(err)
	}
	out, err := os.Create(flag.Arg(1))
	if err != nil {
		log.Fatal(err)
	}
	if err := errors.Join(png.Encode(out, blurred), out.Close()); err != nil {
		log.Fatal(err)
	}
}
