"""Between NumPy's shapes and the crate's flat arrays, which hold each matrix column by column."""

import numbers
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]

# This is the crate's `limits::MAGNITUDE`.
_MAGNITUDE = 1e30


def floats(name: str, values: object) -> Floats:
    """Real numbers of any type become floats, and masked entries become NaN."""
    array: NDArray[Any] = np.asanyarray(values)
    if array.dtype.kind not in "biuf":
        raise ValueError(f"{name} holds {array.dtype}, but must hold real numbers")
    return np.asarray(np.ma.filled(array.astype(np.float64, copy=False), np.nan))


def whole(name: str, value: float) -> int:
    """A count may be written as 1e4, which Python takes for a float."""
    if not isinstance(value, numbers.Real) or not float(value).is_integer():
        raise ValueError(f"{name} is {value!r}, but must be a whole number")
    return int(value)


def _checked(name: str, values: Floats, least: float) -> Floats:
    """The crate would refuse the same values, but by their place in its own flat array."""
    if values.size and not least <= values.min() <= values.max() <= _MAGNITUDE:
        place = np.argwhere(~((values >= least) & (values <= _MAGNITUDE)))[0].tolist()
        allowed = f"a number from {least:g} to {_MAGNITUDE:g}"
        raise ValueError(f"{name}{place} is {values[tuple(place)]}, but must be {allowed}")
    return values


def _weights(name: str, values: ArrayLike | None) -> Floats | None:
    return None if values is None else flat(_checked(name, floats(name, values), 0))


def flat(values: NDArray[Any]) -> NDArray[Any]:
    """Rust needs one aligned run of memory."""
    return np.require(values, requirements=("C", "A")).reshape(-1)


def indices(name: str, values: ArrayLike | None) -> NDArray[np.int64] | None:
    """A mask of booleans is refused too, since it would be read as the indices 0 and 1."""
    if values is None:
        return None
    array = np.asarray(values)
    if array.size and array.dtype.kind not in "iu":
        raise ValueError(f"{name} holds {array.dtype}, but must hold whole numbers")
    return flat(array.astype(np.int64))


def flatten(
    data: Floats,
    is_frames: bool,
    edges: ArrayLike | None = None,
    node_weights: ArrayLike | None = None,
    edge_weights: ArrayLike | None = None,
) -> dict[str, object]:
    """The last one or two axes are a node's, and the axes before them make the graph."""
    matrices = data if is_frames else data[..., np.newaxis]
    if matrices.ndim not in (3, 4):
        allowed = (
            "(n, d, k) or (h, w, d, k), where unit vectors have k = 1" if is_frames else "(n, d) or (h, w, d)"
        )
        raise ValueError(f"the shape of the data is {data.shape}, but must be {allowed}")
    nodes = matrices.shape[:-2]
    if edges is not None and np.size(edges) and np.shape(edges)[1:] != (2,):
        raise ValueError(f"the shape of edges is {np.shape(edges)}, but must be (m, 2)")
    if node_weights is not None and np.ndim(node_weights) > 1 and np.shape(node_weights) != nodes:
        raise ValueError(f"the shape of node_weights is {np.shape(node_weights)}, but must be {nodes}")
    weights = _weights("node_weights", node_weights)
    if weights is not None and weights.size == np.prod(nodes) and not weights.all():
        # The datum of a node without weight has no bearing, and NaN is how NumPy's users leave one out.
        is_missing = (weights == 0).reshape(*nodes, 1, 1)
        matrices = np.where(is_missing & ~np.isfinite(matrices), 0.0, matrices)
    _checked("data", matrices.reshape(data.shape), -_MAGNITUDE)
    return {
        "nodes": nodes,
        "d": matrices.shape[-2],
        "k": matrices.shape[-1],
        "values": flat(matrices.swapaxes(-1, -2)),
        "edges": indices("edges", edges),
        "node_weights": weights,
        "edge_weights": _weights("edge_weights", edge_weights),
    }


def unflatten(values: Floats, shape: tuple[int, ...], is_frames: bool) -> Floats:
    if not is_frames:
        return values.reshape(shape)
    return np.ascontiguousarray(values.reshape(*shape[:-2], shape[-1], shape[-2]).swapaxes(-1, -2))
