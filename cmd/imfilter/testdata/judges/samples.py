"""Draws TIFFs of each kind, which GDAL and tifffile write."""

import math
from pathlib import Path
from random import Random
from typing import Any

import numpy as np
import rasterio
import tifffile
from rasterio.control import GroundControlPoint

TYPES = ["uint8", "uint16", "int16", "uint32", "int32", "float32", "float64"]
OME_TYPES = [*TYPES, "int8"]


def noise(random: Random, shape: tuple[int, ...], dtype: str) -> np.ndarray:
    generator = np.random.default_rng(random.getrandbits(32))
    if np.dtype(dtype).kind == "f":
        return generator.normal(0, 1000, shape).astype(dtype)
    return generator.integers(np.iinfo(dtype).min, np.iinfo(dtype).max, shape, dtype, endpoint=True)


def page_size(random: Random) -> tuple[int, int]:
    return random.randint(5, 36), random.randint(5, 36)


def no_data_value(random: Random, dtype: str) -> float:
    if np.dtype(dtype).kind == "f":
        return random.choice([math.nan, -math.inf, -9999, 0, -0.1, 1e20, float(np.finfo(dtype).min)])
    low, high = np.iinfo(dtype).min, np.iinfo(dtype).max
    return random.choice([low, low + 1, 0, 7, high - 1, high])


def write_map(random: Random, path: Path, bands: np.ndarray, **options: Any) -> None:
    """Writes a GeoTIFF, with any place, storage and packing."""
    count, height, width = bands.shape
    options |= {"interleave": random.choice(["pixel", "band"]), "endianness": random.choice(["little", "big"])}
    options |= random.choice([{}, {"blockysize": 3}, {"tiled": True, "blockxsize": 16, "blockysize": 16}])
    options |= random.choice([{}, {}, {"bigtiff": "yes"}])
    options["compress"] = random.choice(["none", "deflate", "lzw", "packbits", "zstd"])
    if options["compress"] in ("deflate", "lzw") and "nbits" not in options and options["endianness"] == "little":
        options["predictor"] = random.choice([1, 3 if bands.dtype.kind == "f" else 2])
    options |= random.choice([
        {"transform": rasterio.Affine(30, 0, 5e5, 0, -30, 4e6)},
        {"transform": rasterio.Affine(0.1, 0.02, 12, 0.03, -0.1, 48)},
        {"gcps": [GroundControlPoint(y, x, 10 + x, 50 - y) for y, x in [(0, 0), (0, 4), (4, 0)]]},
    ])
    crs = random.choice(["EPSG:32633", "EPSG:4326", "+proj=laea +lat_0=51 +lon_0=9 +ellps=GRS80"])
    with rasterio.open(path, "w", "GTiff", width, height, count, crs, dtype=bands.dtype, **options) as file:
        if options.get("photometric") == "palette":
            file.write_colormap(1, {i: (i, 255 - i, 7 * i % 256) for i in range(256)})
        file.write(bands)
        file.scales = [random.choice([1, 0.01, -2]) for _ in bands]
        file.offsets = [random.choice([0, 273.15]) for _ in bands]
        file.units = [random.choice(["", "°C"]) for _ in bands]
        file.descriptions = [f"band <{i}> & co" for i in range(count)]
        file.update_tags(AREA_OR_POINT=random.choice(["Area", "Point"]), SENSOR="a & b", TIFFTAG_COPYRIGHT="someone")
        file.update_tags(1, STATISTICS_MEAN="1", WAVELENGTH="0.56")


def geotiff(random: Random, path: Path) -> None:
    dtype = random.choice(TYPES)
    bands = noise(random, (random.randint(1, 7), *page_size(random)), dtype)
    no_data = random.choice([None, no_data_value(random, dtype)])
    if no_data is not None:
        bands[noise(random, bands.shape, "uint8") < 40] = no_data
    write_map(random, path, bands, nodata=no_data, **random.choice([{}, {"alpha": "yes"}]))


