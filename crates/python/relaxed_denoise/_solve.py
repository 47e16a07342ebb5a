"""`denoise`, `Solver` and `align`."""

import warnings
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._advice import doubt_about
from ._arrays import Floats, flatten, floats, unflatten, whole

Model = Literal["binary-tv", "stiefel-tv", "stiefel-tikhonov", "stiefel-isotropic-tv", "stiefel-spline"]
Method = Literal["fast", "paper"]
Status = Literal["certified", "converged", "iteration-limit"]


@dataclass(frozen=True, eq=False, repr=False)
class Answer:
    """A feasible solution, with a proof of how far from optimal it can be."""

    solution: Floats
    """Signs or orthonormal frames, in the shape of the data."""
    relaxed: Floats
    """The iterate of the convex relaxation, from whose rounding the solution comes."""
    status: Status
    """It is "certified" if the solution is proven optimal, and "converged" if the relaxation is not tight."""
    objective: float
    """The value of the model at the solution."""
    lower_bound: float
    """No feasible point has a smaller value."""
    iterations: int
    loose_nodes: NDArray[np.uint32]
    """Unless certified, the nodes that rounding moved. A grid's nodes are counted row by row."""
    dual: Floats | None = field(default=None, kw_only=True)
    """With `dual=True`, the point from which `lower_bound` can be computed again, as the manual shows.

    The kinds of TV give a flow for each edge, in the shape of a node. Tikhonov gives a factor of d + 2k rows
    for each edge, and the spline a k by k multiplier for each node.
    """
    edges: NDArray[np.int64] | None = field(default=None, kw_only=True)
    """With `dual=True`, the pairs of nodes, of shape (e, 2). A flow runs from the first to the second."""

    def __repr__(self) -> str:
        return (
            f"Answer({self.status}, iterations={self.iterations}, objective={self.objective:.8g}, "
            f"lower_bound={self.lower_bound:.8g}, shape={self.solution.shape})"
        )


class Progress(NamedTuple):
    """The figures of a solver's current iterate. The residuals are root mean squares."""

    status: Status
    done: bool
    iterations: int
    objective: float
    lower_bound: float
    primal_residual: float
    dual_residual: float
    rho: float


@dataclass(frozen=True, eq=False, repr=False)
class Iterates:
    """ADMM's variables, in the shape of the data.

    A fast method keeps no second copy. Its `u` is the iterate, its `z` the multiplier, and its `x` is `u + z`,
    the point that it projects. So there `x` and `u` stay apart at the optimum.

    In the paper's Tikhonov algorithm, `u` and `z` hold a square block of d + 2k rows for each edge instead.
    """

    x: Floats
    u: Floats
    z: Floats

    def __repr__(self) -> str:
        return f"Iterates(x={self.x.shape}, u={self.u.shape}, z={self.z.shape})"


def shaped(answer: dict[str, Any], shape: tuple[int, ...], is_frames: bool) -> dict[str, Any]:
    return answer | {key: unflatten(answer[key], shape, is_frames) for key in ("solution", "relaxed")}


