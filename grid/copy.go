package grid

import (
	"fmt"

	"github.com/imfilter/imfilter/internal/raster"
)

// Copy writes src's samples to dst, which may be any part of src's bounds and may share
// memory with it. It converts as a blur of σ = 0 does, and between equal types copies bit
// for bit. After an error dst is untouched.
func Copy(dst, src Grid) error {
	to, from := (*raster.View)(&dst), (*raster.View)(&src)
	if err := raster.CheckPair(to, from); err != nil {
		return fmt.Errorf("grid: %w", err)
	}
	if err := raster.CheckWithin(to, from); err != nil {
		return fmt.Errorf("grid: %w", err)
	}
	if !to.Empty() {
		raster.Copy(to, from)
	}
	return nil
}
