package simd

// Sink is where a primitive that can end a pipeline leaves its results: in Rows, or, if
// Samples has bytes, as Narrow would leave them there. Packing results while they are in
// registers saves their trip through the cache. Rows must have room either way.
type Sink struct {
	Rows    [][]float32
	Samples Samples
	Step    AlphaStep
	// Monitor may be nil. Only Stencil.Apply and Symmetric.Down use it.
	Monitor *Monitor
	// Stopper may be nil. Stencil.Apply asks it between the parts of a long sum. If it stops, Samples
	// is untouched, and loses its bytes to say so.
	Stopper Stopper
}

// Stopper reports whether long work has been cancelled.
type Stopper interface{ Stopped() bool }

func stopped(s Stopper) bool { return s != nil && s.Stopped() }

// The modes of a routine's sink. The AlphaStep is added to packBytes.
const (
	writeRows = iota
	addToRows
	packBytes
	packFloat32 = packBytes + int(DivideByAlpha) + 1
	packFloat64 = packFloat32 + 1
	packUint16  = packFloat64 + 1
)

// prepare checks a sink for a Band of n samples, and picks the mode that fills it best.
func (s *Sink) prepare(n int) (mode int) {
	require(len(s.Rows) == Band && n > 0, "not a band")
	requireRows(s.Rows, RoundUp(n, Block))
	if s.Samples.Bytes == nil {
		return writeRows
	}
	checkSamples(&s.Samples, s.Rows, 0, n, s.Step != IgnoreAlpha)
	switch {
	case n < Block: // a routine's last block would step back out of the row
		return writeRows
	case s.Samples.Format == Uint8:
		return packBytes + int(s.Step)
	case s.Samples.Format == Float32:
		return packFloat32
	case s.Samples.Format == Float64:
		return packFloat64
	case s.Samples.Format == Uint16:
		return packUint16
	}
	return writeRows
}

// row is where the packed results of one row begin, if the mode packs them.
func (s *Sink) row(r, mode int) *byte {
	if mode < packBytes {
		return nil
	}
	return &s.Samples.Bytes[r*s.Samples.Stride]
}

// finish stores what was left in the rows. After a twin, the mode is writeRows.
func (s *Sink) finish(n, mode int) {
	if s.Samples.Bytes != nil && mode < packBytes {
		Narrow(s.Samples, s.Rows, n, s.Step)
	}
}

// width is the number of samples for a routine to make: exactly n in a user's memory,
// where its last block steps back to fit, and whole blocks in rows.
func width(n, mode int) int {
	if mode >= packBytes {
		return n
	}
	return RoundUp(n, Block)
}