def narrow_geotiff(random: Random, path: Path) -> None:
    bits = random.choice([1, 2, 4, 7, 10, 12, 14])
    bands = noise(random, (random.randint(1, 4), *page_size(random)), "uint8" if bits < 8 else "uint16")
    write_map(random, path, bands % 2**bits, nbits=bits, photometric="minisblack")


def classes(random: Random, path: Path) -> None:
    bands = noise(random, (1, *page_size(random)), "uint8")
    write_map(random, path, bands, photometric="palette", nodata=random.choice([None, 0, 255]))


def masked_geotiff(random: Random, path: Path) -> None:
    geotiff(random, path)
    with rasterio.Env(GDAL_TIFF_INTERNAL_MASK=True), rasterio.open(path, "r+") as file:
        file.write_mask(noise(random, file.shape, "uint8") > 99)


def geotiff_with_overviews(random: Random, path: Path) -> None:
    geotiff(random, path)
    with rasterio.open(path, "r+") as file:
        file.build_overviews([2])


def storage(random: Random) -> dict[str, Any]:
    return random.choice([{}, {"compression": "zlib"}, {"tile": (16, 16)}, {"rowsperstrip": 2}])


def ome(random: Random, path: Path) -> None:
    with tifffile.TiffWriter(path, ome=True, byteorder=random.choice("<>")) as file:
        for _ in range(random.randint(1, 3)):
            axes = "".join(random.sample("ZCT", random.randint(0, 3)))
            colour = random.choice([(), (), (3,)])
            shape = (*(random.randint(2, 3) for _ in axes), *page_size(random), *colour)
            metadata = {"axes": axes + "YX" + "S" * len(colour), "PhysicalSizeX": 0.25, "PhysicalSizeXUnit": "µm", "Name": "a & b"}
            samples = noise(random, shape, random.choice(OME_TYPES))
            file.write(samples, photometric="rgb" if colour else "minisblack", metadata=metadata, **storage(random))


def hyperstack(random: Random, path: Path) -> None:
    times, slices, channels = (random.randint(1, 3) for _ in range(3))
    samples = noise(random, (times, slices, channels, *page_size(random)), random.choice(["uint8", "uint16", "int16", "float32"]))
    metadata = {"axes": "TZCYX", "unit": "um", "spacing": 2.5, "finterval": 0.5, "min": 3, "max": 90}
    metadata["Labels"] = [f"plane {i}" for i in range(times * slices * channels)]
    metadata["Ranges"] = (3.0, 90.0) * channels
    metadata["LUTs"] = [noise(random, (3, 256), "uint8") for _ in range(channels)]
    tifffile.imwrite(path, samples, imagej=True, byteorder=random.choice("<>"), resolution=(4, 5), metadata=metadata)


def arrays(random: Random, path: Path) -> None:
    with tifffile.TiffWriter(path, byteorder=random.choice("<>")) as file:
        for _ in range(random.randint(1, 2)):
            leading = [random.randint(1, 4) for _ in range(random.randint(0, 2))]
            shape = (*leading, *page_size(random), *random.choice([(), (), (3,), (4,)]))
            file.write(noise(random, shape, random.choice([*OME_TYPES, "float16"])), **storage(random))


def pages(random: Random, path: Path) -> None:
    kinds = [("minisblack", ()), ("miniswhite", ()), ("rgb", (3,)), ("rgb", (4,)), ("separated", (4,))]
    with tifffile.TiffWriter(path) as file:
        for i in range(random.randint(1, 3)):
            photometric, colours = random.choice(kinds)
            samples = noise(random, (*page_size(random), *colours), random.choice(["uint8", "uint16"]))
            about = {"description": f"page {i}", "resolution": (100 + i, 72.5), "resolutionunit": random.randint(1, 3)}
            file.write(samples, photometric=photometric, metadata=None, **about, **storage(random))


KINDS = [geotiff, narrow_geotiff, classes, masked_geotiff, geotiff_with_overviews, ome, hyperstack, arrays, pages]
