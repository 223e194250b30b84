package jpegfile

import (
	"image"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"github.com/imfilter/imfilter/internal/geom"
)

func TestChromaIsInterpolatedAtEveryWidth(t *testing.T) {
	random := rand.NewChaCha8([32]byte{})
	for width := 5; width < 40; width++ {
		f := &File{Width: width, Height: 4, mostAcross: 2, mostDown: 2}
		c := &component{across: 1, down: 1, width: geom.DivideUp(width, 2), height: 2}
		p := plane{make([]byte, c.width), make([]byte, c.width)}
		_, _ = random.Read(p[0])
		_, _ = random.Read(p[1])
		// Each sample weighs by how near its centre is to the pixel's.
		weight := func(pixel, sample, samples int) float64 {
			centre := min(max(float64(pixel)/2-0.25, 0), float64(samples-1))
			return max(1-math.Abs(centre-float64(sample)), 0)
		}
		u := f.newUpsampler(c, p)
		for y := range f.Height {
			for x, got := range u.row(y) {
				want := 0.0
				for i := range 2 * c.width {
					want += float64(p[i%2][i/2]) * weight(y, i%2, 2) * weight(x, i/2, c.width)
				}
				if math.Abs(float64(got)-want) > 0.5 {
					t.Fatalf("(%d, %d) of %d is %d, want %v", x, y, width, got, want)
				}
			}
		}
	}
}

func FuzzDecode(f *testing.F) {
	paths, _ := filepath.Glob("../../../imageio/testdata/*.jpg")
	for _, path := range paths {
		file, err := os.ReadFile(path)
		if err != nil {
			f.Fatal(err)
		}
		f.Add(file)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		file, err := Parse(data)
		if err != nil || file.Width > 1<<14/file.Height {
			return
		}
		img, _, err := file.Decode(2)
		if err == nil && img.Bounds() != image.Rect(0, 0, file.Width, file.Height) {
			t.Errorf("%d×%d came out as %v", file.Width, file.Height, img.Bounds())
		}
	})
}
