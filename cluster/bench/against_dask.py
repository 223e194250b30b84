"""Times imfilter-cluster against Dask's map_overlap over SciPy, from Zarr to Zarr on the same cores.

    go build -C cluster -o /tmp/imfilter-cluster ./cmd/imfilter-cluster
    python3 cluster/bench/against_dask.py /tmp/imfilter-cluster

It needs Linux, and Python's zarr, dask and scipy. The arrays are in zarr's default format. Our
time is that of the whole process; Dask's leaves out starting Python and importing. Each is the
least of several runs, with the input in the page cache.
"""

import argparse
import multiprocessing
import os
import shutil
import subprocess
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Callable, NamedTuple, ParamSpec, TypeVar

Shape = tuple[int, int, int]
SHAPE: Shape = (150, 500, 470)
TENFOLD: list[Shape] = [(1500, 500, 470), (323, 1077, 1013)]
CHUNKS: Shape = (64, 128, 128)
SIGMA = (2, 4, 4)
P = ParamSpec("P")
T = TypeVar("T")


class Run(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float


def apart(function: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T:
    """Calls function in another process: a child's peak memory starts from its parent's."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *args, **kwargs).result()


def make_volume(path: Path, shape: Shape) -> None:
    """Bright cells on a dark ground, with a camera's noise."""
    import numpy as np
    import zarr

    random = np.random.default_rng(1)
    volume = zarr.open(str(path), mode="w", shape=shape, chunks=CHUNKS, dtype="uint16")
    y, x = np.ogrid[: shape[1], : shape[2]]
    plane = (np.sin(y / 17 + np.sin(x / 41)) * np.sin(x / 13 + np.sin(y / 29))).astype("float32")
    for top in range(0, shape[0], CHUNKS[0]):
        z = np.arange(top, min(top + CHUNKS[0], shape[0]), dtype="float32")[:, None, None]
        light = 200 + 3000 * np.maximum(plane * np.sin(z / 7), 0) ** 2
        noise = np.sqrt(light) * random.standard_normal(light.shape, dtype="float32")
        volume[top : top + len(z)] = (light + noise).astype("uint16")


def run_dask(source: Path, result: Path) -> Run:
    import resource

    import dask.array
    import scipy.ndimage
    import zarr  # noqa: F401 (so that its import is not timed)

    start, cpu_start = time.perf_counter(), time.process_time()
    blurred = dask.array.from_zarr(str(source)).map_overlap(
        scipy.ndimage.gaussian_filter, depth=tuple(4 * s for s in SIGMA), boundary="none", sigma=SIGMA, mode="nearest"
    )
    blurred.to_zarr(str(result))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return Run(time.perf_counter() - start, time.process_time() - cpu_start, peak / 1024)


def run_ours(program: str, source: Path, result: Path) -> Run:
    command = [program, "blur", "-sigma", str(SIGMA[1]), "-sigma-z", str(SIGMA[0]), str(source), str(result)]
    start = time.perf_counter()
    process = subprocess.Popen(command, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        raise SystemExit(f"{' '.join(command)} failed")
    return Run(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def compare(source: Path, ours: Path, theirs: Path) -> str:
    import dask
    import numpy as np
    import scipy.ndimage
    import zarr

    exact = scipy.ndimage.gaussian_filter(zarr.open(str(source), mode="r")[...], SIGMA, output="float64", mode="nearest", truncate=6)
    errors = [np.abs(zarr.open(str(path), mode="r")[...] - exact).max() for path in (ours, theirs)]
    return (
        f"largest error in levels: ours {errors[0]:.2f}, Dask's {errors[1]:.2f}\n"
        f"zarr {zarr.__version__}, Dask {dask.__version__}, SciPy {scipy.__version__}, {len(os.sched_getaffinity(0))} cores"
    )


def measure(name: str, repeats: int, result: Path, run: Callable[[], Run]) -> Run:
    runs = []
    for _ in range(repeats):
        shutil.rmtree(result, ignore_errors=True)
        os.sync()
        runs.append(run())
    best = min(runs)._replace(megabytes=max(r.megabytes for r in runs))
    stored = sum(f.stat().st_size for f in result.rglob("*") if f.is_file()) / 2**20
    print(f"{name:26} {best.seconds:6.3f} s {best.cpu_seconds:6.2f} s of CPU {best.megabytes:5.0f} MB peak {stored:5.0f} MB written", flush=True)
    return best


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("program", help="the built imfilter-cluster")
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--small", action="store_true", help="leave out the volumes of ten times the size")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        source, ours, theirs = (Path(folder, name) for name in ("in.zarr", "ours.zarr", "dask.zarr"))

        def measure_ours(shape: Shape) -> Run:
            apart(make_volume, source, shape)
            return measure(f"imfilter {shape}", options.repeats, ours, lambda: run_ours(options.program, source, ours))

        small = measure_ours(SHAPE)
        peer = measure(f"Dask {SHAPE}", options.repeats, theirs, lambda: apart(run_dask, source, theirs))
        print(f"  {peer.seconds / small.seconds:.1f}× Dask's speed (target 5 with blosc, and 3.5 with zstd)")
        print(apart(compare, source, ours, theirs))
        for shape in [] if options.small else TENFOLD:
            large = measure_ours(shape)
            print(f"  {large.seconds / small.seconds:.1f}× the time (target 14), {large.megabytes / small.megabytes:.2f}× the memory (target 1.5)")


if __name__ == "__main__":
    main()
