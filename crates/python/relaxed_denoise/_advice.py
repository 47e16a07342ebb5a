"""Warns of frames that are valid as they stand, but were almost surely meant otherwise."""

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Floats

# Fewer pairs of neighbours than this say nothing, and more than this say nothing new.
_FEWEST_PAIRS = 10
_MOST_PAIRS = 100
# Noisy unit vectors are typically this near to length 1, and the columns of noisy frames are shorter than that.
_LENGTH_TOLERANCE = 0.25
_LONGEST_COLUMN = 2.0
# Arbitrary bases keep less than this share of their subspaces' agreement. An SVD may fix the sign of one column.
_LEAST_AGREEMENT = 0.6


def doubt_about(frames: Floats, edges: ArrayLike | None) -> str | None:
    """The frames have passed the crate's checks, except that missing ones may hold NaN."""
    return (_missing_axis(frames) if edges is None else None) or _arbitrary_bases(frames, edges)


def _missing_axis(frames: Floats) -> str | None:
    if frames.ndim > 3 or frames.shape[-1] == 1:
        return None
    some = np.nan_to_num(frames[:: 1 + len(frames) // _MOST_PAIRS])
    rows, columns = (float(np.median(np.linalg.norm(some, axis=axis))) for axis in (2, 1))
    if abs(rows - 1) > _LENGTH_TOLERANCE or columns < _LONGEST_COLUMN:
        return None
    n, d, k = frames.shape
    return (
        f"these data are read as {n} frames of {d}×{k}, but look like a picture of unit vectors; "
        f"for that, add a last axis with data[..., None], to get the shape {(n, d, k, 1)}"
    )


def _arbitrary_bases(frames: Floats, edges: ArrayLike | None) -> str | None:
    d, k = frames.shape[-2:]
    nodes = frames.reshape(-1, d, k)
    if edges is None:
        tails = np.arange(0, len(nodes) - 1, 1 + len(nodes) // _MOST_PAIRS)
        pairs = np.c_[tails, tails + 1]
    else:
        pairs = np.asarray(edges, dtype=np.int64).reshape(-1, 2)
        pairs = pairs[:: 1 + len(pairs) // _MOST_PAIRS]
    before, after = np.nan_to_num(nodes[pairs[:, 0]]), np.nan_to_num(nodes[pairs[:, 1]])
    scales = np.linalg.norm(before, axis=(1, 2)) * np.linalg.norm(after, axis=(1, 2))
    known = scales > 0
    if k == d or known.sum() < _FEWEST_PAIRS:
        return None
    products = before[known].swapaxes(1, 2) @ after[known] / scales[known, None, None]
    # The trace says how well two frames agree, and the sum of the singular values how well they could.
    bases = np.trace(products, axis1=1, axis2=2).mean()
    subspaces = np.linalg.svd(products, compute_uv=False).sum(axis=1).mean()
    by_chance = np.sqrt(k / d)
    if subspaces < (1 + by_chance) / 2 or bases > _LEAST_AGREEMENT * subspaces:
        return None
    return (
        "neighbouring frames span nearly the same subspace in very different bases, as after an SVD; "
        "denoising would make them worse, so pass align(data) instead"
    )
