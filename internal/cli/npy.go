package cli

import (
	"bufio"
	"io"
	"slices"

	"github.com/imfilter/imfilter/arrayio"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/kernel"
)

// IsNPY says whether what comes next is a .npy file, and consumes none of it.
func IsNPY(r *bufio.Reader) bool {
	const signature = "\x93NUMPY"
	head, _ := r.Peek(len(signature)) // whoever reads on meets the error again
	return string(head) == signature
}

// Numbers is a copy of an array's samples, whatever their type.
func Numbers(a *arrayio.Array) []float64 {
	// All but one of these add nothing.
	numbers := appendSamples[uint8](nil, a)
	numbers = appendSamples[uint16](numbers, a)
	numbers = appendSamples[int16](numbers, a)
	numbers = appendSamples[float32](numbers, a)
	return appendSamples[float64](numbers, a)
}

func appendSamples[T grid.Number](numbers []float64, a *arrayio.Array) []float64 {
	samples := arrayio.Samples[T](a)
	numbers = slices.Grow(numbers, len(samples))
	for _, sample := range samples {
		numbers = append(numbers, float64(sample))
	}
	return numbers
}

// readKernel takes text or a .npy, all of whose axes are directions.
func readKernel(r io.Reader) (*kernel.Kernel, error) {
	buffered := bufio.NewReader(r)
	if !IsNPY(buffered) {
		return kernel.Read(buffered)
	}
	const maxWeights = 1 << 24 // as kernel.New has it
	a, err := arrayio.Decode(buffered, &arrayio.Options{MaxSamples: maxWeights})
	if err != nil {
		return nil, err
	}
	return kernel.New(Numbers(a), a.Shape()...)
}
