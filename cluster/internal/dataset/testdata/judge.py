"""judge.py FOLDER: reads what TestPythonReadsOurDatasets wrote there with xarray and ome-zarr."""

import sys
from pathlib import Path

import numpy as np
import xarray as xr
from ome_zarr.io import parse_url
from ome_zarr.reader import Reader
from scipy import ndimage


def open_dataset(path: Path) -> xr.Dataset:
    """The consolidated metadata must tell the same as the members."""
    dataset = xr.open_zarr(path, consolidated=True).load()
    xr.testing.assert_identical(dataset, xr.open_zarr(path, consolidated=False))
    return dataset


def judge_ocean(folder: Path) -> None:
    ocean = open_dataset(folder / "ocean.zarr")
    assert np.isnan(ocean.sst).any() and abs(ocean.sst.max() - 295) < 1e-9

    smooth = open_dataset(folder / "smooth.zarr")
    assert set(smooth.data_vars) == {"sst", "crs", "lat_bounds"}, smooth
    xr.testing.assert_allclose(smooth.sst, ocean.sst, rtol=0, atol=0.005)
    xr.testing.assert_identical(smooth.coords.to_dataset(), ocean.coords.to_dataset())
    np.testing.assert_equal(smooth.attrs, ocean.attrs)
    assert smooth.sst.units == "K"

    blurred = ndimage.gaussian_filter(ocean.series.values, (1, 1, 0), mode="nearest", truncate=8)
    np.testing.assert_allclose(open_dataset(folder / "series.zarr").series, blurred, atol=1e-3)

    flat = ocean.sst.values * 0
    np.testing.assert_allclose(open_dataset(folder / "edges.zarr").sst[:, 4:], flat[:, 4:], atol=0.005)

    # A blur made this array, and a Laplacian with another add_offset replaced it.
    np.testing.assert_allclose(ocean.inside[:, 4:], flat[:, 4:], atol=0.005)


def read_image(path: Path) -> tuple[list[np.ndarray], dict[str, list[object]]]:
    image = next(iter(Reader(parse_url(path))()))
    return [np.asarray(level) for level in image.data], image.metadata


def judge_cells(folder: Path) -> None:
    cells, before = read_image(folder / "cells.ome.zarr")
    clean, after = read_image(folder / "clean.ome.zarr")
    assert len(clean) == 1
    np.testing.assert_array_equal(clean[0], ndimage.median_filter(cells[0], (1, 3, 3, 3), mode="nearest"))
    assert after["axes"] == before["axes"]
    assert after["coordinateTransformations"] == before["coordinateTransformations"][:1]


if __name__ == "__main__":
    judge_ocean(Path(sys.argv[1]))
    judge_cells(Path(sys.argv[1]))
