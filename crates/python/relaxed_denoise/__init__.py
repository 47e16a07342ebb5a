"""Denoise colour QR codes and orthonormal frames by convex relaxation, with a certificate of optimality.

`denoise` solves a model for your array, and `Solver` does the same step by step. `clean` and `clean_file`
remove faults from measured orientations, and need no tuning. `align` prepares subspaces for denoising.
`scan` reads QR codes, and `compose` draws one.
"""

from ._clean import AmbiguousFileError, Change, Choice, Cleaned, clean, clean_file
from ._qr import Code, Payload, compose, scan
from ._solve import Answer, Iterates, Progress, Solver, align, denoise

__all__ = [
    "AmbiguousFileError",
    "Answer",
    "Change",
    "Choice",
    "Cleaned",
    "Code",
    "Iterates",
    "Payload",
    "Progress",
    "Solver",
    "align",
    "clean",
    "clean_file",
    "compose",
    "denoise",
    "scan",
]
