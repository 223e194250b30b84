// Command files times the imfilter command against vips, from file to file on every core, and
// compares the size of its PNGs with Pillow's:
//
//	go run ./bench/files [-python python3] [PHOTOGRAPH...]
//
// Without a photograph it makes two of 12 megapixels. It needs vips, and Python with Pillow.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/imfilter/imfilter/bench/internal/measure"
	"github.com/imfilter/imfilter/imageio"
)

var (
	python = flag.String("python", "python3", "a Python that has Pillow")
	rounds = flag.Int("rounds", 7, "how often each command runs; the best time counts")
)

func main() {
	flag.Parse()
	folder := measure.Must(os.MkdirTemp("", "imfilter-files"))
	defer func() { _ = os.RemoveAll(folder) }()
	b := bench{folder, filepath.Join(folder, "imfilter.exe")}
	run("go", "build", "-o", b.imfilter, "github.com/imfilter/imfilter/cmd/imfilter")

	photographs := flag.Args()
	if len(photographs) == 0 {
		photographs = []string{b.path("enlarged.bmp"), b.path("mosaic.bmp")}
		measure.Must(0, imageio.Save(context.Background(), photographs[0], imageio.Still(enlarged()), nil))
		measure.Must(0, imageio.Save(context.Background(), photographs[1], imageio.Still(mosaic()), nil))
	}
	for _, photograph := range photographs {
		b.compare(photograph)
	}
}

type bench struct{ folder, imfilter string }

func (b bench) path(name string) string { return filepath.Join(b.folder, name) }

func (b bench) compare(photograph string) {
	// Another program writes the inputs, so that nothing in them suits our reader.
	resave(photograph, b.path("in.jpg"))
	resave(photograph, b.path("in.png"))
	title := fmt.Sprintf("%s: %.1f MB as JPEG, %.1f MB as PNG", filepath.Base(photograph), size(b.path("in.jpg"))/1e6, size(b.path("in.png"))/1e6)
	measure.Table(title, "", "σ", "imfilter, ms", "vips, ms", "speed against vips", "size against Pillow")
	for _, c := range []struct{ from, to, sigma string }{{"jpg", "jpg", "2"}, {"jpg", "jpg", "10"}, {"jpg", "png", "2"}, {"png", "png", "2"}} {
		in, out := b.path("in."+c.from), b.path("ours."+c.to)
		ours, theirs := math.Inf(1), math.Inf(1)
		for range *rounds {
			ours = min(ours, timed(b.imfilter, "blur", "-sigma", c.sigma, in, out))
			theirs = min(theirs, timed("vips", "gaussblur", in, b.path("vips."+c.to), c.sigma, "--min-ampl", "0.011"))
		}
		growth := ""
		if c.to == "png" {
			resave(out, b.path("pillow.png"))
			growth = fmt.Sprintf("%.2f", size(out)/size(b.path("pillow.png")))
		}
		measure.Row(strings.ToUpper(c.from+" → "+c.to), c.sigma, measure.Figure(ours), measure.Figure(theirs), fmt.Sprintf("%.2f", theirs/ours), growth)
	}
}

// resave uses Pillow's defaults, but for a JPEG quality of 90.
func resave(from, to string) {
	run(*python, "-c", "import sys; from PIL import Image; Image.open(sys.argv[1]).convert('RGB').save(sys.argv[2], quality=90)", from, to)
}

func size(path string) float64 { return float64(measure.Must(os.Stat(path)).Size()) }

func timed(name string, arguments ...string) float64 {
	return measure.Timed(func() { run(name, arguments...) })()
}

func run(name string, arguments ...string) {
	if out, err := exec.Command(name, arguments...).CombinedOutput(); err != nil {
		log.Fatalf("%s: %v\n%s", name, err, out)
	}
}
