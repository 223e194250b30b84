package imageio_test

import (
	"bytes"
	"errors"
	"fmt"
	"log"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/imageio"
)

// Replacing each frame's image keeps an animation's timing and the colour profile.
func Example() {
	picture, err := imageio.Open("../testdata/camera.png", nil)
	if err != nil {
		log.Fatal(err)
	}
	for _, frame := range picture.Frames() {
		if frame.Image, err = imfilter.Blur(frame.Image, 3); err != nil {
			log.Fatal(err)
		}
	}
	var file bytes.Buffer // or imageio.Save
	if err := imageio.Encode(&file, picture, &imageio.Options{Format: imageio.JPEG, Quality: 80}); err != nil {
		log.Fatal(err)
	}
	if picture, err = imageio.Decode(&file, nil); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s %T %v\n", picture.Format, picture.Image, picture.Image.Bounds())
	// Output: jpeg *image.Gray (0,0)-(512,512)
}

// A server sets a limit that suits its memory.
func ExampleOptions() {
	_, err := imageio.Open("../testdata/camera.png", &imageio.Options{MaxPixels: 100_000})
	fmt.Println(errors.Is(err, imageio.ErrTooLarge))
	// Output: true
}
