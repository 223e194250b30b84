package cases

import (
	"context"
	"math"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/grid"
)

const (
	usualRows   = 1024
	slowRows    = 96
	batchPixels = 1 << 17 // smaller pictures are filtered several times between readings of the clock

	// A longer call is often interrupted, so its CPU time counts. A shorter one's does not,
	// since a virtual machine's CPU clock now and then loses time.
	timeSlice = 2 * time.Millisecond
)

var (
	catalogue = sync.OnceValue(timedFilters)
	started   = time.Now()
)

func wallClock() time.Duration { return time.Since(started) }

type pair struct{ src, dst grid.Grid }

type timedCall struct {
	pair
	filter grid.Filter
	border grid.Border
	pixels int
}

// time repeats a case for the request's duration, and gives the best time in ns a pixel.
func (s *server) time(request Request) float64 {
	if request.Name != s.name {
		s.prepared = s.prepare(request.Name)
		s.name = request.Name
	}
	call := s.prepared
	opts := &grid.Options{Border: call.border, Workers: request.Workers}
	batch := max(batchPixels/call.pixels, 1)
	best := time.Duration(math.MaxInt64)
	for end := wallClock() + request.Duration; ; {
		cpuStart, start := cpuClock(), wallClock()
		for range batch {
			check(call.filter.Apply(context.Background(), call.dst, call.src, opts))
		}
		now, cpu := wallClock(), cpuClock()-cpuStart
		best = min(best, now-start)
		if request.Workers == 1 && cpu > timeSlice {
			best = min(best, cpu)
		}
		if now >= end {
			return float64(best) / float64(batch*call.pixels)
		}
	}
}

func (s *server) prepare(name string) timedCall {
	parts := strings.Split(name, "/")
	f := catalogue()[slices.IndexFunc(catalogue(), func(f timedFilter) bool { return f.name == parts[0] })]
	shape := parseSize(parts[2], f.slow)
	call := timedCall{pair: s.pair(parts[1], shape), filter: f.filter, border: f.border, pixels: product(shape)}
	if f.masked {
		call.filter = must(imfilter.Masked(f.filter, kindNamed("uint8").paint(shape, stripes).grid))
	}
	if f.inPlace {
		check(grid.Copy(call.dst, call.src))
		call.src = call.dst
	}
	return call
}

// pair keeps the latest pictures, since making one takes longer than most filters.
func (s *server) pair(typ string, shape []int) pair {
	key := typ + " " + sizeOf(shape)
	if p, ok := s.pictures[key]; ok {
		return p
	}
	if len(s.pictures) == 4 {
		clear(s.pictures)
	}
	in := kindNamed(typ)
	out := in
	if typ == "YCbCr" {
		out = kindNamed("RGBA")
	}
	p := pair{in.paint(shape, tiled(s.photo)).grid, out.allocate(out.channels, shape).grid}
	check(grid.Copy(p.dst, p.src)) // takes the page faults
	runtime.GC()
	s.pictures[key] = p
	return p
}

func kindNamed(name string) kind {
	kinds := slices.Concat(arrayKinds, imageKinds)
	return kinds[slices.IndexFunc(kinds, func(k kind) bool { return k.name == name })]
}

// stripes is a mask: a third each is zero, a ramp and one.
func stripes(x, y, _ int) float64 { return min(max(float64((x+y)%120-40)/40, 0), 1) }

func parseSize(size string, slow bool) []int {
	var shape []int
	for length := range strings.SplitSeq(size, "x") {
		shape = slices.Insert(shape, 0, must(strconv.Atoi(length)))
	}
	switch {
	case len(shape) > 1:
		return shape
	case slow:
		return []int{slowRows, shape[0]}
	default:
		return []int{usualRows, shape[0]}
	}
}

func sizeOf(shape []int) string {
	var lengths []string
	for _, length := range slices.Backward(shape) {
		lengths = append(lengths, strconv.Itoa(length))
	}
	return strings.Join(lengths, "x")
}
