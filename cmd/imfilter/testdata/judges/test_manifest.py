"""The right result for each TIFF in inputs/MANIFEST.tsv."""

import shutil
from xml.etree import ElementTree

import numpy as np
import rasterio
import tifffile
from numpy.testing import assert_allclose, assert_array_equal

from command import INPUTS, SAMPLES, CommandTest
from readers import gdal_facts, imagej_facts, tifffile_facts


class Maps(CommandTest):
    def test_place_and_no_data(self) -> None:
        for name in "geo-uint16.tif", "geo-rgb.tif":
            with self.subTest(name), rasterio.open(self.filtered_alike("blur", INPUTS / name)) as file:
                self.assertEqual((file.crs.to_epsg(), file.transform * (0, 0), file.nodata), (32633, (500000, 4000000), 0))

    def test_classes(self) -> None:
        classes = gdal_facts(self.filtered_alike("median", INPUTS / "geo-classes.tif"))["samples"]
        self.assertEqual((len(classes), set(classes.flat)), (1, {1, 2, 3}))

    def test_coasts(self) -> None:
        for kind, command in ("int16", "blur -sigma 1"), ("nan", "blur -sigma 1"), ("int32", "median"), ("float64", "erode"):
            with self.subTest(kind):
                source = INPUTS / f"nodata-{kind}.tif"
                result = self.filtered_alike(command, source)
                before, after = tifffile.imread(source), tifffile.imread(result)
                valid = before == 500
                self.assertEqual(valid.sum(), 95)
                assert_allclose(after[valid], 500, rtol=1e-6)
                assert_array_equal(after[~valid], before[~valid])

    def test_sparse(self) -> None:
        result = self.filtered_alike("blur -sigma 0", INPUTS / "sparse.tif")
        self.assertEqual((gdal_facts(result)["samples"] == -9999).sum(), 768)

    def test_scaled(self) -> None:
        with rasterio.open(self.filtered_alike("blur", INPUTS / "scaled.tif")) as file:
            self.assertEqual((file.scales, file.offsets, file.units), ((0.01,), (273.15,), ("K",)))
            self.assertEqual((file.descriptions, file.tags(1)), (("temperature",), {}))

    def test_twelve_bits(self) -> None:
        source = INPUTS / "twelve-bits.tif"
        assert_array_equal(gdal_facts(self.filtered_alike("blur", source))["samples"], 1000)
        array = self.folder / "out.npy"
        run = self.call("blur", source, array)
        self.assertEqual((run.returncode, run.stderr), (0, f"imfilter: warning: {source}: the output lacks the place on the earth\n"))
        assert_array_equal(np.load(array), 1000)

    def test_alpha_last(self) -> None:
        with rasterio.open(self.filtered_alike("blur", INPUTS / "alpha-last.tif")) as file:
            self.assertEqual(file.colorinterp[5].name, "alpha")

    def test_mask_stays_or_is_named(self) -> None:
        source, result, own = INPUTS / "masked.tif", self.folder / "out.tif", self.folder / "own.tif"
        run = self.call("blur", source, result)
        self.assertEqual(run.returncode, 0)
        is_named = "mask" in run.stderr.replace(source.name, "")
        self.assert_unchanged(source, result, *SAMPLES, *["mask"] * is_named)
        shutil.copyfile(source, own)
        self.assertEqual(self.call("blur", own, own).returncode != 0, is_named)
        self.assertEqual(own.read_bytes() == source.read_bytes(), is_named)

    def test_compressed(self) -> None:
        source = INPUTS / "compressed.tif"
        self.assertLessEqual(self.filtered_alike("blur", source).stat().st_size, 2 * source.stat().st_size)


