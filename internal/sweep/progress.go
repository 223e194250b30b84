package sweep

import "sync"

// progress tells the caller how much of a call is done.
type progress struct {
	report func(done, total int)
	lock   sync.Mutex
	share  float64
	done   int
}

const progressUnits = 1 << 24

// add counts a share of the whole as done. Only finish reports the end.
func (p *progress) add(share float64) {
	if p.report == nil {
		return
	}
	p.lock.Lock()
	defer p.lock.Unlock()
	p.share += share
	done := int(min(p.share*progressUnits, progressUnits-1))
	if done > p.done {
		p.done = done
		p.report(done, progressUnits)
	}
}

func (p *progress) finish() {
	if p.report != nil {
		p.report(progressUnits, progressUnits)
	}
}
