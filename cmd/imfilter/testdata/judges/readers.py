"""What GDAL, tifffile and ImageJ see in a file, as named facts that can be compared."""

import atexit
import functools
import os
import subprocess
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
import rasterio
import tifffile

Facts = dict[str, Any]


def without_statistics(tags: dict[str, str]) -> dict[str, str]:
    # The descriptions are tifffile's to judge.
    return {k: v for k, v in tags.items() if not k.startswith("STATISTICS_") and k != "TIFFTAG_IMAGEDESCRIPTION"}


def gdal_facts(path: Path) -> Facts:
    with rasterio.open(path) as file:
        points, points_crs = file.gcps
        kinds = [kind.name for kind in file.colorinterp]
        return {
            "samples": file.read(),
            "place": (file.crs, file.transform, points_crs, [(p.row, p.col, p.x, p.y) for p in points]),
            "no-data": repr(file.nodatavals),
            "mask": file.read_masks(),
            "scale": (file.scales, file.offsets, file.units),
            "bands": (file.descriptions, kinds),
            "palette": file.colormap(1) if kinds[0] == "palette" else None,
            "tags": [without_statistics(file.tags(band)) for band in range(file.count + 1)],
        }


def ome_facts(text: str) -> list[tuple[str, dict[str, str], str]]:
    """All of the XML but for what says in which file and directory the planes are."""
    facts = []
    for element in ElementTree.fromstring(text).iter():
        name = element.tag.rpartition("}")[2]
        attributes = {k: v for k, v in element.attrib.items() if k != "UUID"}
        if name not in ("TiffData", "UUID"):
            facts.append((name, attributes, (element.text or "").strip()))
    return facts


def tifffile_facts(path: Path) -> Facts:
    with tifffile.TiffFile(path) as file:
        pages = [page.aspage() for page in file.pages]
        pages = [page for page in pages if not page.is_reduced and not page.is_mask]
        series = [s for s in file.series if not s.keyframe.is_reduced and not s.keyframe.is_mask]
        facts = {
            "series": [(s.axes, s.shape, s.dtype.name) for s in series],
            "pages": [(p.shape, p.bitspersample, p.photometric, p.extrasamples) for p in pages],
            "resolution": [(p.resolution, p.resolutionunit) for p in pages],
            "descriptions": [p.description for p in pages if not p.is_ome],
            "OME": ome_facts(file.ome_metadata) if file.is_ome else None,
            "ImageJ's metadata": repr(file.imagej_metadata),
        }
        if pages[0].compression != tifffile.COMPRESSION.NONE:
            facts["is compressed"] = True
        try:
            facts["samples of series"] = np.concatenate([s.asarray().ravel() for s in series])
        except (ValueError, NotImplementedError, KeyError):
            pass  # tifffile alone has few codecs, and GDAL has read the samples
        return facts


@functools.cache
def imagej() -> "subprocess.Popen[str]":
    options = ["-Djava.awt.headless=true", "-Dfile.encoding=UTF-8", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"]
    command = ["java", *options, "-cp", os.environ["IMFILTER_IMAGEJ"], str(Path(__file__).with_name("Reader.java"))]
    process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, encoding="utf-8")
    atexit.register(process.communicate)
    return process


def imagej_facts(path: Path) -> Facts:
    """There are none if ImageJ cannot open the file."""
    process = imagej()
    assert process.stdin and process.stdout
    print(path, file=process.stdin, flush=True)
    line = process.stdout.readline()
    assert line, "Java has stopped"
    if line.isspace():
        return {}
    meaning, samples = line.split("\t")
    return {"meaning in ImageJ": meaning, "samples in ImageJ": np.array(samples.split(), dtype=float)}


def same(a: Any, b: Any) -> bool:
    if isinstance(a, np.ndarray):
        return isinstance(b, np.ndarray) and a.dtype == b.dtype and np.array_equal(a, b, equal_nan=True)
    return bool(a == b)


def true_samples(facts: Facts) -> np.ndarray:
    """The samples in the order and type of ImageJ's."""
    by_pixel = np.moveaxis(facts["samples"], 0, -1).ravel()
    return facts.get("samples of series", by_pixel).astype(np.float32).astype(float)


def all_facts(path: Path) -> Facts:
    """ImageJ misreads many a good file, so it has a say only where it agrees on the samples."""
    facts = gdal_facts(path) | tifffile_facts(path)
    seen = imagej_facts(path)
    if same(true_samples(facts), seen.get("samples in ImageJ")):
        facts |= seen
    return facts


def changes(source: Path, result: Path) -> dict[str, str]:
    """The facts of the source that do not hold of the result."""
    before, after = all_facts(source), all_facts(result)
    changed = [name for name in before if not same(before[name], after.get(name))]
    return {name: f"{before[name]!r:.300} became {after.get(name)!r:.300}" for name in changed}