class Micrographs(CommandTest):
    def test_own_uuid(self) -> None:
        source = INPUTS / "named.ome.tif"
        before, after = (tifffile.tiffcomment(path) for path in (source, self.filtered_alike("blur", source)))
        self.assertRegex(ElementTree.fromstring(after).attrib["UUID"], "^urn:uuid:[-0-9a-f]{36}$")
        self.assertNotIn(ElementTree.fromstring(before).attrib["UUID"], after)
        self.assertNotIn("FileName", after)

    def test_set_of_files(self) -> None:
        names = "set-c0.ome.tif", "set-c1.ome.tif"
        run = self.call("blur", *(INPUTS / name for name in names), self.folder)
        self.assertEqual((run.returncode, run.stderr.count("other files of the OME set")), (0, 2), run.stderr)
        for name in names:
            self.assertEqual(tifffile_facts(self.folder / name)["series"], [("ZYX", (3, 9, 9), "uint16")])
            self.assertIn('PhysicalSizeX="0.25"', tifffile.tiffcomment(self.folder / name))

    def test_two_depths(self) -> None:
        result = self.filtered_alike("blur -sigma 0 -sigma-z 1", INPUTS / "two-depths.ome.tif")
        assert_array_equal(tifffile.imread(result, series=1)[:, 0, 0], [364, 1059, 1941, 2636])

    def test_two_sizes(self) -> None:
        facts = tifffile_facts(self.filtered_alike("median", INPUTS / "two-sizes.ome.tif"))
        self.assertEqual(facts["series"], [("CYX", (2, 9, 9), "uint16"), ("YX", (4, 5), "uint16")])

    def test_calibrated_rgb(self) -> None:
        self.assertIn('PhysicalSizeX="0.25"', tifffile.tiffcomment(self.filtered_alike("blur", INPUTS / "rgb.ome.tif")))

    def test_lut(self) -> None:
        result = self.filtered_alike("blur", INPUTS / "lut-imagej.tif")
        self.assertEqual(tifffile.imread(result)[5, 5], 10)
        self.assertRegex(imagej_facts(result)["meaning in ImageJ"], "bits=8 .* unit=µm")

    def test_volume_in_one_directory(self) -> None:
        result = self.folder / "out.tif"
        run = self.call("blur", INPUTS / "volumetric.tif", result)
        if run.returncode == 0:
            self.assertEqual(tifffile.imread(result).shape, (16, 16, 16))
        else:
            self.assertIn("ImageDepth", run.stderr)

    def test_four_channels(self) -> None:
        result = self.filtered_alike("blur -sigma 0", INPUTS / "four-channels.tif")
        assert_array_equal(tifffile.imread(result)[0, 0], [50, 60, 70, 0])

    def test_page_times(self) -> None:
        facts = tifffile_facts(self.filtered_alike("blur", INPUTS / "page-times.tif"))
        self.assertEqual(len(set(facts["descriptions"])), 3)

    def test_three_slices(self) -> None:
        result = self.filtered_alike("blur -sigma 0 -sigma-z 1", INPUTS / "three-slices.tif")
        assert_allclose(tifffile.imread(result)[2, :, 0, 0], [242, 399, 242], atol=0.5)

    def test_imagej_reads_16_bits(self) -> None:
        result = self.filtered_alike("blur -sigma 0", INPUTS / "for-imagej.tif")
        assert_array_equal(imagej_facts(result)["samples in ImageJ"][:3], [1000, 1010, 1020])


class Documents(CommandTest):
    def test_no_unit(self) -> None:
        facts = tifffile_facts(self.filtered_alike("blur", INPUTS / "no-unit.tif"))
        self.assertEqual(facts["resolution"], [((300, 300), tifffile.RESUNIT.INCH)])

    def test_inks(self) -> None:
        assert_array_equal(tifffile.imread(self.filtered_alike("sharpen", INPUTS / "cmyk.tif"))[8, 8], [0, 0, 0, 255])

    def test_bilevel(self) -> None:
        with tifffile.TiffFile(self.filtered_alike("median", INPUTS / "bilevel.tif")) as file:
            self.assertEqual(file.pages[0].bitspersample, 1)
