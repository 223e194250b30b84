// Command compare builds the same cases against two commits, and compares their speed or their
// results. A directory stands for the working tree in it.
//
//	go run ./bench/compare 92e4026 HEAD
//	go run ./bench/compare -run 'median3/.*/2048' 92e4026 .
//	go run ./bench/compare -bits 92e4026 .
//	go run ./bench/compare -aliasing .
package main

import (
	"errors"
	"flag"
	"io"
	"log"
	"os"
	"regexp"
	"strings"
	"time"
)

type settings struct {
	run       *regexp.Regexp
	widths    []string
	rounds    int
	turn      time.Duration
	workers   int
	threshold float64
	count     int
	seed      int
	bits      bool
	aliasing  bool
}

func main() {
	log.SetFlags(0)
	if err := run(os.Stdout, os.Args[1:]); err != nil {
		log.Fatal(err)
	}
}

func run(out io.Writer, args []string) error {
	s, versions, err := parse(args)
	if err != nil {
		return err
	}
	scratch, err := os.MkdirTemp("", "imfilter-compare")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	var programs []*program
	for _, version := range versions {
		p, err := build(version, scratch)
		if err != nil {
			return err
		}
		defer p.stop()
		programs = append(programs, p)
	}
	switch {
	case s.aliasing:
		return compareWidths(out, s, programs[0])
	case s.bits:
		return compareBits(out, s, programs[0], programs[1])
	default:
		return compareSpeed(out, s, programs[0], programs[1])
	}
}

func parse(args []string) (s settings, versions []string, err error) {
	flags := flag.NewFlagSet("compare", flag.ExitOnError)
	pattern := flags.String("run", "", "only the cases whose name, or under -bits whose description, matches this `regexp`")
	widths := flags.String("widths", "64,2000,2048", "the widths of the timed pictures")
	flags.IntVar(&s.rounds, "rounds", 8, "the turns that each program has at a case")
	flags.DurationVar(&s.turn, "time", 6*time.Millisecond, "the least length of a turn")
	flags.IntVar(&s.workers, "workers", 1, "the goroutines of a timed call")
	flags.Float64Var(&s.threshold, "threshold", 1.05, "the `ratio` above which a case is measured again")
	flags.BoolVar(&s.aliasing, "aliasing", false, "compare widths that are powers of two with others, in the last version")
	flags.BoolVar(&s.bits, "bits", false, "compare the results of random cases, and time nothing")
	flags.IntVar(&s.count, "count", 4000, "the number of random cases")
	flags.IntVar(&s.seed, "seed", 0, "the seed of the first random case")
	if err := flags.Parse(args); err != nil {
		return s, nil, err
	}
	versions = flags.Args()
	switch {
	case s.rounds < 2 || s.workers < 1 || s.seed < 0:
		return s, nil, errors.New("-rounds must be at least 2, -workers 1 and -seed 0")
	case !regexp.MustCompile(`^[1-9]\d*(,[1-9]\d*)*$`).MatchString(*widths):
		return s, nil, errors.New("-widths must be positive numbers with commas between them")
	case s.aliasing && len(versions) > 0:
		versions = versions[len(versions)-1:]
	case len(versions) != 2:
		return s, nil, errors.New("usage: compare [flags] OLD NEW, each a commit or a directory; -h lists the flags")
	}
	s.widths = strings.Split(*widths, ",")
	s.run, err = regexp.Compile(*pattern)
	return s, versions, err
}

var errNoCase = errors.New("no case matches")
