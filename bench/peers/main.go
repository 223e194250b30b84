// Peers times imfilter and other libraries in one run, on the same pixels and threads:
//
//	go run -C bench/peers . [-run regexp] [-peers regexp] [-threads n] [-plot file.svg]
//
// For each case it prints each library's best time, that time over imfilter's, and its
// largest error from a float64 reference. It says how to install a peer that is missing.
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
	flag.Parse()
	if *threads < 1 {
		log.Fatalf("-threads is %d, want at least 1", *threads)
	}
	wanted, named := measure.Must(regexp.Compile(*cases)), measure.Must(regexp.Compile(*only))
	runtime.GOMAXPROCS(*threads)

	folder := measure.Must(os.MkdirTemp("", "peers"))
	defer os.RemoveAll(folder) //nolint:errcheck // nothing depends on it
	peers := []peer{ours{}}
	for _, p := range externals(folder) {
		if named.MatchString(p.name) && p.start(*threads) {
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
	for _, t := range tables() {
		t.trials = slices.DeleteFunc(t.trials, func(c *trial) bool { return !wanted.MatchString(t.title + "/" + c.name) })
		t.print(peers, &curves)
	}
	if *plotFile != "" {
		measure.Must(0, curves.save(*plotFile))
	}
}

func (t table) print(peers []peer, curves *curves) {
	peers = slices.DeleteFunc(slices.Clone(peers), func(p peer) bool {
		return p != (ours{}) && !strings.Contains(t.peers, p.String())
	})
	if len(t.trials) == 0 {
		return
	}
	columns := []string{"case", "copy"}
	for _, p := range peers {
		columns = append(columns, p.String())
	}
	measure.Table(t.title, columns...)
	for _, c := range t.trials {
		c.picture = measure.NewPicture(c.kind, c.shape...)
		measure.Row(c.race(peers, curves)...)
		c.picture = nil
	}
}

func (c *trial) race(peers []peer, curves *curves) (cells []string) {
	entries, runs := make([]*entry, len(peers)), []func() float64{measure.Timed(c.picture.Copy)}
	for i, p := range peers {
		if entries[i] = p.prepare(c); entries[i] != nil {
			runs = append(runs, entries[i].run)
		}
	}
	best := measure.Race(runs...)
	cells, own := []string{c.name, measure.Figure(best[0])}, best[1]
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
	return cells
}

type ours struct{}

func (ours) String() string { return "imfilter" }

func (ours) prepare(c *trial) *entry {
	p := c.picture
	run := p.Run(c.filter, 0)
	return &entry{measure.Timed(run), func() output {
		run() // the copy has overwritten the result
		return output{bytes: p.Out, floats: p.FloatsOut, channels: p.Channels}
	}}
}
