"""Writes the fixtures beside this file. Needs zarr 3, xarray and ome-zarr."""

import shutil
from pathlib import Path

import numpy as np
import xarray as xr
import zarr
from ome_zarr.format import Format, FormatV04, FormatV05
from ome_zarr.writer import write_multiscale, write_multiscale_labels


def ocean() -> xr.Dataset:
    random = np.random.default_rng(1)
    axes = ("time", "lat", "lon")
    sst = np.full((2, 8, 10), 295.0)
    sst[:, :3, :4] = np.nan
    ranges = {"actual_range": [295.0, 295.0], "valid_range": [-500, 4000]}
    dataset = xr.Dataset(
        {
            "sst": (axes, sst, {"units": "K", "grid_mapping": "crs", **ranges}),
            "wind": (axes, random.random((2, 8, 10), "float32"), {"id": 2**63 - 1, "limit": np.inf}),
            "series": (("lat", "lon", "time"), random.random((8, 10, 2))),
            "crs": ((), 0, {"grid_mapping_name": "latitude_longitude"}),
            "lat_bounds": (("lat", "side"), np.arange(8.0)[:, None] + [-0.5, 0.5]),
        },
        coords={
            "time": np.array(["2020-01-01", "2020-01-02"], "datetime64[ns]"),
            "lat": ("lat", np.arange(8.0), {"bounds": "lat_bounds"}),
            "lon": np.arange(10.0),
            "depth": 0.5,
        },
        attrs={"title": "NaN <&> Infinity", "id": 2**63 - 1, "unknown": np.nan},
    )
    dataset.sst.encoding = {"dtype": "int16", "_FillValue": -32767, "scale_factor": 0.01, "add_offset": 273.15}
    dataset.wind.encoding = {"_FillValue": np.float32(1e20)}
    return dataset


def write_cells(path: Path, version: Format) -> None:
    image = np.random.default_rng(2).integers(0, 4000, (2, 4, 6, 8), "uint16")
    labels = (image[0] > 2000).astype("uint8")
    group = zarr.open_group(path, mode="w", zarr_format=version.zarr_format)
    scales = [[{"type": "scale", "scale": [1.0, 2.0, step, step]}] for step in (0.5, 1.0)]
    write_multiscale([image, image[..., ::2, ::2]], group, fmt=version, axes="czyx", coordinate_transformations=scales)
    write_multiscale_labels([labels, labels[..., ::2, ::2]], group, "nuclei", fmt=version, axes="zyx")


def main() -> None:
    here = Path(__file__).parent
    for old in here.glob("*.zarr"):
        shutil.rmtree(old)
    for number, version in ((2, FormatV04()), (3, FormatV05())):
        ocean().to_zarr(here / f"ocean{number}.zarr", zarr_format=number, consolidated=True)
        write_cells(here / f"cells{number}.zarr", version)


if __name__ == "__main__":
    main()
