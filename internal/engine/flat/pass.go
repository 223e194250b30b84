package flat

import (
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// extremePass is the maximum or the minimum under a shape. It works on the bytes of the samples,
// in the narrowest format that holds them.
func extremePass(s shape, r simd.Reduction, src sweep.Source, keepsAlpha bool) sweep.Pass {
	format := src.Exact()
	combiner := simd.Extreme(r, format)
	var pass sweep.Pass
	var run func(*job[byte], *extremeOutput)
	if s.program != nil {
		pass, run = s.program.pass(src, format), s.program.run
	} else {
		r := newRectangle(s.lines[geom.Y], s.lines[geom.X], src, false, format)
		pass, run = r.pass(format), r.runExtreme
		pass.Reach[geom.Y], pass.Reach[geom.X] = r.down.Reach(), r.across.Reach()
	}
	pass.In, pass.Out, pass.Unstacked = format, format, true
	keepsAlpha = keepsAlpha && src.Model.HasAlpha()
	pass.Run = func(t *sweep.Tile) {
		j := newJob[byte](t, format, combiner)
		run(j, &extremeOutput{Writer: sweep.Write[byte](t), job: j, keepsAlpha: keepsAlpha})
	}
	return pass
}

// extremeOutput is a writer that can give pixels the source's alpha back.
type extremeOutput struct {
	sweep.Writer[byte]
	job                *job[byte]
	keepsAlpha, limits bool
	source             sweep.Cursor[byte]
}

func (o *extremeOutput) reserve(height int) {
	a := access(o.job.tile.Xs, height)
	o.Reserve(a)
	if o.keepsAlpha {
		o.source = o.job.in.Cursor(a)
	}
	o.limits = (o.keepsAlpha || o.job.format == simd.Uint8) && o.DelegateLimit()
}

// store runs the last step, whose Dst is the writer's Rows from y on.
func (o *extremeOutput) store(last simd.Combination[byte], y int) {
	rows := last.Dst
	last.Limits = o.limits && !o.keepsAlpha
	last.Run(o.job.combiner, o.job.span(o.job.tile.Xs.Len()))
	if o.keepsAlpha {
		n, size := o.job.tile.Xs.Len()*o.job.pixel, o.job.format.Size()
		for i, alphas := range o.source.Rows(y, len(rows)) {
			if o.limits {
				simd.TakeAlpha(rows[i], alphas, n, size)
			} else {
				simd.CopyAlphaBytes(rows[i], alphas, n, size)
			}
		}
	}
	o.Commit(rows, y)
}
