"""The slice of a line: where the potential has risen by less than an exponential variate E.

Its ends are the roots of slope·t + ½·curvature·t² = E, written so that no terms cancel.
"""

from collections.abc import Callable
from typing import Any

from workers.mhar.kernels.bundles import TINY


def slice_formula(multiply_add: Any, sqrt: Any, where: Any) -> Callable[..., tuple[Any, Any]]:
    """The formula in the arithmetic of scalars, vectors or tensors."""

    def slice_ends(slope: Any, curvature: Any, height: Any) -> tuple[Any, Any]:
        twice = height * 2.0
        span = sqrt(multiply_add(twice, curvature, slope * slope)) + abs(slope) + TINY
        uphill, downhill = twice / span, span / curvature
        return -where(slope > 0, downhill, uphill), where(slope > 0, uphill, downhill)

    return slice_ends
