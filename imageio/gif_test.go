package imageio

import (
	"bytes"
	"image"
	"image/color"
	"image/draw"
	"image/gif"
	"testing"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/internal/testing/conformance"
	"pgregory.net/rapid"
)

func TestGIFsThatBrowsersShowAreRead(t *testing.T) {
	for name, reference := range map[string]string{
		"no-trailer": "no-trailer", "stray-zero": "no-trailer", "surplus-data": "no-trailer", "past-screen": "no-trailer", "past-palette": "past-palette",
	} {
		got, warnings := withWarnings(t, contents(t, "testdata/gif-"+name+".gif"))
		want := cropped(viaStandardPNG(t, "testdata/gif-"+reference+".want.png"), image.Rect(0, 0, 48, 32))
		if name == "past-palette" {
			draw.Draw(want, image.Rect(0, 0, 2, 2), image.Black, image.Point{}, draw.Src)
		}
		if _, worst := distance(got.Image, want); worst > 0 || warnings != "" {
			t.Errorf("%s is %v levels off, with warnings %q", name, worst, warnings)
		}
	}
}

func TestABlurredAnimationStaysStillAndSmall(t *testing.T) {
	file := contents(t, "testdata/gif-moving-square.gif")
	p, strip := decoded(t, file, nil), viaStandardPNG(t, "testdata/gif-moving-square.want.png")
	bounds := p.Image.Bounds()
	for i, frame := range p.Frames() {
		if _, worst := distance(frame.Image, cropped(strip, bounds.Add(image.Pt(0, i*bounds.Dy())))); worst > 0 {
			t.Errorf("frame %d is read %v levels off", i, worst)
		}
		var err error
		frame.Image, err = imfilter.Blur(frame.Image, 1)
		conformance.Must(t, err)
	}
	blurred := encoded(t, p, nil)
	got := decoded(t, blurred, nil)
	if len(blurred) > 2*len(file) || len(got.Later) != 11 || got.LoopCount != 0 {
		t.Errorf("%d bytes became %d, in %d frames", len(file), len(blurred), len(got.Frames()))
	}
	still := image.Rect(0, 0, bounds.Dx(), 16)
	for i, frame := range got.Frames() {
		_, flicker := distance(cropped(frame.Image, still), cropped(got.Image, still))
		if mean, _ := distance(frame.Image, p.Frames()[i].Image); flicker > 0 || mean > 6 || frame.Delay != 10*tick {
			t.Errorf("frame %d flickers by %v, is %v levels off, and lasts %v", i, flicker, mean, frame.Delay)
		}
	}
}

func TestAnimationsOfFewColoursAFrameAreExact(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		bounds := image.Rect(0, 0, 16, 16)
		canvas := image.NewNRGBA(bounds)
		var frames []Frame
		for i := range rapid.IntRange(2, 6).Draw(r, "frames") {
			side := rapid.SampledFrom([]int{0, 3, 7, 16})
			area := image.Rect(side.Draw(r, "left"), side.Draw(r, "top"), side.Draw(r, "right"), side.Draw(r, "bottom"))
			var paint image.Image = noisy(image.NewNRGBA(bounds.Inset(-i)), false)
			if rapid.Bool().Draw(r, "flat") {
				paint = image.NewUniform(rapid.SampledFrom([]color.Color{color.Transparent, color.White}).Draw(r, "colour"))
			}
			draw.Draw(canvas, area, paint, area.Min, draw.Src)
			frames = append(frames, Frame{Image: cropped(canvas, bounds)})
		}
		file := encoded(t, &Picture{Frame: frames[0], Later: frames[1:]}, &Options{Format: GIF})
		if _, err := gif.DecodeAll(bytes.NewReader(file)); err != nil {
			r.Fatal(err)
		}
		for i, frame := range decoded(t, file, nil).Frames() {
			if _, worst := distance(frame.Image, frames[i].Image); worst > 0 {
				r.Fatalf("frame %d is %v levels off", i, worst)
			}
		}
	})
}

func TestStillPartsSurviveAChangeOfPalette(t *testing.T) {
	bounds, still := image.Rect(0, 0, 80, 60), image.Rect(0, 0, 80, 10)
	var frames []Frame
	for i := range 6 {
		// Each scene has a hue of its own, so that one palette cannot serve them all.
		img := noisy(image.NewNRGBA(bounds), false)
		for at := img.PixOffset(0, still.Max.Y); at < len(img.Pix); at += 4 {
			for k := range 3 {
				img.Pix[at+k] = img.Pix[at+k]/4 + byte(192*(i>>k&1))
			}
		}
		frames = append(frames, Frame{Image: img})
	}
	file := encoded(t, &Picture{Frame: frames[0], Later: frames[1:]}, &Options{Format: GIF})
	stored, err := gif.DecodeAll(bytes.NewReader(file))
	conformance.Must(t, err)
	if stored.Image[4].Palette[0] == stored.Image[5].Palette[0] {
		t.Error("the scenes share a palette")
	}
	got := decoded(t, file, nil)
	for i, frame := range got.Frames() {
		_, flicker := distance(cropped(frame.Image, still), cropped(got.Image, still))
		if mean, _ := distance(frame.Image, frames[i].Image); flicker > 0 || mean > 10 {
			t.Errorf("frame %d flickers by %v, and is %v levels off", i, flicker, mean)
		}
	}
}
