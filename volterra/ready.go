package volterra

import (
	"fmt"
	"math"
)

// Neighbours are the pairs of samples that Teager's operator multiplies.
type Neighbours int

// The operators, with C the centre and its neighbours named as on a compass.
const (
	Row      Neighbours = iota // C² − W·E, on the last axis
	Axial                      // 2C² − W·E − N·S
	Diagonal                   // 2C² − NW·SE − NE·SW
)

// opposite is weight times C² less the product of the two samples at ±offset.
func opposite(weight float64, offset ...int) []Term {
	centre, back := make([]int, len(offset)), make([]int, len(offset))
	for axis, step := range offset {
		back[axis] = -step
	}
	return []Term{{weight, centre, centre}, {-weight, back, offset}}
}

func axial(weight float64) []Term { return append(opposite(weight, 0, 1), opposite(weight, 1, 0)...) }

// Teager is Teager's energy operator. Along a row of A·sin(Bn + φ) it gives (A·sin B)².
// On an image it is about the Laplacian times the brightness, with the sign reversed.
func Teager(n Neighbours) (*Filter, error) {
	switch n {
	case Row:
		return FromTerms(opposite(1, 1), 3)
	case Axial:
		return FromTerms(axial(1), 3, 3)
	case Diagonal:
		return FromTerms(append(opposite(1, 1, 1), opposite(1, 1, -1)...), 3, 3)
	}
	return nil, fmt.Errorf("volterra: neighbours is %d, want Row, Axial or Diagonal", int(n))
}

// Sharpen is the quadratic unsharp mask: the image plus amount times its axial Teager energy.
// It sharpens bright areas more than dark ones, where the eye would see the noise. An amount
// of 0.5 to 2 suits a photograph.
func Sharpen(amount float64) (*Filter, error) {
	if !(amount >= 0 && amount <= math.MaxFloat32/2) {
		return nil, fmt.Errorf("volterra: amount is %v, want a finite number from 0 on", amount)
	}
	return FromTerms(append(axial(amount), Term{Weight: 1, A: []int{0, 0}}), 3, 3)
}

// Edges is the squared length of Sobel's gradient, scaled so that a step from black to
// white gives white.
func Edges() (*Filter, error) {
	x, y := []float64{-1, 0, 1, -2, 0, 2, -1, 0, 1}, []float64{-1, -2, -1, 0, 0, 0, 1, 2, 1}
	matrix := make([]float64, 9*9)
	for i := range matrix {
		matrix[i] = (x[i/9]*x[i%9] + y[i/9]*y[i%9]) / 16
	}
	return FromMatrix(make([]float64, 9), matrix, 3, 3)
}
