package sweep

import (
	"sync"

	"github.com/imfilter/imfilter/internal/simd"
)

// Formats are those that a pass reads and writes.
type Formats struct{ In, Out simd.Format }

// Watched is spec's filter, and the set of the Formats of those of its passes that have run.
func Watched(spec Spec) (*Filter, map[Formats]bool) {
	var lock sync.Mutex
	ran, plan := map[Formats]bool{}, spec.Plan
	spec.Plan = func(in Signal) Signal {
		out := plan(in)
		eachPass(out.node, map[*node]bool{}, func(pass *placedPass) {
			run := pass.Run
			pass.Run = func(t *Tile) {
				lock.Lock()
				ran[Formats{pass.In, pass.Out}] = true
				lock.Unlock()
				run(t)
			}
		})
		return out
	}
	return New(spec), ran
}

func eachPass(n *node, visited map[*node]bool, visit func(*placedPass)) {
	if visited[n] {
		return
	}
	visited[n] = true
	if n.pass != nil {
		visit(n.pass)
	}
	if n.quick != nil {
		eachPass(n.quick.result.node, visited, visit)
	}
	for _, input := range n.inputs {
		eachPass(input, visited, visit)
	}
}
