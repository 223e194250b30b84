"""OpenCV or SciPy as a peer. external.go describes the protocol."""

import json
import sys
import time
from collections.abc import Callable
from typing import TypedDict

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float32] | NDArray[np.float64]
Samples = NDArray[np.uint8] | NDArray[np.uint16] | Floats


class Request(TypedDict):
    Op: str
    Sigma: float
    Weights: list[float] | None
    KernelShape: list[int] | None
    Range: float
    ColourRange: float
    Window: int
    Patch: int
    File: str
    Shape: list[int]
    Channels: int
    Type: str


Prepare = Callable[[Request, Samples, Samples], Callable[[], object]]


def kernel_of(request: Request) -> Floats:
    return np.array(request["Weights"], np.float64 if request["Type"] == "float64" else np.float32).reshape(request["KernelShape"] or [])


def opencv(threads: int) -> tuple[str, Prepare]:
    import cv2

    cv2.setNumThreads(threads)

    def prepare(request: Request, src: Samples, dst: Samples) -> Callable[[], object]:
        border = cv2.BORDER_REPLICATE
        if request["Op"] == "blur":
            return lambda: cv2.GaussianBlur(src, (0, 0), request["Sigma"], dst=dst, borderType=border)
        levels, window, patch = request["Range"], request["Window"], request["Patch"]
        if request["Op"] == "bilateral":
            return lambda: cv2.bilateralFilter(src, window, levels, request["Sigma"], dst=dst, borderType=border)
        if request["Op"] == "guided":
            return lambda: cv2.ximgproc.guidedFilter(src, src, window // 2, levels**2, dst=dst)
        if request["Op"] == "nlmeans":
            return lambda: cv2.fastNlMeansDenoising(src, dst, levels, patch, window)
        if request["Op"] == "nlmeans-lab":
            bgr = np.ascontiguousarray(src[..., ::-1])
            return lambda: cv2.fastNlMeansDenoisingColored(bgr, None, levels, request["ColourRange"], patch, window)[..., ::-1]
        kernel = kernel_of(request)
        if request["Op"] == "box":
            return lambda: cv2.blur(src, kernel.shape, dst=dst, borderType=border)
        if request["Op"] == "median":
            return lambda: cv2.medianBlur(src, len(kernel), dst=dst)
        element = (kernel != 0).astype(np.uint8)
        if request["Op"] == "opening":
            return lambda: cv2.morphologyEx(src, cv2.MORPH_OPEN, element, dst=dst, borderType=border)
        if request["Op"] == "dilate":
            return lambda: cv2.dilate(src, element, dst=dst, borderType=border)
        return lambda: cv2.filter2D(src, -1, kernel, dst=dst, borderType=border)

    return cv2.__version__, prepare


def scipy(threads: int) -> tuple[str, Prepare]:
    from scipy import __version__, fft, ndimage, signal

    def prepare(request: Request, src: Samples, dst: Samples) -> Callable[[], object]:
        if request["Op"] == "blur":
            return lambda: ndimage.gaussian_filter(src, request["Sigma"], output=dst, mode="nearest", truncate=8)
        kernel = kernel_of(request)

        def by_fft() -> Samples:
            with fft.set_workers(threads):
                return signal.fftconvolve(src, np.flip(kernel), mode="same")

        if request["Op"] == "fftconvolve":
            return by_fft
        if request["Op"] == "median":
            return lambda: ndimage.median_filter(src, kernel.shape, output=dst, mode="nearest")
        return lambda: ndimage.correlate(src, kernel, output=dst, mode="nearest")

    return __version__, prepare


def main() -> None:
    version, prepare = {"opencv": opencv, "scipy": scipy}[sys.argv[1]](int(sys.argv[2]))
    print(version, flush=True)
    for line in sys.stdin:
        if line.startswith("{"):
            request: Request = json.loads(line)
            shape = request["Shape"] + [request["Channels"]] * (request["Channels"] > 1)
            src = np.fromfile(request["File"], request["Type"]).reshape(shape)
            dst = np.zeros_like(src)
            run = prepare(request, src, dst)
            print("ready", flush=True)
        elif line.startswith("run"):
            start = time.perf_counter()
            result = run()
            print(1000 * (time.perf_counter() - start), flush=True)
        else:
            (result if isinstance(result, np.ndarray) else dst).tofile(request["File"])
            print("saved", flush=True)


if __name__ == "__main__":
    main()
