package similarity

import (
	"fmt"
	"math"
	"slices"

	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/sweep"
)

// MostOffsets is the size of the largest window whose direct sum ends within minutes on a photograph.
const MostOffsets = 1 << 18

// CheckWindow refuses a window that has more than so many offsets. what names its parameter.
func CheckWindow(what string, w geom.Window, most int) error {
	size := w.Size()
	if offsets := size.Product(); offsets > float64(most) {
		return fmt.Errorf("%s makes a window of %.0f pixels, which would take too long: the limit is %d", what, offsets, most)
	}
	return nil
}

// run is offsets that follow each other along a row.
type run struct {
	plane int // among those of the block
	dy    int
	dxs   geom.Span
	// logs are the binary logarithms of the spatial weights.
	logs []float32
	// paired says that the run stands for the opposite offsets too.
	paired bool
}

// runsOf cuts the weights that are not zero, but for the centre's, into runs of up to longest.
func runsOf(w sweep.Weights, reach *geom.Window, longest int) (runs []run) {
	size, largest := w.Size(), slices.Max(w.Values)
	var at geom.Point
	for _, value := range w.Values {
		offset := at.Minus(w.Before)
		at.Next(size)
		dy, dx := offset[geom.Y], offset[geom.X]
		offset[geom.Y], offset[geom.X] = 0, 0
		paired := offset == geom.Point{} && value == inOwnPlane(&w, -dy, -dx)
		if value == 0 || paired && (dy < 0 || dy == 0 && dx <= 0) {
			continue
		}
		plane, last := planeIndex(reach, offset), len(runs)-1
		if last < 0 || !runs[last].continuesAt(plane, dy, dx, paired) {
			runs = append(runs, run{plane: plane, dy: dy, dxs: geom.Span{Lo: dx, Hi: dx}, paired: paired})
			last++
		}
		runs[last].dxs.Hi++
		runs[last].logs = append(runs[last].logs, float32(math.Log2(value/largest)))
	}
	return cutEvenly(runs, longest)
}

func (r *run) continuesAt(plane, dy, dx int, paired bool) bool {
	return r.plane == plane && r.dy == dy && r.dxs.Hi == dx && r.paired == paired
}

// inOwnPlane is the weight at an offset, which may lie beyond the window.
func inOwnPlane(w *sweep.Weights, dy, dx int) float64 {
	at, index := w.Before, 0
	at[geom.Y] += dy
	at[geom.X] += dx
	for axis, length := range w.Size() {
		if at[axis] < 0 || at[axis] >= length {
			return 0
		}
		index = index*length + at[axis]
	}
	return w.Values[index]
}

func cutEvenly(runs []run, longest int) (pieces []run) {
	for _, whole := range runs {
		length := whole.dxs.Len()
		for dxs := range geom.Pieces(whole.dxs, geom.DivideUp(length, geom.DivideUp(length, longest))) {
			piece := whole
			piece.dxs, piece.logs = dxs, whole.logs[dxs.Lo-whole.dxs.Lo:][:dxs.Len()]
			pieces = append(pieces, piece)
		}
	}
	return pieces
}

// planeIndex is the place of a plane among a window's PlaneOffsets.
func planeIndex(w *geom.Window, plane geom.Point) (index int) {
	for axis := range geom.Y {
		index = index*(w.Before[axis]+1+w.After[axis]) + w.Before[axis] + plane[axis]
	}
	return index
}
