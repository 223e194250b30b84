"""Writes the files of the tests with NumPy, tifffile and Pillow. Run it in this folder."""

import numpy as np
import tifffile
from PIL import Image


def ramp(dtype: str, *shape: int) -> np.ndarray:
    return np.arange(np.prod(shape)).reshape(shape).astype(dtype)


for name in ["u1", "i1", "u2", "i2", "u4", "i4", "u8", "i8", "f2", "f4", "f8"]:
    values = ramp("i8", 2, 3, 5) - (0 if name[0] == "u" else 7)
    np.save(f"type-{name}.npy", values.astype("<" + name))
    np.save(f"type-{name}-big-fortran.npy", np.asfortranarray(values.astype(">" + name)))
np.save("bool.npy", ramp("u1", 4) % 2 == 1)

tifffile.imwrite(
    "hyperstack.tif", ramp("u2", 2, 3, 2, 4, 5), imagej=True, byteorder=">", resolution=(2.5, 2.5),
    metadata={"axes": "TZCYX", "spacing": 0.7, "unit": "um", "Info": "a remark"},
)
tifffile.imwrite("one-directory.tif", ramp("f4", 6, 4, 5), imagej=True, truncate=True)
tifffile.imwrite("no-z.tif", ramp("u1", 3, 2, 4, 5), imagej=True, metadata={"axes": "TCYX"})
tifffile.imwrite("shaped.tif", ramp("f8", 2, 1, 6, 4, 5), compression="zlib")
tifffile.imwrite("shaped-rgb.tif", ramp("u1", 2, 4, 5, 3), photometric="rgb")
tifffile.imwrite("shaped-planes.tif", ramp("u2", 4, 6, 5), photometric="rgb", planarconfig="separate")
tifffile.imwrite("shaped-one-channel.tif", ramp("i2", 2, 6, 5, 1), photometric="minisblack")
tifffile.imwrite("ome.tif", ramp("u2", 3, 2, 4, 5), ome=True, metadata={"axes": "ZCYX"})
tifffile.imwrite("plain.tif", ramp("u1", 2, 4, 5), metadata=None)
Image.fromarray(ramp("u1", 40, 5)).save("taken-out.tif", description="ImageJ=1.53\nimages=9\nslices=9\n")
with tifffile.TiffWriter("uneven.tif") as uneven:
    uneven.write(ramp("f4", 4, 5))
    uneven.write(ramp("f4", 2, 5))
