"""`clean` and `clean_file`."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import datetime
from os import PathLike
from typing import Any, Literal, NamedTuple, Protocol, runtime_checkable

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import Floats, flat, flatten, floats, indices
from ._solve import Answer, Model, shaped

# The last row of a pose may be off by the rounding of single precision, or of six printed decimals.
_PRINTED_DIGITS = 1e-5


@runtime_checkable
class Rotations(Protocol):
    """SciPy's `Rotation` is one."""

    def as_matrix(self) -> ArrayLike: ...


class Change(NamedTuple):
    """What happened to the nodes from `first` to `last`, both included.

    A spike was replaced, and a gap was filled. A step was kept, and so was a doubt, which may be a fault.
    `degrees` is the largest change or jump there.
    """

    kind: Literal["spike", "gap", "step", "doubt"]
    first: int
    last: int
    degrees: float


@dataclass(frozen=True, eq=False, repr=False)
class Cleaned(Answer):
    """Cleaned frames, and what was chosen on the way. Nodes that were left empty are NaN."""

    model: Model
    lam: float
    changes: list[Change]
    summary: str
    """What was done, in a few sentences. The wording may change."""

    def __repr__(self) -> str:
        return f"Cleaned({self.status}, shape={self.solution.shape}, summary={self.summary!r})"


class Choice(NamedTuple):
    """One way to read a file. Pass its `layout` to `clean_file`."""

    label: str
    layout: dict[str, Any]


class AmbiguousFileError(ValueError):
    """A file can be read in several ways, which are listed in `choices`."""

    def __init__(self, question: str, choices_as_json: str) -> None:
        super().__init__(question, choices_as_json)
        self.choices = [Choice(**choice) for choice in json.loads(choices_as_json)]

    def __str__(self) -> str:
        labels = [f"\n  choices[{at}]: {choice.label}" for at, choice in enumerate(self.choices)]
        return f"{self.args[0]} Pass layout=error.choices[i].layout to say which:{''.join(labels)}"


def clean(
    frames: ArrayLike | Rotations,
    times: ArrayLike | None = None,
    *,
    model: Model | None = None,
    lam: float | None = None,
    outliers: ArrayLike | None = None,
    steps: ArrayLike | None = None,
    largest_hole: int | None = None,
    force: bool = False,
) -> Cleaned:
    """Remove outliers and noise from frames, and fill their gaps. Whatever is not given is chosen.

    Parameters
    ----------
    frames
        A SciPy `Rotation`, or an array of shape (n, d, k) or (h, w, d, k). A frame with a NaN is missing.
        Of a `RigidTransform`, or of other homogeneous poses, the rotations are cleaned and the translations kept.
    times
        One for each frame of a sequence, as numbers in any unit, or as dates with or without a time zone.
    model, lam
        As for `denoise`.
    outliers
        The frames to distrust. An empty list trusts all.
    steps
        The frames after which the signal really jumps.
    largest_hole
        The most missing frames in a run that is filled. By default all are.
    force
        Clean even frames that are no more like their neighbours than like any others. By default those are refused.
    """
    whole = floats("frames", frames.as_matrix() if isinstance(frames, Rotations) else frames)
    are_poses = _are_poses(whole)
    array = whole[..., :-1, :-1] if are_poses else whole
    # To the crate, a frame of zeros is missing.
    is_missing = np.isnan(array).any(axis=tuple(range(array.ndim))[-2:], keepdims=True)
    data = flatten(np.where(is_missing, 0.0, array), is_frames=True)
    choices = _choices(model, lam, outliers, steps, largest_hole, force)
    cleaned = _cleaned(_native.clean(data, None if times is None else _numbers(times), choices))
    if not are_poses:
        return cleaned
    return replace(cleaned, solution=_posed(cleaned.solution, whole), relaxed=_posed(cleaned.relaxed, whole))


def clean_file(
    source: str | PathLike[str],
    target: str | PathLike[str],
    *,
    layout: Mapping[str, Any] | None = None,
    keep_copies: bool = False,
    model: Model | None = None,
    lam: float | None = None,
    outliers: ArrayLike | None = None,
    steps: ArrayLike | None = None,
    largest_hole: int | None = None,
    boundary_angle: float | None = None,
    force: bool = False,
) -> Cleaned:
    """Clean a log or a crystal map, and write it to `target` with only its orientations changed.

    Parameters
    ----------
    layout
        How to read a table, where that cannot be worked out.
    keep_copies
        Leave the columns that hold the orientation a second time as they are.
    boundary_angle
        For a crystal map, the degrees between neighbours from which they are in different grains.

    The other options are those of `clean`.

    Raises
    ------
    AmbiguousFileError
        If the file can be read in several ways. Nothing is written then.
    """
    choices = _choices(model, lam, outliers, steps, largest_hole, force, boundary_angle)
    layout_as_json = json.dumps(None if layout is None else dict(layout))
    return _cleaned(_native.clean_file(source, target, layout_as_json, keep_copies, choices))


def _are_poses(array: Floats) -> bool:
    """Whether these are poses in space or in the plane, whose last row, or else last column, is 0 … 0 1."""
    if array.ndim < 3 or array.shape[-2:] not in ((3, 3), (4, 4)):
        return False
    known = array[~np.isnan(array).any(axis=(-2, -1)) & array.any(axis=(-2, -1))]
    unit = np.eye(array.shape[-1])[-1]
    ends_so = [np.allclose(edge, unit, atol=_PRINTED_DIGITS) for edge in (known[:, -1], known[:, :, -1])]
    # With both, 3×3 matrices are turns about z.
    return known.size > 0 and any(ends_so) and not (all(ends_so) and array.shape[-1] == 3)


def _posed(rotations: Floats, poses: Floats) -> Floats:
    result = poses.copy()
    result[..., :-1, :-1] = rotations
    return result


def _numbers(times: ArrayLike) -> Floats:
    # NumPy has no time zones, so it would hold pandas' times with one as objects.
    has_zone = getattr(getattr(times, "dtype", None), "tz", None) is not None
    array = np.asanyarray(times, dtype="datetime64[ns]" if has_zone else None)
    if array.dtype == object and all(isinstance(time, datetime) for time in array.flat):
        # pandas' missing time is a datetime too, whose year is NaN.
        array = np.array([np.nan if np.isnan(time.year) else time.timestamp() for time in array.flat])
    if array.dtype.kind in "mM":
        # Counting from a time in the log keeps the nanoseconds that a float would lose.
        known = array[~np.isnat(array)]
        array = (array - known[0]) / np.timedelta64(1, "s") if known.size else np.full(array.shape, np.nan)
    return flat(floats("times", array))


def _choices(
    model: Model | None,
    lam: float | None,
    outliers: ArrayLike | None,
    steps: ArrayLike | None,
    largest_hole: int | None,
    force: bool,
    boundary_angle: float | None = None,
) -> dict[str, object]:
    return {
        "model": model,
        "lam": lam,
        "outliers": indices("outliers", outliers),
        "steps": indices("steps", steps),
        "largest_hole": largest_hole,
        "boundary_angle": boundary_angle,
        "force": bool(force),
    }


def _cleaned(fields: dict[str, Any]) -> Cleaned:
    answer = shaped(fields["answer"], tuple(fields["shape"]), is_frames=True)
    answer["solution"][~answer["solution"].any(axis=(-2, -1))] = np.nan
    changes = [Change(*change) for change in fields["changes"]]
    return Cleaned(
        **answer, model=fields["model"], lam=fields["lam"], changes=changes, summary=fields["summary"]
    )
