package sweep

import (
	"github.com/imfilter/imfilter/internal/simd"
)

// UseBlocksOf has calls keep so few bytes between their steps, at almost any cost in time.
func UseBlocksOf(bytes float64) (restore func()) {
	usual := cacheGoal
	cacheGoal = goal{bytes, 50, true}
	return func() { cacheGoal = usual }
}

// ReadsFixedPoint reports whether the signal's last pass does.
func (in Signal) ReadsFixedPoint() bool { return in.node.inputs[0].format == simd.Fixed16 }
