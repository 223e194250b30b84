"""Writes the arrays in v2/ when run with zarr 2, and those in v3/ with zarr 3.

Every array holds samples(), which fixtures_test.go computes too. Those whose names begin with
"refused" have no chunks.
"""

import shutil
from pathlib import Path

import numcodecs
import numpy as np
import numpy.typing as npt
import zarr

SHAPE, CHUNKS = (5, 20, 23), (4, 20, 16)
# Large enough for several of blosc's blocks, the last of them short.
LARGE = (3, 150, 170)
ATTRIBUTES = {"unit": "µm", "scale": [2, 0.5, 0.5], "missing": float("nan"), "note": 'a "NaN"'}
VERSION = int(zarr.__version__[0])
FOLDER = Path(__file__).parent / f"v{VERSION}"


def samples(shape: tuple[int, ...], dtype: npt.DTypeLike) -> npt.NDArray[np.generic]:
    n = np.arange(np.prod(shape)).reshape(shape)
    values = (n % 199) ** 2 * 7 % 3001 + n // 20000
    kind = np.dtype(dtype).kind
    if kind == "f":
        return (values / 8).astype(dtype)
    return (values - 1500 if kind == "i" else values).astype(dtype)


def write(
    name: str, dtype: str = "uint16", shape: tuple[int, ...] = SHAPE, chunks: tuple[int, ...] = CHUNKS, **options: object
) -> None:
    create = zarr.create if VERSION == 2 else zarr.create_array
    array = create(store=str(FOLDER / name), shape=shape, chunks=chunks, dtype=dtype, **options)
    if name.startswith("refused"):
        return
    # A sparse array has only its first chunk.
    part = tuple(slice(n) for n in chunks) if name == "sparse" else ...
    array[part] = samples(shape, dtype)[part]
    if name == "default":
        array.attrs.update(ATTRIBUTES)


def version2() -> None:
    blosc = numcodecs.Blosc
    write("big-endian", ">u2")
    write("raw", "uint8", compressor=None)
    write("nested", dimension_separator="/")
    write("zlib", compressor=numcodecs.Zlib())
    write("gzip", compressor=numcodecs.GZip())
    write("zstd", compressor=numcodecs.Zstd())
    write("blosc-tiny", shape=(3, 5), chunks=(3, 4))
    write("blosc-blocks", shape=LARGE, chunks=LARGE, compressor=blosc(blocksize=4096))
    write("blosc-bits", shape=LARGE, chunks=LARGE, compressor=blosc("zstd", shuffle=blosc.BITSHUFFLE, blocksize=32768))
    write("blosc-bits-uint8", "uint8", compressor=blosc("lz4", shuffle=blosc.AUTOSHUFFLE))
    write("blosc-zlib", "float32", compressor=blosc("zlib"))
    write("blosc-unshuffled", compressor=blosc("lz4hc", shuffle=blosc.NOSHUFFLE))
    write("refused-type", "complex64")
    write("refused-codec", compressor=numcodecs.BZ2())
    write("refused-blosc", compressor=blosc("blosclz"))
    write("refused-filter", filters=[numcodecs.Delta("uint16")])
    write("refused-order", order="F")
    zarr.open_group(str(FOLDER / "refused-group"))


def version3() -> None:
    codecs = zarr.codecs
    write("big-endian", serializer=codecs.BytesCodec(endian="big"))
    write("raw", "uint8", compressors=None)
    write("dotted", chunk_key_encoding={"name": "v2", "separator": "."}, dimension_names=["z", "y", "x"])
    write("gzip", compressors=codecs.GzipCodec())
    write("blosc", compressors=codecs.BloscCodec())
    write("blosc-other-size", compressors=codecs.BloscCodec(typesize=3, shuffle="shuffle"))
    write("as-version-2", zarr_format=2)
    write("refused-type", "int32")
    write("refused-shards", shards=(8, 40, 32))
    write("refused-transpose", filters=codecs.TransposeCodec(order=(2, 1, 0)))
    write("refused-chain", compressors=[codecs.ZstdCodec(), codecs.Crc32cCodec()])
    zarr.open_group(str(FOLDER / "refused-group"))


shutil.rmtree(FOLDER, ignore_errors=True)
write("default")
for type_name in ("uint8", "int16", "float32", "float64"):
    write(type_name, type_name)
write("sparse", "float32", fill_value=float("nan"))
write("line", shape=(700,), chunks=(400,))
if VERSION == 2:
    version2()
else:
    version3()
