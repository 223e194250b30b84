// Package photo is the part that the examples share: one picture in, one picture out.
package photo

import (
	"context"
	"flag"
	"image"
	"log"

	"github.com/imfilter/imfilter/imageio"
)

// Edit parses the command line, opens its first file, and saves what change makes of that
// as the second.
func Edit(change func(image.Image) (image.Image, error)) {
	flag.Parse()
	log.SetFlags(0)
	if flag.NArg() != 2 {
		flag.Usage()
		log.Fatal("want the flags, then an input and an output file")
	}
	opts := &imageio.Options{Warn: func(message string) { log.Print("warning: ", message) }}
	picture, err := imageio.Open(flag.Arg(0), opts)
	if err != nil {
		log.Fatal(err)
	}
	for _, frame := range picture.Frames() {
		if frame.Image, err = change(frame.Image); err != nil {
			log.Fatal(err)
		}
	}
	if err := imageio.Save(context.Background(), flag.Arg(1), picture, opts); err != nil {
		log.Fatal(err)
	}
}
