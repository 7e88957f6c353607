"""The shift of each variable between two polytope results."""

from math import hypot, inf, sqrt
from typing import NamedTuple

from schemas.comparisons import Comparison, Shift
from schemas.errors import Refusal
from schemas.mhar import MharResult

# Two constants are the same if they agree to this share of their size,
SAME_VALUE = 1e-9
# or to this share of the largest mean, as two roundings of zero do.
SAME_ZERO = 1e-12


class Estimate(NamedTuple):
    mean: float
    sd: float
    """0 for a constant, whatever rounding did to its draws."""
    error: float | None


def compare(first: MharResult, second: MharResult) -> Comparison:
    before, after = _estimates(first), _estimates(second)
    shared = [name for name in before if name in after]
    if not shared:
        raise Refusal(
            "conflict",
            f"The jobs share no variable: one has {first.names[0]!r} and the like, the other "
            f"{second.names[0]!r}. Compare jobs whose variables have the same names.",
        )
    zero = SAME_ZERO * max(map(abs, first.mean + second.mean))
    shifts = [_shift(name, before[name], after[name], zero) for name in shared]
    shifts.sort(key=lambda one: inf if one.shift is None else abs(one.shift), reverse=True)
    return Comparison(
        items=shifts,
        only_first=[name for name in before if name not in after],
        only_second=[name for name in after if name not in before],
        converged=first.converged and second.converged,
    )


def _estimates(result: MharResult) -> dict[str, Estimate]:
    columns = zip(result.names, result.mean, result.sd, result.standard_error, strict=True)
    return {
        name: Estimate(mean, 0.0 if error == 0 else sd, error) for name, mean, sd, error in columns
    }


def _shift(name: str, first: Estimate, second: Estimate, zero: float) -> Shift:
    change, spread = second.mean - first.mean, hypot(first.sd, second.sd) / sqrt(2)
    shift = error = None
    if spread > 0:
        shift = change / spread
        error = _error(first, second, shift, spread)
    elif abs(change) <= max(zero, SAME_VALUE * abs(first.mean)):
        shift = error = 0.0
    return Shift(
        name=name,
        shift=shift,
        standard_error=error,
        first_mean=first.mean,
        second_mean=second.mean,
        first_sd=first.sd,
        second_sd=second.sd,
    )


def _error(first: Estimate, second: Estimate, shift: float, spread: float) -> float | None:
    """From the two means, and from the spread, which matters most in a large shift.

    The error of a standard deviation is taken as √2 times that of the mean, as it is for an
    exponential law. That is twice a Gaussian's; a polytope's marginals mostly lie between.
    """
    if first.error is None or second.error is None:
        return None
    of_change = hypot(first.error, second.error)
    of_spread = hypot(first.sd / spread * first.error, second.sd / spread * second.error) / sqrt(2)
    return hypot(of_change, shift * of_spread) / spread
