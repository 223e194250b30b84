//go:build !unix

package atomicfile

import "os"

// Only Unix gives descriptors paths.

func descriptorAt(string) (number int, ok bool) { return 0, false }

func openDescriptor(string) (*os.File, error) { return nil, nil }
