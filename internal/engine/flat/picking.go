package flat

import (
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// picking is the extreme of one pass, made ready for a source. It has a rectangle or a program.
type picking struct {
	rectangle *rectangle
	program   *program
	// raw says that it works on stored samples. Else format is Float32.
	raw      bool
	format   simd.Format
	combiner simd.Combiner
}

func newPicking(s shape, r simd.Reduction, src sweep.Source) *picking {
	p := &picking{program: s.program, format: simd.Float32}
	p.raw = src.Raw && src.Format != simd.Float64 && (s.program == nil || s.program.window.Planes() == 1)
	if p.raw {
		p.format = src.Format
	}
	p.combiner = simd.Extreme(r, p.format)
	if s.program == nil {
		p.rectangle = newRectangle(s.lines[sweep.Y], s.lines[sweep.X], src, false, p.format.Size())
	}
	return p
}

func (p *picking) pass(src sweep.Source, keepsAlpha bool) sweep.Pass {
	keepsAlpha = keepsAlpha && src.Model.HasAlpha()
	run := func(t *sweep.Tile) {
		if p.raw {
			pickExtremes(p.storedJob(t, keepsAlpha), p)
		} else {
			pickExtremes(p.floatJob(t, keepsAlpha), p)
		}
	}
	var pass sweep.Pass
	if p.program != nil {
		pass = p.program.pass(src, p.format.Size(), run)
	} else {
		pass = p.rectangle.pass(run)
		pass.Reach[sweep.Y], pass.Reach[sweep.X] = p.rectangle.down.Reach(), p.rectangle.across.Reach()
	}
	pass.Raw = p.raw
	return pass
}

func (p *picking) storedJob(t *sweep.Tile, keepsAlpha bool) *job[byte] {
	return newJob[byte](&stored{t, p.format}, t, t.PixelBytes(), p.combiner, keepsAlpha)
}

func (p *picking) floatJob(t *sweep.Tile, keepsAlpha bool) *job[float32] {
	return newJob[float32](floats{t}, t, t.Channels, p.combiner, keepsAlpha)
}

func pickExtremes[T simd.Element](j *job[T], p *picking) {
	if p.program != nil {
		extremeOfChords(j, p.program)
	} else {
		extremeOfRectangle(j, p.rectangle)
	}
}

// reads is the rows and the columns that a job's outputs need.
func (p *picking) reads(ys, xs sweep.Span) (rows, columns sweep.Span) {
	if p.program == nil {
		return p.rectangle.down.reads(ys), p.rectangle.across.reads(xs)
	}
	w := p.program.window
	return ys.Grow(w.Before[sweep.Y], w.After[sweep.Y]), xs.Grow(w.Before[sweep.X], w.After[sweep.X])
}
