package main

// loops is a 3×3 quadratic filter in plain Go, in the slower ways of the paper. Like its
// kernels, they leave the outermost pixels out.
type loops struct {
	linear, quadratic       []float32
	dst, src                []float32
	width, height, channels int
}

func (l *loops) eachSample(filter func(centre int, offsets *[9]int) float32) {
	var offsets [9]int
	stride := l.width * l.channels
	for i := range offsets {
		offsets[i] = (i/3-1)*stride + (i%3-1)*l.channels
	}
	for y := 1; y < l.height-1; y++ {
		for i := y*stride + l.channels; i < (y+1)*stride-l.channels; i++ {
			l.dst[i] = filter(i, &offsets)
		}
	}
}

// sequential is equation 13, with every operand read from the image.
func (l *loops) sequential() {
	l.eachSample(func(centre int, offsets *[9]int) (sum float32) {
		next := 0
		for i, a := range offsets {
			sum += l.linear[i] * l.src[centre+a]
			for _, b := range offsets[i:] {
				sum += l.quadratic[next] * l.src[centre+a] * l.src[centre+b]
				next++
			}
		}
		return sum
	})
}

func (l *loops) window(centre int, offsets *[9]int) (x [9]float32) {
	for i, offset := range offsets {
		x[i] = l.src[centre+offset]
	}
	return x
}

// perPixel is method 1: each output copies its window first.
func (l *loops) perPixel() {
	l.eachSample(func(centre int, offsets *[9]int) (sum float32) {
		x, next := l.window(centre, offsets), 0
		for i, a := range x {
			sum += l.linear[i] * a
			for _, b := range x[i:] {
				sum += l.quadratic[next] * a * b
				next++
			}
		}
		return sum
	})
}

// weightsHeld is method 2: the weights are copied close as well, in the shape of the loops.
func (l *loops) weightsHeld() {
	linear, next := [9]float32(l.linear), 0
	var quadratic [9][9]float32
	for i := range quadratic {
		next += copy(quadratic[i][i:], l.quadratic[next:])
	}
	l.eachSample(func(centre int, offsets *[9]int) (sum float32) {
		x := l.window(centre, offsets)
		for i, a := range x {
			sum += linear[i] * a
			for j := i; j < len(x); j++ {
				sum += quadratic[i][j] * a * x[j]
			}
		}
		return sum
	})
}
