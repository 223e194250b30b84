package kernel

import (
	"fmt"
	"io"
	"slices"

	"github.com/imfilter/imfilter/kernel/internal/matrix"
)

// Read reads a kernel of two axes from text: a matrix as NumPy, MATLAB or a spreadsheet
// saves it, or as a person types it. It is not normalized.
//
// Each line is a row. Weights are separated by spaces, tabs, commas or semicolons, and may be
// fractions such as 1/9. They may have decimal commas where something else separates them.
// A matrix in brackets, [[1, 2], [3, 4]] or [1 2; 3 4], is read too. Blank lines, titles above
// the matrix and comments after #, % or // are passed over. The text may be UTF-8 or UTF-16,
// up to 64 MB. The header and the row names that R and pandas write are left out, and so are
// empty cells after the last weight of a row, and columns at the left that are empty throughout.
//
// A ragged or ambiguous matrix is an error that gives the line.
func Read(r io.Reader) (*Kernel, error) {
	rows, err := matrix.Read(r)
	if err != nil {
		return nil, fmt.Errorf("kernel: %w", err)
	}
	return New(slices.Concat(rows...), len(rows), len(rows[0]))
}
