"""Takes pairs of arrays, IN OUT, and checks that OUT is IN rolled by one sample on the last axis."""

import sys

import numpy as np
import zarr

for source_path, result_path in zip(sys.argv[1::2], sys.argv[2::2]):
    source, result = zarr.open(source_path, mode="r"), zarr.open(result_path, mode="r")
    assert (result.shape, result.chunks, result.dtype) == (source.shape, source.chunks, source.dtype), result_path
    assert repr(dict(result.attrs)) == repr(dict(source.attrs)), result_path
    np.testing.assert_array_equal(result[...], np.roll(source[...], 1, axis=-1), result_path)
print(len(sys.argv) // 2, "arrays agree")
