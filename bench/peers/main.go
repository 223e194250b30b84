// Peers times imfilter and other libraries in one run, on the same pixels and threads:
//
//	micromamba create -y -p ~/opencv5 -c conda-forge py-opencv=5.0.0 scipy
//	go run -C bench/peers . -python ~/opencv5/bin/python [-targets] [-run regexp] [-peers regexp] [-threads n] [-cpu avx2] [-width n] [-plot file.svg]
//
// The table Everyday has a lead for each filter and type, and then the worst and their geometric mean.
// For each case of the others it prints each library's best time, that time over imfilter's, and its
// largest error from a float64 reference. The lead is the fastest peer's time over imfilter's.
// Denoising has only times, and Denoising quality the PSNR of non-local means, with OpenCV at its best h.
// The system's own OpenCV and SciPy run too, if it has them. Peers says how to install one
// that is missing.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"regexp"
	"runtime"
	"slices"
	"strings"

	"github.com/imfilter/imfilter/bench/internal/measure"
	"github.com/imfilter/imfilter/internal/simd"
)

// peer is a library.
type peer interface {
	fmt.Stringer
	// prepare returns nil if the peer does not run such a case.
	prepare(c *trial) *entry
}

// entry is a peer's take on a case.
type entry struct {
	run    func() (milliseconds float64)
	result func() output
}

func main() {
	log.SetFlags(0)
	cases := flag.String("run", "", "run the cases whose `regexp` matches \"table/case\"")
	only := flag.String("peers", "", "run the peers whose names match this `regexp`")
	threads := flag.Int("threads", 1, "threads for every library")
	plotFile := flag.String("plot", "", "draw the RGB blurs' time against σ into this SVG or PNG `file`")
	python := flag.String("python", os.Getenv("IMFILTER_PEERS_PYTHON"), "the `interpreter` that has OpenCV 5 and SciPy (default $IMFILTER_PEERS_PYTHON)")
	targets := flag.Bool("targets", false, "run only the cases that have a target")
	level := flag.String("cpu", "", "cap imfilter and OpenCV at this `level`: avx or avx2")
	width := flag.Int("width", 1920, "`pixels` in a row of the table Everyday")
	flag.Parse()
	if *width < 128 {
		log.Fatalf("-width is %d, want at least 128", *width)
	}
	measure.Must(0, capCPU(*level))
	if *threads < 1 {
		log.Fatalf("-threads is %d, want at least 1", *threads)
	}
	wanted, named := measure.Must(regexp.Compile(*cases)), measure.Must(regexp.Compile(*only))
	runtime.GOMAXPROCS(*threads)

	chosen := append([]table{everyday(*width)}, tables()...)
	for i, t := range chosen {
		chosen[i].trials = slices.DeleteFunc(t.trials, func(c *trial) bool {
			return !wanted.MatchString(t.title+"/"+c.name) || *targets && c.target == 0
		})
	}
	folder := measure.Must(os.MkdirTemp("", "peers"))
	defer os.RemoveAll(folder) //nolint:errcheck // nothing depends on it
	peers := []peer{ours{}}
	for _, p := range externals(folder, *python) {
		needed := slices.ContainsFunc(chosen, func(t table) bool { return t.invites(p) && slices.ContainsFunc(t.trials, p.runs) })
		if !needed || !named.MatchString(p.name) {
			continue
		}
		started := p.start(*threads)
		if started {
			defer p.stop()
			peers = append(peers, p)
		}
	}
	for _, p := range pureGo {
		if named.MatchString(p.name) {
			peers = append(peers, p)
		}
	}

	fmt.Printf("%s, CPU level %v, %d thread(s). Cells are ms (× imfilter's time), and the largest error in 1/255 of white.\n",
		runtime.Version(), simd.Current(), *threads)
	var curves curves
	for _, t := range chosen {
		t.print(peers, &curves)
	}
	if *plotFile != "" {
		measure.Must(0, curves.save(*plotFile))
	}
}

func (t table) invites(p peer) bool {
	library, _, _ := strings.Cut(p.String(), " ")
	return p == (ours{}) || strings.Contains(t.peers, library)
}

func (t table) print(peers []peer, curves *curves) {
	peers = slices.DeleteFunc(slices.Clone(peers), func(p peer) bool { return !t.invites(p) })
	if len(t.trials) == 0 {
		return
	}
	switch t.title {
	case everydayTitle:
		t.printLeads(peers)
	case faultsTitle:
		t.printSlowdowns()
	case denoisingTitle:
		t.printTimes(peers)
	case qualityTitle:
		t.printQualities(peers)
	default:
		t.printRaces(peers, curves)
	}
}

func (t table) printRaces(peers []peer, curves *curves) {
	columns := []string{"case", "copy"}
	for _, p := range peers {
		columns = append(columns, p.String())
	}
	measure.Table(t.title, append(columns, "lead", "target")...)
	for _, c := range t.trials {
		c.picture = c.newPicture()
		measure.Row(c.race(peers, curves)...)
		c.picture = nil
	}
}

func (c *trial) race(peers []peer, curves *curves) (cells []string) {
	entries, runs := make([]*entry, len(peers)), []func() float64{measure.Timed(c.picture.Copy)}
	for i, p := range peers {
		entries[i] = p.prepare(c)
		if entries[i] != nil {
			runs = append(runs, entries[i].run)
		}
	}
	best := measure.Race(runs...)
	cells, own := []string{c.name, measure.Figure(best[0])}, best[1]
	lead := ""
	if len(best) > 2 {
		lead = measure.Figure(slices.Min(best[2:])/own) + "×"
	}
	exact := c.exactWindow()
	for i, e := range entries {
		if e == nil {
			cells = append(cells, "")
			continue
		}
		best = best[1:]
		cell := measure.Figure(best[0])
		if i > 0 {
			cell += fmt.Sprintf(" (%s×)", measure.Figure(best[0]/own))
		}
		cells = append(cells, fmt.Sprintf("%s, %.2g", cell, exact.distance(e.result())))
		if c.kind == measure.RGB && c.Op == blur {
			curves.add(peers[i].String(), c.Sigma, best[0])
		}
	}
	if c.target == 0 {
		return append(cells, lead, "")
	}
	return append(cells, lead, fmt.Sprint(c.target, "×"))
}

type ours struct{}

func (ours) String() string { return "imfilter" }

func (ours) prepare(c *trial) *entry {
	p := c.picture
	run := p.Run(c.filter, 0)
	return &entry{measure.Timed(run), func() output {
		run() // the copy has overwritten the result
		_, result := memoryOf(p)
		return result
	}}
}
