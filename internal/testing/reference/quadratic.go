package reference

// Quadratic is equation 13 of Akgün and Uzun, on samples scaled by White and back.
func (a Array) Quadratic(linear, quadratic []float64, shape []int) Array {
	anchor := make([]int, len(shape))
	for axis, length := range shape {
		anchor[axis] = length / 2
	}
	return a.Windows(shape, anchor, func(window []float64) (sum float64) {
		next := 0
		for i, x := range window {
			if linear[i] != 0 {
				sum += linear[i] * x / a.White
			}
			for _, y := range window[i:] {
				if quadratic[next] != 0 {
					sum += quadratic[next] * (x / a.White) * (y / a.White)
				}
				next++
			}
		}
		return sum * a.White
	})
}
