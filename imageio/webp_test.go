package imageio

import (
	"image"
	"image/color"
	"image/draw"
	"slices"
	"testing"
)

// The samples are those of BT.601's colour bars.
func TestVideoRangeReachesFullContrast(t *testing.T) {
	for stored, want := range map[color.YCbCr]color.Color{
		{16, 128, 128}:  color.Black,
		{235, 128, 128}: color.White,
		{81, 90, 240}:   color.RGBA{255, 0, 0, 255},
		{145, 54, 34}:   color.RGBA{0, 255, 0, 255},
		{41, 240, 110}:  color.RGBA{0, 0, 255, 255},
	} {
		p := image.NewYCbCr(image.Rect(0, 0, 3, 3), image.YCbCrSubsampleRatio420)
		p.Y, p.Cb, p.Cr = slices.Repeat([]byte{stored.Y}, 9), slices.Repeat([]byte{stored.Cb}, 4), slices.Repeat([]byte{stored.Cr}, 4)
		if _, worst := distance(fromVideoRange(p), drawn(image.NewRGBA(p.Rect), image.NewUniform(want), draw.Src)); worst > 1 {
			t.Errorf("%v is %v levels from %v", stored, worst, want)
		}
	}
}

func TestWhatNativewebpFailsOnIsStillWritten(t *testing.T) {
	black := drawn(image.NewNRGBA(image.Rect(0, 0, 1, 1)), image.Black, draw.Src)
	if packedVP8L(black) != nil {
		t.Error("nativewebp no longer fails on a black pixel")
	}
	noise := noisy(image.NewNRGBA(image.Rect(0, 0, 31, 17)), true)
	for img, file := range map[image.Image][]byte{
		black: encoded(t, Still(black), &Options{Format: WebP}),
		noise: webpChunk("RIFF", append([]byte("WEBP"), plainVP8L(noise)...)),
	} {
		if _, worst := distance(decoded(t, file, nil).Image, img); worst > 0 {
			t.Errorf("%v is %v levels off", img.Bounds(), worst)
		}
	}
}
