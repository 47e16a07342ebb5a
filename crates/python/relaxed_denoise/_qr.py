"""`scan` and `compose`."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, Protocol, runtime_checkable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arrays import Floats, floats


@runtime_checkable
class Image(Protocol):
    """Pillow's images are such."""

    @property
    def mode(self) -> str: ...

    def convert(self, mode: str) -> Any: ...


class Payload(NamedTuple):
    """A message that passed error correction. A black-and-white code has the channel "all"."""

    channel: Literal["red", "green", "blue", "all"]
    text: str | None
    """It is None for binary data."""
    bytes: bytes
    part: tuple[int, int] | None
    """If this is only a part of a message that is spread over several codes, its index and their number."""


@dataclass(frozen=True, eq=False, repr=False)
class Code:
    """A code that was found in a picture."""

    payloads: list[Payload]
    failures: dict[str, str]
    """For each channel that was not read, the reason."""
    corners: Floats
    """The four outer corners as (x, y) in pixels, clockwise from the code's top left."""
    modules: int
    """The number of modules on a side."""

    def __repr__(self) -> str:
        messages = [payload.bytes if payload.text is None else payload.text for payload in self.payloads]
        x, y = self.corners.mean(axis=0)
        return f"Code({messages}, at=({x:.0f}, {y:.0f}){f', unread={list(self.failures)}' if self.failures else ''})"


def scan(picture: ArrayLike | Image, *, corners: ArrayLike | None = None, quick: bool = False) -> list[Code]:
    """Find every QR code in a picture, in rows from the top left. A code that does not read has no payloads.

    A code that reads only in part gives a `RuntimeWarning`, and its `failures` say what is missing. So does a picture
    with more than 256 codes.

    Parameters
    ----------
    picture
        A Pillow image, or a grey, RGB or RGBA array. Unless it holds bytes, its range is stretched to theirs.
        OpenCV's pictures are BGR, which would exchange the red and the blue message. So pass
        `cv2.cvtColor(picture, cv2.COLOR_BGR2RGB)`.
    corners
        The four outer corners of one code as (x, y), if you know them.
    quick
        Leave out deblurring and the other slow ways.
    """
    if corners is not None and np.shape(corners) != (4, 2):
        raise ValueError(f"the shape of corners is {np.shape(corners)}, but must be (4, 2)")
    points = None if corners is None else floats("corners", corners).tolist()
    codes = [
        Code(
            payloads=[Payload(**payload) for payload in code["payloads"]],
            failures=dict(code["failures"]),
            corners=np.array(code["corners"]),
            modules=code["modules"],
        )
        for code in _native.scan(_rgba(picture), points, quick)
    ]
    missing = [
        f"code {index}, {channel}: {reason}"
        for index, code in enumerate(codes)
        for channel, reason in code.failures.items()
        if code.payloads
    ]
    if missing:
        warnings.warn(
            f"only a part of the content was read ({'; '.join(missing)})", RuntimeWarning, stacklevel=2
        )
    return codes


def compose(
    messages: Sequence[str | bytes],
    *,
    level: Literal["L", "M", "Q", "H"] | None = None,
    module_size: int | None = None,
    margin: int | None = None,
) -> NDArray[np.uint8]:
    """Draw a colour code of a red, a green and a blue message, as RGBA bytes of shape (h, w, 4).

    `level` is the error correction, `module_size` is in pixels, and `margin` is in modules.
    """
    is_three = not isinstance(messages, str) and len(messages) == 3
    if not is_three or not all(isinstance(message, (str, bytes)) for message in messages):
        raise ValueError("messages must be three strings or byte strings: red, green and blue")
    layers = [message.encode() if isinstance(message, str) else message for message in messages]
    side, rgba = _native.compose(layers, level, module_size, margin)
    return rgba.reshape(side, side, 4)


def _rgba(picture: ArrayLike | Image) -> NDArray[np.uint8]:
    # Pillow would clip the modes that have more than eight bits, where we can stretch them.
    if isinstance(picture, Image) and picture.mode[0] not in "IF":
        picture = picture.convert("RGBA")
    array = np.asarray(picture)
    if array.ndim not in (2, 3) or np.atleast_3d(array).shape[2] not in (1, 3, 4):
        raise ValueError(f"the shape of picture is {array.shape}, but must be (h, w), (h, w, 3) or (h, w, 4)")
    channels = np.atleast_3d(array)
    rgba = np.full((*array.shape[:2], 4), 255, np.uint8)
    rgba[..., :3] = _bytes(channels[..., :3])
    if channels.shape[2] == 4:
        rgba[..., 3] = _bytes(channels[..., 3])
    return rgba


def _bytes(values: NDArray[Any]) -> NDArray[np.uint8]:
    """Stretching serves 0 to 1, -1 to 1 and 12 bits in 16 alike, so the range need not be guessed."""
    if values.dtype == np.uint8:
        return values
    numbers = floats("picture", values)
    if not np.isfinite(numbers).all():
        raise ValueError("picture holds NaN or infinity, but must hold finite numbers")
    least = numbers.min(initial=0.0)
    span = numbers.max(initial=least) - least
    stretched: Floats = np.rint((numbers - least) * (255 / (span or 1.0)))
    return stretched.astype(np.uint8)
