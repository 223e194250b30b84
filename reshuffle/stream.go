package reshuffle

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/sweep"
	"github.com/imfilter/imfilter/kernel"
)

// Stream correlates an image whose rows arrive one at a time, by single input access. Its
// memory follows the kernel's height, however many rows there are. It is for one goroutine.
type Stream struct {
	scatter         *scatter
	emit            func(row []float32) error
	width, channels int
	border          grid.Border
	fill            float32
	table           [][]float32
	recent          [][]float32 // the last rows, which a border may repeat
	pushed          int
	next            int // the row to scatter, which is negative above the image
	err             error
}

// maxStreamSamples keeps a mistaken width from ending the process.
const maxStreamSamples = min(1<<31, math.MaxInt/8)

// NewStream starts an image of width pixels with the given number of channels, for a kernel
// of one or two axes. Each finished row goes to emit, in order, and is valid until emit
// returns. Of opts, Border and Fill count. Wrap is refused, since it needs the last row first,
// and so is Ignore.
func NewStream(k *kernel.Kernel, width, channels int, opts *grid.Options, emit func(row []float32) error) (*Stream, error) {
	if opts == nil {
		opts = &grid.Options{}
	}
	w, err := sweep.Summands(k)
	if err = cmp.Or(err, sweep.CheckOptions(opts)); err != nil {
		return nil, fmt.Errorf("reshuffle: %w", err)
	}
	size := w.Size()
	samples := (float64(width) + float64(size[geom.X])) * float64(channels)
	switch {
	case w.Axes > 2:
		return nil, fmt.Errorf("reshuffle: the kernel has %d axes, but a stream has 2", w.Axes)
	case width < 1 || channels < 1 || samples*float64(size[geom.Y]+productsAtOnce) > maxStreamSamples:
		return nil, fmt.Errorf("reshuffle: width is %d and channels is %d, want at least 1 each and rows that fit in memory", width, channels)
	case opts.Border == grid.Wrap:
		return nil, errors.New("reshuffle: Options.Border is Wrap, which a stream cannot do")
	case opts.Border == grid.Ignore:
		return nil, errors.New("reshuffle: Options.Border is Ignore, but a stream sums its rows as they come and does not weigh what fell inside")
	case emit == nil:
		return nil, errors.New("reshuffle: emit is nil")
	}
	rows := func(count, n int) [][]float32 {
		table := make([][]float32, count)
		for i := range table {
			table[i] = make([]float32, n)
		}
		return table
	}
	s := &Stream{
		scatter: newScatter(w), emit: emit, width: width, channels: channels,
		border: opts.Border, fill: float32(opts.Fill), next: -w.Before[geom.Y],
	}
	s.table, s.recent = rows(s.scatter.rows, sweep.Stride[float32](int(samples))), rows(w.Reach()[geom.Y]+1, width*channels)
	return s, nil
}

func (s *Stream) usable() error {
	if s == nil || s.scatter == nil {
		return errors.New("reshuffle: the stream was not made by NewStream")
	}
	return s.err
}

// Push takes the next row, which it does not keep, and emits the rows that it finishes.
// An error from emit ends the stream, and is returned from then on.
func (s *Stream) Push(row []float32) error {
	if err := s.usable(); err != nil {
		return err
	}
	if len(row) != s.width*s.channels {
		return fmt.Errorf("reshuffle: the row has %d samples, want %d", len(row), s.width*s.channels)
	}
	copy(s.recent[s.pushed%len(s.recent)], row)
	s.pushed++
	// The top border may mirror rows that are yet to come.
	if top, _ := (geom.Axis{Length: math.MaxInt32, Border: s.border}).Index(min(s.next, 0)); top < s.pushed {
		s.advance(s.pushed)
	}
	return s.err
}

// Close ends the image, and emits its last rows.
func (s *Stream) Close() error {
	if err := s.usable(); err != nil {
		return err
	}
	if s.pushed > 0 {
		s.advance(s.pushed + s.scatter.window.After[geom.Y])
	}
	err := s.err
	s.err = cmp.Or(err, errors.New("reshuffle: the stream is closed"))
	return err
}

func (s *Stream) advance(end int) {
	window, n := s.scatter.window, s.width*s.channels
	down, across := geom.Axis{Length: s.pushed, Border: s.border}, geom.Axis{Length: s.width, Border: s.border}
	for ; s.next < end && s.err == nil; s.next++ {
		pixels, row := geom.Span{Hi: s.width}, s.table[0][window.Before[geom.X]*s.channels:][:n]
		if y, ok := down.Index(s.next); ok {
			copy(row, s.recent[y%len(s.recent)])
		} else {
			for i := range row {
				row[i] = s.fill
			}
		}
		sweep.Extend(across, s.table[:1], pixels.Grow(window.Before[geom.X], window.After[geom.X]), pixels, s.channels, []float32{s.fill})
		if finished := s.scatter.push(nil, s.table, n, s.channels); s.next >= window.After[geom.Y] {
			s.err = s.emit(finished[:n:n])
		}
	}
}
