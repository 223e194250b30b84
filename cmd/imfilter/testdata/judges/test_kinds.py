"""Real filters on drawn files, against SciPy."""

from random import Random

import numpy as np
import rasterio
import tifffile
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage

import samples
from command import CommandTest
from readers import gdal_facts, imagej_facts


class Kinds(CommandTest):
    def test_no_data_enters_no_result(self) -> None:
        for dtype in samples.TYPES:
            for command in "blur -sigma 1", "median", "erode":
                with self.subTest(dtype=dtype, command=command):
                    random, source = Random(dtype + command), self.folder / "in.tif"
                    shape = (random.randint(1, 6), *samples.page_size(random))
                    bands = np.zeros(shape, dtype)
                    bands.T[:] = range(100, 100 + len(bands))
                    holes = samples.noise(random, shape, "uint8") < 99
                    no_data = samples.no_data_value(random, dtype)
                    bands[holes] = no_data
                    samples.write_map(random, source, bands, nodata=no_data, photometric="minisblack")
                    after = gdal_facts(self.filtered_alike(command, source))["samples"]
                    assert_array_equal(after[holes], bands[holes])
                    assert_allclose(after[~holes], bands[~holes], rtol=1e-6)

    def test_scale_and_offset_describe_the_result(self) -> None:
        source, result, kernel = self.folder / "in.tif", self.folder / "out.tif", self.folder / "kernel.txt"
        for weights in [[0, 1, 0], [1, -4, 1], [0, 1, 0]], [[1, 1, 1]]:
            with self.subTest(weights):
                np.savetxt(kernel, weights)
                random = Random(len(weights))
                samples.write_map(random, source, samples.noise(random, (5, 9, 9), "int16"))
                # Weights that sum to 3 earn a warning of their own.
                self.assertEqual(self.call(f"convolve -kernel {kernel} -out-type float32", source, result).returncode, 0)
                with rasterio.open(source) as before, rasterio.open(result) as after:
                    self.assertTrue(any(before.offsets))
                    want = ndimage.convolve(measured(before), [weights], mode="nearest")
                    assert_allclose(measured(after), want, atol=0.01)

    def test_each_series_is_smoothed_along_its_own_z(self) -> None:
        source, random = self.folder / "in.ome.tif", Random(0)
        with tifffile.TiffWriter(source) as file:
            for axes in "ZCT", "CZT", "TCZ", "Z":
                shape = (*(random.randint(2, 4) for _ in axes), *samples.page_size(random))
                file.write(samples.noise(random, shape, "float32"), photometric="minisblack", metadata={"axes": axes + "YX"})
        result = self.filtered_alike("blur -sigma 0 -sigma-z 1 -precise", source)
        with tifffile.TiffFile(source) as before, tifffile.TiffFile(result) as after:
            for old, new in zip(before.series, after.series, strict=True):
                want = ndimage.gaussian_filter1d(old.asarray(), 1, old.axes.index("Z"), mode="nearest", truncate=8)
                assert_allclose(new.asarray(), want, atol=0.01)

    def test_a_series_with_missing_planes_is_no_volume(self) -> None:
        source = self.folder / "in.ome.tif"
        sizes = 'SizeX="8" SizeY="8" SizeZ="4" SizeC="2" SizeT="1"'
        pixels = f'<Pixels ID="Pixels:0" DimensionOrder="XYCZT" Type="uint16" {sizes}><TiffData/></Pixels>'
        xml = f'<?xml version="1.0"?><OME xmlns="http://www.openmicroscopy.org/Schemas/OME/2016-06"><Image ID="Image:0">{pixels}</Image></OME>'
        tifffile.imwrite(source, np.zeros((6, 8, 8), "uint16"), description=xml, metadata=None, photometric="minisblack")
        refused = self.call("blur -sigma 0 -sigma-z 1", source, self.folder / "out.tif")
        self.assertNotEqual(refused.returncode, 0)
        self.assertIn("lacks some", refused.stderr)
        self.assertIn("lacks some", self.call("blur -sigma 0", source, self.folder / "out.npy").stderr)

    def test_a_new_type_is_declared(self) -> None:
        for draw in samples.ome, samples.hyperstack:
            with self.subTest(draw.__name__):
                source = self.folder / "in.tif"
                draw(Random(1), source)
                result = self.filtered("blur -sigma 0 -out-type float32", source)
                with tifffile.TiffFile(source) as before, tifffile.TiffFile(result) as after:
                    self.assertEqual([s.axes for s in after.series], [s.axes for s in before.series])
                    self.assertEqual((after.ome_metadata or "").count('Type="float"'), len(after.series) * before.is_ome)
                    for old, new in zip(before.series, after.series):
                        self.assertEqual(new.dtype, np.float32)
                        assert_array_equal(new.asarray(), old.asarray().astype(np.float32))

    def test_a_derivative_leaves_the_display_ranges(self) -> None:
        source = self.folder / "in.tif"
        for seed in range(4):
            with self.subTest(seed):
                samples.hyperstack(Random(seed), source)
                result = self.filtered("convolve -kernel sobel-x", source)
                with tifffile.TiffFile(source) as before, tifffile.TiffFile(result) as after:
                    want = {k: v for k, v in before.imagej_metadata.items() if k not in ("min", "max", "Ranges")}
                    self.assertEqual(repr(after.imagej_metadata), repr(want))
                self.assertEqual(*(imagej_facts(path)["meaning in ImageJ"] for path in (source, result)))

    def test_imagej_opens_its_types_however_they_were_stored(self) -> None:
        source = self.folder / "in.tif"
        storages = [{}, {"compress": "deflate", "predictor": 2}, {"compress": "lzw", "predictor": 2}, {"compress": "packbits", "tiled": True}]
        for dtype, count in ("uint8", 1), ("uint8", 3), ("uint16", 1), ("int16", 1), ("float32", 1):
            for storage in storages:
                with self.subTest(dtype=dtype, count=count, **storage):
                    bands = samples.noise(Random(0), (count, 20, 30), dtype)
                    with rasterio.open(source, "w", "GTiff", 30, 20, count, dtype=dtype, **storage) as file:
                        file.write(bands)
                    seen = imagej_facts(self.filtered("blur -sigma 0", source))
                    assert_array_equal(seen.get("samples in ImageJ"), np.moveaxis(bands, 0, -1).ravel())

    def test_a_predictor_stays_unless_imagej_would_misread_it(self) -> None:
        source = self.folder / "in.tif"
        for dtype, count, compress, interleave, stays in (
            ("uint8", 3, "lzw", "pixel", True),
            ("uint8", 4, "lzw", "pixel", True),
            ("int16", 1, "lzw", "band", True),
            ("int32", 1, "lzw", "band", False),
            ("uint16", 5, "lzw", "band", True),
            ("uint16", 6, "deflate", "pixel", True),
            ("uint8", 4, "lzw", "band", False),
            ("uint16", 3, "lzw", "pixel", False),
            ("uint8", 1, "deflate", "band", False),
        ):
            with self.subTest(dtype=dtype, count=count, compress=compress, interleave=interleave):
                bands = samples.noise(Random(0), (count, 70, 90), dtype)
                with rasterio.open(source, "w", "GTiff", 90, 70, count, dtype=dtype, compress=compress, predictor=2, interleave=interleave) as file:
                    file.write(bands)
                result = self.filtered("blur -sigma 0", source)
                self.assert_unchanged(source, result)
                with tifffile.TiffFile(result) as file:
                    self.assertEqual(file.pages[0].predictor == 2, stays)


def measured(file: rasterio.DatasetReader) -> np.ndarray:
    return (file.read().T * np.array(file.scales) + file.offsets).T
