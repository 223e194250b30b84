package kernel

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/imfilter/imfilter/internal/raster"
)

// maxRadius is that of the largest square kernel.
const maxRadius = 2047

// Box is the mean over the shape. Box(3) is one row of three: [Square] has both axes.
func Box(shape ...int) (*Kernel, error) {
	return normalized(FromFunc(func([]int) float64 { return 1 }, shape...))
}

// Square is Box(side, side): the mean over a square, and the usual support of a median or a dilation.
func Square(side int) (*Kernel, error) {
	if side < 1 {
		return nil, fmt.Errorf("kernel: side is %d, want at least 1", side)
	}
	return Box(side, side)
}

// Disk is the mean over the pixels within radius of the anchor: the blur of a lens.
func Disk(radius float64) (*Kernel, error) { return Ring(0, radius) }

// Ring is the mean over the pixels whose distance from the anchor is from inner to radius.
func Ring(inner, radius float64) (*Kernel, error) {
	if err := cmp.Or(within("radius", radius, 0, maxRadius), within("inner", inner, 0, radius)); err != nil {
		return nil, err
	}
	size, count := 2*int(radius)+1, 0
	k, err := Radial(func(distance float64) float64 {
		if distance < inner || distance > radius {
			return 0
		}
		count++
		return 1
	}, size, size)
	if count == 0 {
		return nil, fmt.Errorf("kernel: no pixel lies between inner %v and radius %v", inner, radius)
	}
	return normalized(k, err)
}

// Ball is the mean over an ellipsoid around the anchor. One radius is that of all three axes of a
// volume. Several are one for each axis, in array order: Ball(1, 3, 3) suits slices that lie
// three pixels apart. A radius below 1 keeps the kernel one weight thick on its axis.
func Ball(radius ...float64) (*Kernel, error) {
	if len(radius) == 1 {
		radius = slices.Repeat(radius, 3)
	}
	if len(radius) < 1 || len(radius) > raster.MaxAxes {
		return nil, fmt.Errorf("kernel: there are %d radii, want 1 to %d", len(radius), raster.MaxAxes)
	}
	shape := make([]int, len(radius))
	for axis, r := range radius {
		if err := within("radius", r, 0, maxRadius); err != nil {
			return nil, err
		}
		shape[axis] = 2*int(r) + 1
	}
	// Rounding must not drop a point on the surface, such as (5, 12) at 13.
	const surface = 1 + 1e-14
	return normalized(FromFunc(func(offset []int) float64 {
		sum := 0.0
		for axis, step := range offset {
			if step != 0 {
				share := float64(step) / radius[axis]
				sum += share * share
			}
		}
		if sum > surface {
			return 0
		}
		return 1
	}, shape...))
}

// Motion is the mean along a line of the given length in pixels, centred on the anchor,
// with smooth edges: the blur of a moving camera.
func Motion(length, angle float64) (*Kernel, error) {
	if err := cmp.Or(within("length", length, 1, 2*maxRadius), finite("angle", angle)); err != nil {
		return nil, err
	}
	half := (length - 1) / 2
	return normalized(turned(func(along, across float64) float64 {
		if w := 1 - math.Hypot(max(math.Abs(along)-half, 0), across); w > 1e-9 {
			return w
		}
		return 0
	}, angle, 2*int(math.Ceil(half))+1))
}

func threes(dims int) ([]int, error) {
	if dims < 1 || dims > raster.MaxAxes {
		return nil, fmt.Errorf("kernel: dims is %d, want 1 to %d", dims, raster.MaxAxes)
	}
	return slices.Repeat([]int{3}, dims), nil
}

// Sobel is [−1 0 1] on one of dims axes, and [1 2 1] on the others. On an image, Sobel(1, 2)
// is the derivative in x and Sobel(0, 2) that in y.
func Sobel(axis, dims int) (*Kernel, error) {
	shape, err := threes(dims)
	if err = cmp.Or(err, within("axis", float64(axis), 0, float64(dims-1))); err != nil {
		return nil, err
	}
	return FromFunc(func(offset []int) float64 {
		w := offset[axis]
		for _, step := range offset {
			w *= 2 - step*step
		}
		return float64(w)
	}, shape...)
}

// Laplacian is the sum of [1 −2 1] on each of dims axes.
func Laplacian(dims int) (*Kernel, error) { return star(dims, float64(-2*dims), 1) }

// Sharpen is the 3×3 kernel that subtracts amount times the Laplacian from an image.
func Sharpen(amount float64) (*Kernel, error) {
	if err := within("amount", amount, 0, 1e6); err != nil {
		return nil, err
	}
	return star(2, 1+4*amount, -amount)
}

// star has weights at the anchor and at its nearest neighbours.
func star(dims int, centre, neighbour float64) (*Kernel, error) {
	shape, err := threes(dims)
	if err != nil {
		return nil, err
	}
	return Radial(func(distance float64) float64 {
		switch distance {
		case 0:
			return centre
		case 1:
			return neighbour
		}
		return 0
	}, shape...)
}
