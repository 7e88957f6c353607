"""Keeping numbers within the range of double precision."""

import numpy as np

from schemas.errors import Refusal
from workers.arrays import Array

# A vector that peaks within this many powers of two of 1 is not worth rescaling.
HARMLESS_EXPONENT = 16
# A difference below this share of a value is rounding.
ROUNDING = 1e-12


def normalised(vector: Array) -> tuple[Array, float]:
    """The vector over a power of two, which rounds nothing, and that power."""
    peak = max(vector.max(), -vector.min())
    exponent = int(np.frexp(peak)[1]) - 1
    exponent = exponent if abs(exponent) > HARMLESS_EXPONENT else 0
    return (np.ldexp(vector, -exponent) if exponent else vector), float(np.ldexp(1.0, exponent))


def require_finite(what: str, *values: Array | None) -> None:
    if not all(value is None or np.isfinite(value).all() for value in values):
        raise beyond_precision(what)


def beyond_precision(what: str) -> Refusal:
    return Refusal(
        "numerical_failure",
        f"{what} overflows double precision. Rescale the equations and unknowns so that the "
        "entries are closer to 1.",
    )
