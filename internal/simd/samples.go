package simd

// Samples is rows of stored samples.
type Samples struct {
	Bytes  []byte
	Stride int // in bytes
	Format Format
}

func (s Samples) row(y, n int) []byte { return s.Bytes[y*s.Stride:][:n*s.Format.Size()] }

// checkSamples panics unless both sides hold n samples of each row.
func checkSamples[T Float](s *Samples, rows [][]T, column, n int, hasAlpha bool) {
	require(n >= 0 && column >= 0 && s.Stride >= 0, "negative extent")
	require(!hasAlpha || n%4 == 0 && (s.Format == Uint8 || s.Format == BigEndian16), "not pixels of an image")
	requireRows(rows, column+n)
	require(len(rows) == 0 || (len(rows)-1)*s.Stride+n*s.Format.Size() <= len(s.Bytes), "samples too short")
}

// ahead is the distance to prefetch at after so many rows: the next call most likely wants the next ones.
func (s *Samples) ahead(rows int) int { return max(rows, Band) * s.Stride }