def _answer(fields: dict[str, Any], shape: tuple[int, ...], model: Model) -> Answer:
    is_frames = _native.is_for_frames(model)
    if fields["dual"] is not None:
        edges = fields["edges"].reshape(-1, 2).astype(np.int64)
        dual_shape = (len(edges), *shape[-2 if is_frames else -1 :])
        if model == "stiefel-tikhonov":
            rows = shape[-2] + 2 * shape[-1]
            dual_shape = (len(edges), rows, fields["dual"].size // (rows * len(edges) or 1))
        elif model == "stiefel-spline":
            dual_shape = (len(edges) + 1, shape[-1], shape[-1])
        fields = fields | {"edges": edges, "dual": unflatten(fields["dual"], dual_shape, is_frames)}
    return Answer(**shaped(fields, shape, is_frames))


def denoise(
    data: ArrayLike,
    model: Model,
    lam: float,
    *,
    edges: ArrayLike | None = None,
    node_weights: ArrayLike | None = None,
    edge_weights: ArrayLike | None = None,
    method: Method | None = None,
    rho: float | None = None,
    tolerance: float | None = None,
    max_iterations: int | None = None,
    dual: bool = False,
) -> Answer:
    """Solve a model for noisy data, and prove how close the answer is to the optimum.

    Parameters
    ----------
    data
        For "binary-tv", a signal of shape (n, d) or a picture of shape (h, w, d), whose clean values are
        -1 and 1. For the other models, frames of shape (n, d, k) or (h, w, d, k).
    model
        What the nodes must be, and how differences between neighbours are charged.
    lam
        The weight λ of that charge. More gives a smoother result.
    edges
        Pairs of nodes, of shape (m, 2). Without them the nodes form a path or a grid.
    node_weights
        One for each node. A node of weight 0 counts as missing, and its data may be NaN.
    edge_weights
        One for each edge. A grid has all its horizontal edges before the vertical ones.
    method
        By default the fast one. "paper" runs the paper's ADMM from zero.
    rho
        ADMM's penalty ρ.
    tolerance
        The relative gap that counts as optimal.
    max_iterations
        The most steps to take.
    dual
        Whether the answer carries its `dual` point and its `edges`, with which anybody can check the bound.

    Raises
    ------
    ValueError
        If a shape or a value is not allowed.
    """
    array = floats("data", data)
    is_frames = _native.is_for_frames(model)
    problem = flatten(array, is_frames, edges, node_weights, edge_weights)
    settings = _settings(method, rho, tolerance, max_iterations, dual)
    answer = _native.denoise(problem, model, lam, settings)
    if is_frames:
        _warn_if_doubtful(array, edges)
    return _answer(answer, array.shape, model)


def align(frames: ArrayLike, edges: ArrayLike | None = None) -> Floats:
    """Give the same subspaces, each in the basis that best agrees with its neighbours'.

    An SVD gives a subspace in an arbitrary basis. Align such frames before you denoise them.

    Parameters
    ----------
    frames
        They have the shape (n, d, k) or (h, w, d, k). A frame with a NaN is missing, and stays as it is.
    edges
        As for `denoise`.
    """
    array = floats("frames", frames)
    is_missing = np.isnan(array).any(axis=tuple(range(array.ndim))[-2:], keepdims=True)
    aligned = _native.align(flatten(np.where(is_missing, 0.0, array), is_frames=True, edges=edges))
    return np.where(is_missing, array, unflatten(aligned, array.shape, is_frames=True))


def _settings(
    method: Method | None,
    rho: float | None,
    tolerance: float | None,
    max_iterations: float | None,
    dual: bool,
) -> dict[str, object]:
    most = None if max_iterations is None else whole("max_iterations", max_iterations)
    return {"method": method, "rho": rho, "tolerance": tolerance, "max_iterations": most, "dual": bool(dual)}


def _warn_if_doubtful(frames: Floats, edges: ArrayLike | None) -> None:
    if doubt := doubt_about(frames, edges):
        warnings.warn(doubt, stacklevel=3)


class Solver:
    """A run that can be stepped, watched and retuned. It takes the arguments of `denoise`."""

    def __init__(
        self,
        data: ArrayLike,
        model: Model,
        lam: float,
        *,
        edges: ArrayLike | None = None,
        node_weights: ArrayLike | None = None,
        edge_weights: ArrayLike | None = None,
        method: Method | None = None,
        rho: float | None = None,
        tolerance: float | None = None,
        max_iterations: int | None = None,
        dual: bool = False,
    ) -> None:
        array = floats("data", data)
        self._shape = array.shape
        self._model = model
        self._is_frames = _native.is_for_frames(model)
        self._has_blocks = model == "stiefel-tikhonov" and method == "paper"
        problem = flatten(array, self._is_frames, edges, node_weights, edge_weights)
        settings = _settings(method, rho, tolerance, max_iterations, dual)
        self._solver = _native.Solver(problem, model, lam, settings)
        if self._is_frames:
            _warn_if_doubtful(array, edges)

    def step(self, count: int = 1) -> bool:
        """Take up to `count` steps, and say whether the run is over."""
        return self._solver.step(whole("count", count))

    def set_lam(self, lam: float) -> None:
        """Change λ. The run carries on from where it is."""
        self._solver.set_lam(lam)

    def set_rho(self, rho: float) -> None:
        """Change ρ. The run carries on from where it is."""
        self._solver.set_rho(rho)

    def progress(self) -> Progress:
        """Give the figures of the current iterate, with its certificate."""
        return Progress(**self._solver.progress())

    def iterates(self) -> Iterates:
        """Give copies of the algorithm's variables."""
        x, *others = self._solver.iterates()
        side = self._shape[-2] + 2 * self._shape[-1]
        shape = (-1, side, side) if self._has_blocks else self._shape
        u, z = (unflatten(values, shape, self._is_frames) for values in others)
        return Iterates(unflatten(x, self._shape, self._is_frames), u, z)

    def result(self) -> Answer:
        """Give the current iterate, rounded and certified."""
        return _answer(self._solver.result(), self._shape, self._model)

    def __repr__(self) -> str:
        progress = self.progress()
        return f"Solver(iterations={progress.iterations}, done={progress.done}, shape={self._shape})"
