package simd

// Monitor asks Stencil.Apply and Symmetric.Down for two cheap extras while they compute: to
// record whether a result is not finite, and to prefetch the next band's source.
// Assembly relies on its layout.
type Monitor struct {
	totals [Cell]float32 // of the results in each lane
	next   *byte
	stride int
}

// Reset forgets the results so far. next, if it has bytes, is a Band of rows of Float32 to
// fetch, as long as the results' rows.
func (l *Monitor) Reset(next []byte, stride int) {
	l.totals, l.next, l.stride = [Cell]float32{}, nil, stride
	if len(next) > 0 {
		l.next = &next[0]
	}
}

// Alarmed is true if a result was not finite. Huge results and a row's padding can alarm it too.
func (l *Monitor) Alarmed() bool {
	var a, b, c, d float32
	for i := 0; i < Cell; i += 4 {
		a, b, c, d = a+l.totals[i], b+l.totals[i+1], c+l.totals[i+2], d+l.totals[i+3]
	}
	total := a + b + (c + d)
	return total-total != 0
}

// address is nil for a nil Monitor, as assembly wants it.
func (l *Monitor) address() *float32 {
	if l == nil {
		return nil
	}
	return &l.totals[0]
}

// see adds the results to the totals, as assembly does.
func (l *Monitor) see(rows [][]float32, n int) {
	if l == nil {
		return
	}
	a, b, c, d := rows[0][:n], rows[1][:n], rows[2][:n], rows[3][:n]
	total := l.totals[0]
	for i := range a {
		total += a[i] + b[i] + (c[i] + d[i])
	}
	l.totals[0] = total
}
