"""Prints random cases with SciPy's results: python3 cases.py [count [samples]] > scipy.jsonl

scipy.jsonl is from SciPy 1.10. On 1-D data, 1.18 gets footprints with gaps wrong.
"""

import json
import sys

import numpy as np
from scipy import ndimage

# The names of grid's borders, and SciPy's.
MODES = {"clamp": "nearest", "reflect": "reflect", "mirror": "mirror", "wrap": "wrap", "constant": "constant"}
TYPES = ["uint8", "uint16", "int16", "float32"]


def case(rng: np.random.Generator, number: int, samples: int) -> dict[str, object]:
    dims = 1 + number % 3
    side = round(samples ** (1 / dims))
    shape = rng.integers(side // 2 + 1, side + 2, dims)
    size = rng.integers(1, np.minimum(shape, [40, 17, 5][dims - 1]) + 1)
    density = rng.choice([0.5, 1])
    footprint = rng.random(size) < density
    footprint.flat[rng.integers(footprint.size)] = True
    anchor = rng.integers(0, size)
    kind, border = TYPES[number % 4], list(MODES)[number % 5]
    if kind == "float32":
        data = (rng.integers(-999, 999, shape) / 8).astype(kind)
    else:
        data = rng.integers(np.iinfo(kind).min, np.iinfo(kind).max, shape, dtype=kind, endpoint=True)
    options = {"footprint": footprint, "origin": (anchor - size // 2).tolist(), "mode": MODES[border], "cval": 100}
    rank, percent = int(rng.integers(footprint.sum())), round(100 * rng.random(), 1)
    return {
        "type": kind,
        "border": border,
        "shape": shape.tolist(),
        "size": size.tolist(),
        "anchor": anchor.tolist(),
        "footprint": footprint.ravel().astype(int).tolist(),
        "rank": rank,
        "percent": percent,
        "data": data.ravel().tolist(),
        "ranked": ndimage.rank_filter(data, rank, **options).ravel().tolist(),
        "percentile": ndimage.percentile_filter(data, percent, **options).ravel().tolist(),
        "median": ndimage.median_filter(data, **options).ravel().tolist(),
    }


def main(count: int = 60, samples: int = 40) -> None:
    rng = np.random.default_rng(1)
    for number in range(count):
        print(json.dumps(case(rng, number, samples), separators=(",", ":")))


main(*map(int, sys.argv[1:]))
