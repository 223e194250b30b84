package simd

// Format is a way to store a sample.
type Format uint8

// The formats. All but BigEndian16, which is package image's, are in native byte order.
const (
	Uint8 Format = iota
	Uint16
	BigEndian16
	Int16
	Float32
	// Float64 is storage only, which no primitive converts.
	Float64
)

// Size is the number of bytes of a sample.
func (f Format) Size() int { return [...]int{1, 2, 2, 2, 4, 8}[f] }

// Largest is the value of white: the type's maximum, or 1 for floats.
func (f Format) Largest() float32 { return [...]float32{255, 65535, 65535, 32767, 1, 1}[f] }

// Samples is rows of stored samples.
type Samples struct {
	Bytes  []byte
	Stride int // in bytes
	Format Format
}

func (s Samples) row(y, n int) []byte { return s.Bytes[y*s.Stride:][:n*s.Format.Size()] }

// check panics unless both sides hold n samples of each row.
func (s *Samples) check(rows [][]float32, column, n int, hasAlpha bool) {
	require(n >= 0 && column >= 0 && s.Stride >= 0, "negative extent")
	require(!hasAlpha || n%4 == 0 && (s.Format == Uint8 || s.Format == BigEndian16), "not pixels of an image")
	requireRows(rows, column+n)
	require(len(rows) == 0 || (len(rows)-1)*s.Stride+n*s.Format.Size() <= len(s.Bytes), "samples too short")
}

// ahead is the distance to prefetch at: the next call most likely wants the next rows.
func (s *Samples) ahead(rows [][]float32) int { return max(len(rows), Band) * s.Stride }
