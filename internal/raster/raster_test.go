package raster

import (
	"image"
	"image/color"
	"slices"
	"testing"
)

func counting(t *testing.T, shape ...int) ([]uint16, View) {
	t.Helper()
	count, _ := Count(shape)
	data := make([]uint16, count)
	for i := range data {
		data[i] = uint16(i)
	}
	v, err := Of(data, 1, shape)
	if err != nil {
		t.Fatal(err)
	}
	return data, v
}

func TestPlanesInEveryLayout(t *testing.T) {
	const z = Y - 1
	data, volume := counting(t, 2, 3, 4)
	inner := volume.Sub(Pad([]int{0, 1, 1}, 0), Pad([]int{2, 2, 2}, 1))
	for name, c := range map[string]struct {
		view   *View
		layout Layout
		packed bool
		want   []float32 // two pixels of row 1
	}{
		"natural":             {&volume, Natural, true, []float32{4, 5}},
		"down the planes":     {&volume, Layout{Down: z, Across: X}, true, []float32{12, 13}},
		"turned":              {&volume, Layout{Down: X, Across: Y}, false, []float32{1, 5}},
		"merged":              {&volume, Layout{Down: z, Across: Y, Merged: true}, true, []float32{12, 13, 14, 15, 16, 17, 18, 19}},
		"merged with gaps":    {&inner, Layout{Down: z, Across: Y, Merged: true}, false, []float32{17, 18, 21, 22}},
		"two axes with holes": {&inner, Layout{Down: z - 1, Across: z, Merged: true}, false, []float32{5, 6, 9, 10, 17, 18, 21, 22}},
	} {
		plane, row, y := c.view.Plane(Point{}, c.layout), make([]float32, len(c.want)), 1
		if c.layout.Down < z {
			y = 0
		}
		var b Buffers
		Read(&plane, [][]float32{row}, 0, y, 0, 2, false, &b)
		if !slices.Equal(row, c.want) || plane.Packed() != c.packed {
			t.Errorf("%s: read %v, packed %v", name, row, plane.Packed())
		}

		before := slices.Clone(data)
		Write(&plane, [][]float32{slices.Repeat([]float32{99}, len(row))}, y, 0, 2, &Verbatim, &b)
		for i, value := range data {
			if (value == 99) != slices.Contains(c.want, float32(i)) {
				t.Errorf("%s: sample %d is %d after writing", name, i, value)
			}
		}
		copy(data, before)
	}
}

func TestAPictureTurnedAndStacked(t *testing.T) {
	picture := image.NewPaletted(image.Rect(5, 7, 7, 13), nil)
	for i := range picture.Pix {
		picture.Pix[i], picture.Palette = byte(i), append(picture.Palette, color.Gray{byte(i)})
	}
	v := FromImage(picture)
	plane := v.Plane(Point{}, Layout{Down: X, Across: Y})
	stacked := plane.Stacked(1, 3)
	rows := [][]float32{make([]float32, 8), make([]float32, 8)}
	Read(&stacked, rows, 0, 0, 1, 2, false, new(Buffers))
	if got := []float32{rows[0][0], rows[0][4], rows[1][0], rows[1][4]}; !slices.Equal(got, []float32{3, 5, 9, 11}) {
		t.Errorf("got %v", got)
	}
}

func TestOverlap(t *testing.T) {
	data, whole := counting(t, 4, 6)
	top, bottom := whole.Sub(Point{}, Pad([]int{2, 6}, 1)), whole.Sub(Pad([]int{2, 0}, 0), Pad([]int{2, 6}, 1))
	moved, _ := bottom.At(Point{})
	shifted, _ := Of(data[1:13], 1, []int{2, 6})
	for want, pair := range map[Overlap][2]*View{Aligned: {&bottom, &whole}, Apart: {&moved, &top}, Unknown: {&shifted, &top}} {
		if got := OverlapOf(pair[0], pair[1]); got != want {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}

func TestSupportHoldsAllThatShowsAndLittleMore(t *testing.T) {
	bounds := image.Rect(0, 0, 700, 9)
	gray, onBlack, hiddenWhite := image.NewGray(bounds), image.NewRGBA(bounds), image.NewNRGBA64(bounds)
	for y := range 9 {
		for x := range 700 {
			onBlack.Set(x, y, color.Black)
			hiddenWhite.SetNRGBA64(x, y, color.NRGBA64{R: 0xffff})
		}
	}
	for _, img := range []interface {
		image.Image
		Set(x, y int, c color.Color)
	}{gray, onBlack, hiddenWhite} {
		v := FromImage(img)
		if _, size := v.Support(Point{}, v.Size(), Natural); size[X] > 0 {
			t.Errorf("a blank %T has the support %v", img, size)
		}
		img.Set(403, 2, color.White)
		img.Set(699, 6, color.White)
		low, size := v.Support(Pad([]int{1, 3}, 0), Pad([]int{8, 697}, 1), Natural)
		if low[Y] != 2 || size[Y] != 5 || low[X] > 403 || low[X] < 403-7 || low[X]+size[X] != 700 {
			t.Errorf("%T has the support %v from %v on", img, size, low)
		}
	}
}

func TestOpaqueSeesEveryAlpha(t *testing.T) {
	pixels := slices.Repeat([]byte{0, 0, 0, 255}, 37)
	for i := 3; i < len(pixels); i += 4 {
		before := Opaque(pixels)
		pixels[i] = 254
		if !before || Opaque(pixels) {
			t.Errorf("pixel %d was misjudged", i/4)
		}
		pixels[i] = 255
	}
}
