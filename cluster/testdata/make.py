"""Writes the arrays in v2/ when run with zarr 2, and those in v3/ with zarr 3.

Every array holds samples(), which fixtures_test.go computes too. Those whose names begin with
"refused" have no chunks. Those in further/ are for the tests of internal/zarr, and hold ramp().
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
FURTHER = Path(__file__).parent / "further" / f"v{VERSION}"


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
    write("refused-type", "complex64")
    write("refused-shards", serializer=codecs.ShardingCodec(chunk_shape=(2, 10, 8)), compressors=codecs.GzipCodec())
    write("refused-transpose", filters=codecs.TransposeCodec(order=(2, 1, 0)))
    write("refused-chain", compressors=[codecs.Crc32cCodec(), codecs.ZstdCodec()])
    zarr.open_group(str(FOLDER / "refused-group"))


def ramp(dtype: npt.DTypeLike) -> npt.NDArray[np.generic]:
    """Small numbers in 6×10, of which the first two are the type's extremes."""
    kind = np.dtype(dtype).kind
    n = np.arange(60).reshape(6, 10)
    values = {"u": n, "i": n - 30, "f": (n - 30) / 8}[kind].astype(dtype)
    limits = np.finfo(dtype) if kind == "f" else np.iinfo(dtype)
    values[0, :2] = limits.min, limits.max
    return values


def write_further(name: str, dtype: str = "uint16", chunks: tuple[int, int] = (6, 8), **options: object) -> None:
    create = zarr.create if VERSION == 2 else zarr.create_array
    array = create(store=str(FURTHER / name), shape=(6, 10), chunks=chunks, dtype=dtype, **options)
    values = ramp(dtype)
    if name.endswith("sparse"):
        values[2:] = array.fill_value
    array[...] = values


def further2() -> None:
    for dtype in ("i1", ">i4", "<u4", ">i8", "<u8", ">f2"):
        write_further(np.dtype(dtype).name, dtype)


def further3() -> None:
    codecs = zarr.codecs
    for dtype in ("int8", "int32", "uint32", "int64", "uint64", "float16"):
        write_further(dtype, dtype)
    write_further("uint64-sparse", "uint64", (2, 10), fill_value=2**63 + 1)
    write_further("crc32c", compressors=[codecs.ZstdCodec(), codecs.Crc32cCodec()])
    write_further("crc32c-raw", compressors=codecs.Crc32cCodec())
    write_further("shards", chunks=(2, 3), shards=(4, 6), attributes=ATTRIBUTES)
    write_further("shards-sparse", chunks=(2, 3), shards=(4, 6), fill_value=7)
    first = codecs.ShardingCodec(
        chunk_shape=(2, 3),
        codecs=[codecs.BytesCodec(endian="big"), codecs.BloscCodec(), codecs.Crc32cCodec()],
        index_codecs=[codecs.BytesCodec(endian="big")],
        index_location="start",
    )
    write_further("shards-index-first", "int32", (6, 12), serializer=first, compressors=None)


shutil.rmtree(FURTHER, ignore_errors=True)
shutil.rmtree(FOLDER, ignore_errors=True)
write("default")
for type_name in ("uint8", "int16", "float32", "float64"):
    write(type_name, type_name)
write("sparse", "float32", fill_value=float("nan"))
write("line", shape=(700,), chunks=(400,))
if VERSION == 2:
    version2()
    further2()
else:
    version3()
    further3()
