package raster

// MaxAxes is the most axes that a view can have.
const MaxAxes = 8

// The last two axes of a Point.
const (
	Y = MaxAxes - 2
	X = MaxAxes - 1
)

// Point has a value for each axis. A view with fewer axes uses the last ones and has length
// 1 on the others, so that all code can take every view for a stack of planes.
type Point [MaxAxes]int

// Pad aligns values with the last axes, and puts rest on the others.
func Pad(values []int, rest int) (p Point) {
	for axis := range p {
		p[axis] = rest
	}
	copy(p[MaxAxes-len(values):], values)
	return p
}

// Next steps p through the box of the given size in array order, and reports whether it
// is still inside.
func (p *Point) Next(size Point) bool {
	for axis := X; axis >= 0; axis-- {
		p[axis]++
		if p[axis] < size[axis] {
			return true
		}
		p[axis] = 0
	}
	return false
}

// Plus adds q.
func (p *Point) Plus(q Point) Point {
	for axis, value := range p {
		q[axis] += value
	}
	return q
}

// Minus subtracts q.
func (p *Point) Minus(q Point) Point {
	for axis, value := range p {
		q[axis] = value - q[axis]
	}
	return q
}

// Max is the larger of p and q on each axis.
func (p *Point) Max(q Point) Point {
	for axis, value := range p {
		q[axis] = max(q[axis], value)
	}
	return q
}

// Product is the number of pixels in a box of size p. As a float, it cannot overflow.
func (p *Point) Product() float64 {
	product := 1.0
	for _, length := range p {
		product *= float64(length)
	}
	return product
}
