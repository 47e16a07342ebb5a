"""scikit-image's filters on a picture of directions, each tuned on the truth.

It takes one JSON request a line. Given a picture, it prints each filter's least error and its time. Given
the name of one of scikit-image's photographs, it prints that with noise, and the filters' errors on it.
"""

import json
import sys
import time
from collections.abc import Callable

import numpy as np
import skimage
from skimage.restoration import denoise_nl_means, denoise_tv_chambolle

FILTERS: dict[str, tuple[Callable[[np.ndarray, float], np.ndarray], float]] = {
    "Gaussian": (lambda noisy, width: skimage.filters.gaussian(noisy, width, channel_axis=-1), 1.5),
    "Chambolle's TV": (lambda noisy, weight: denoise_tv_chambolle(noisy, weight, channel_axis=-1), 0.3),
    "Non-local means": (lambda noisy, h: denoise_nl_means(noisy, 5, 6, h, channel_axis=-1), 0.2),
}
# Each filter's strength is searched from the value above, in steps of this ratio.
RATIO = 1.25


def units(vectors: np.ndarray) -> np.ndarray:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-12)


def tuned(noisy: np.ndarray, truth: np.ndarray, counted: np.ndarray) -> dict[str, tuple[float, float]]:
    """Each filter's least error in degrees, and the milliseconds of that run."""

    def trial(name: str, strength: float) -> tuple[float, float]:
        start = time.perf_counter()
        smoothed = units(FILTERS[name][0](noisy, strength))
        ms = 1e3 * (time.perf_counter() - start)
        angles = np.arccos((smoothed * truth).sum(-1).clip(-1, 1))[counted]
        return float(np.degrees(np.sqrt(np.mean(angles**2)))), ms

    results = {}
    for name, (_, first) in FILTERS.items():
        best = trial(name, first)
        for ratio in (RATIO, 1 / RATIO):
            strength = first * ratio
            while (result := trial(name, strength))[0] < best[0]:
                best, strength = result, strength * ratio
        results[name] = best
    return results


def photograph(name: str, sigma: float) -> dict[str, object]:
    clean = getattr(skimage.data, name)() / 255
    noisy = ((clean + sigma * np.random.default_rng(5).normal(size=clean.shape)).clip(0, 1) * 255).round()
    # A pixel that is all but black has no chromaticity to speak of.
    counted = np.linalg.norm(clean, axis=-1) > 0.1
    return {
        "width": clean.shape[1],
        "height": clean.shape[0],
        "rgba": np.dstack([noisy, np.full(counted.shape, 255)]).ravel().tolist(),
        "truth": (units(clean) * counted[..., None]).ravel().tolist(),
        "filters": tuned(noisy / 255, units(clean), counted),
    }


def picture(side: int, data: list[float], truth: list[float]) -> dict[str, object]:
    noisy, true = (np.reshape(values, (side, side, -1)) for values in (data, truth))
    return {"filters": tuned(noisy, true, np.ones((side, side), bool))}


for line in sys.stdin:
    request = json.loads(line)
    print(json.dumps(photograph(**request) if "name" in request else picture(**request)), flush=True)
