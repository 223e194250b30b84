"""Writes the TIFF files of the tests with tifffile, Pillow and libtiff's tiffcp.

Run it from the root of the repository.
"""

import subprocess
import tempfile

import numpy as np
import tifffile
from PIL import Image

STORAGE = "internal/tiff/testdata/"
PICTURES = "imageio/testdata/tiff-"


def pattern(dtype: str, samples: int) -> np.ndarray:
    """21 by 19 pixels, whose little-endian bytes follow the formula in the tests."""
    size = np.dtype(dtype).itemsize
    i = np.arange(19 * 21 * samples * size)
    return (i // 5 * 37 % 251).astype("u1").view("<" + dtype).reshape(19, 21, samples)


def fax() -> np.ndarray:
    """Every code word in both colours, and then edges that wander."""
    y, x = np.mgrid[:130, :5203]
    run = np.where(y < 64, y, 64 * (y - 63) + y % 7)
    wandering = (x < 90) & ((x * x + y * y * x // 40) // 97 % 3 == 0)
    return np.where(y < 104, (x >= run) & (x < 2 * run), wandering)


def convert(pixels: np.ndarray, photometric: str, path: str, flags: str) -> None:
    with tempfile.NamedTemporaryFile(suffix=".tif") as plain:
        tifffile.imwrite(plain.name, pixels.squeeze(), photometric=photometric, metadata=None)
        subprocess.run(["tiffcp", *flags.split(), plain.name, path + ".tif"], check=True)


def storage() -> None:
    tiles = " -t -w 16 -l 16"
    for name, flags in {
        "u1-3-lzw-predictor": "-c lzw:2 -r 4",
        "u1-3-planar-tiles": "-c zip:2 -p separate" + tiles,
        "u1-3-packbits": "-c packbits -r 7",
        "u1-1-reversed": "-c lzw -f lsb2msb",
        "u1-1-plain-tiles": "-c none" + tiles,
        "u2-3-big-endian-predictor": "-B -c lzw:2",
        "u2-1-bigtiff-big-endian": "-8 -B -r 5",
        "i2-1-zstd": "-c zstd:2 -r 8",
        "u4-1-predictor": "-c zip:2",
        "i8-1-predictor": "-c zip:2",
        "f4-3-float-predictor": "-c zip:3" + tiles,
        "f8-1-float-predictor": "-c lzw:3",
    }.items():
        dtype, samples = name.split("-")[:2]
        photometric = "rgb" if samples == "3" else "minisblack"
        convert(pattern(dtype, int(samples)), photometric, STORAGE + name, flags)
    for name, flags in {
        "1d": "-c g3:1d -r 130",
        "2d": "-c g3:2d -r 130",
        "2d-fill-reversed": "-c g3:2d:fill -f lsb2msb -r 50",
        "group4": "-c g4 -r 50",
    }.items():
        convert(fax(), "miniswhite", STORAGE + "fax-" + name, flags)
    Image.fromarray(fax()).save(STORAGE + "fax-huffman.tif", compression="tiff_ccitt")


def pictures() -> None:
    y, x = np.mgrid[:24, :40]
    smooth = np.dstack([6 * x, 10 * y, 250 - 3 * x - 4 * y]).astype("u1")
    colour = Image.fromarray(smooth)
    convert(smooth, "rgb", PICTURES + "jpeg-ycbcr", "-c jpeg:90 -r 16")
    convert(smooth, "rgb", PICTURES + "jpeg-rgb", "-c jpeg:r:90 -t -w 32 -l 16")
    colour.convert("L").save(PICTURES + "jpeg-grey.tif", compression="jpeg")
    colour.quantize(20).save(PICTURES + "palette.tif", compression="tiff_lzw")
    inks = np.dstack([smooth, 2 * x.astype("u1")])
    tifffile.imwrite(PICTURES + "cmyk.tif", inks, photometric="separated", compression="zlib")
    tifffile.imwrite(PICTURES + "white-is-zero.tif", smooth[..., 0], photometric="miniswhite")
    for name in ["jpeg-ycbcr", "jpeg-rgb", "jpeg-grey", "palette", "cmyk", "white-is-zero"]:
        Image.open(PICTURES + name + ".tif").convert("RGB").save(PICTURES + name + ".want.png")
    with tifffile.TiffWriter(PICTURES + "pages.tif") as pages:
        pages.write(smooth[:4, :6], resolution=(204, 98), extratags=[(274, "H", 1, 6)])
        pages.write(smooth[:2, :3], subfiletype=1)
        pages.write(smooth[:3, :2, 1], resolution=(100, 100), resolutionunit="centimeter")
    colour.resize((4, 4)).convert("YCbCr").save(PICTURES + "ycbcr.tif")
    convert(smooth[:4, :4], "rgb", PICTURES + "lzma", "-c lzma")


storage()
pictures()
