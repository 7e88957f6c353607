"""Whether ρ(|H|) < 1, without which no choice of probabilities makes walks converge."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.sparse import csr_array, eye_array
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu

from workers.arrays import Array
from workers.context import Context
from workers.multiway.kernels.cpu.sparse import (
    LEAST_ENTRY,
    VISITS_PER_REPORT,
    Rows,
    absolute_product,
    power_steps,
    visits,
)

# A sum of 1 can round to just below it, and must not pass for a contraction.
MARGIN = 1e-9
# Bounds this close to 1 count as 1.
ROUNDING = 1e-12
# Above this, a sharp lower bound is worth its cost: pilot walks can all miss a small part of the
# matrix that holds a walk almost for ever.
NEARLY_ONE = 1 - 1e-6
# Visits to spend on a verdict (some seconds), and on sharper bounds once it is known.
VERDICT_VISITS = 3 * 10**9
POLISH_VISITS = 2 * 10**6
FIRST_STEPS = 8
# Finding the components of a large matrix costs more than this many products with it.
EARLY_STEPS = 24
# The share of a vector that such a step keeps, so that it stays positive at an empty row.
EARLY_SHIFT = 1 / 16
# Up to this size even a dense factorisation is quick, and settles what iterating is slow to.
FACTORISED_SIZE = 2500
INVERSE_ITERATIONS = 50
# How often to drop the states that hold a lower bound back.
PEELINGS = 8
# Bounds this close together are as good as the radius, for advice.
SHARP = 1e-4


@dataclass(frozen=True)
class Radius:
    """lower ≤ ρ(|matrix|) ≤ upper."""

    lower: float
    upper: float
    verdict: Literal["below", "not below", "undecided"]
    """How ρ compares with 1. The pattern can show `below` while `upper` is still 1."""


def bound_radius(matrix: csr_array, sums: Array, context: Context) -> Radius:
    """For any v > 0, ρ lies between the extremes of (|M|·v)/v on the component that attains it."""
    if (upper := float(sums.max())) < 1 - MARGIN:
        lower = float(sums.min())
        if upper > NEARLY_ONE:
            lower = max(lower, _local_lower_bound(matrix, np.ones(len(sums)), NEARLY_ONE))
        return Radius(lower, upper, "below")
    context.progress("testing convergence", 0.0)
    if FIRST_STEPS * visits(matrix) > POLISH_VISITS and (found := _if_well_mixed(matrix, sums)):
        return found
    inner, labels, count = _within_components(matrix)
    v = np.ones(len(labels))
    lower, upper = power_steps(Rows.of(inner), labels, count, v, 1)
    # An irreducible matrix with row sums of at most 1, and one of less, has ρ < 1.
    leaks = upper <= 1 + ROUNDING and lower < 1 - MARGIN
    each, spent, steps, next_peeling = visits(inner), 0, FIRST_STEPS, 0
    while True:
        below, not_below = leaks or upper < 1 - ROUNDING, lower >= 1 - ROUNDING
        sharp = upper - lower <= 1e-3 * abs(1 - upper) + ROUNDING
        if below or not_below:
            if sharp or spent + steps * each > POLISH_VISITS:
                break
        elif spent > VERDICT_VISITS:
            lower = max(lower, _symmetric_lower_bound(inner, v))
            return Radius(lower, upper, "undecided" if lower < 1 - ROUNDING else "not below")
        elif spent > 10 * POLISH_VISITS and len(v) <= FACTORISED_SIZE:
            return _by_factorising(inner, labels, count, lower, upper)
        steps = min(steps, max(1, VISITS_PER_REPORT // each))
        low, high = power_steps(Rows.of(inner), labels, count, v, steps)
        lower, upper = max(lower, low), min(upper, high)
        spent, steps = spent + steps * each, 2 * steps
        if not below and lower < 1 < upper and spent >= next_peeling:
            lower, next_peeling = max(lower, _local_lower_bound(inner, v, 1.0)), 2 * spent
        context.progress("testing convergence", spent / VERDICT_VISITS)
    if not_below:
        return Radius(lower, max(lower, upper), "not below")
    if upper > NEARLY_ONE and not sharp:
        if len(v) <= FACTORISED_SIZE:
            return _by_factorising(inner, labels, count, lower, upper)
        lower = max(lower, _local_lower_bound(inner, np.ones(len(v)), NEARLY_ONE))
    return Radius(lower, min(upper, 1.0), "below")


def sharp_bounds(matrix: csr_array, context: Context) -> tuple[float, float]:
    """Bounds on a positive ρ(|matrix|) of any size, as close as a few seconds bring them."""
    inner, labels, count = _within_components(matrix)
    v, each = np.ones(len(labels)), visits(inner)
    lower, upper = power_steps(Rows.of(inner), labels, count, v.copy(), 1)
    spent, steps = 0, 8
    while upper - lower > SHARP * upper and spent < VERDICT_VISITS / 4:
        # The iteration's shift suits a radius near 1.
        unit = upper
        low, high = power_steps(Rows.of(inner / unit), labels, count, v, steps)
        lower, upper = max(lower, low * unit), min(upper, high * unit)
        spent += steps * each
        steps = min(2 * steps, max(8, VISITS_PER_REPORT // each))
        context.progress("testing convergence", 4 * spent / VERDICT_VISITS)
    return lower, upper


def _if_well_mixed(matrix: csr_array, sums: Array) -> Radius | None:
    """A few steps on the matrix as a whole, for as long as they promise to show that ρ < 1."""
    v, before = sums + EARLY_SHIFT, sums.max()
    for _ in range(EARLY_STEPS):
        product = absolute_product(matrix, v)
        ratios = product / v
        lower, upper = float(ratios.min()), float(ratios.max())
        if upper < NEARLY_ONE:
            return Radius(lower, upper, "below")
        if not (lower < 1 and upper < (1 - SHARP) * before):
            break
        v, before = product + EARLY_SHIFT * v, upper
    return None


def _within_components(matrix: csr_array) -> tuple[csr_array, Array, int]:
    """|matrix| without entries between strongly connected components: ρ stays as it is."""
    inner = abs(matrix)
    inner.eliminate_zeros()
    count, labels = connected_components(inner, connection="strong")
    if count > 1:
        inner.data[np.repeat(labels, np.diff(inner.indptr)) != labels[inner.indices]] = 0
        inner.eliminate_zeros()
    return inner, labels.astype(np.uint32), int(count)


def _local_lower_bound(inner: csr_array, v: Array, bar: float) -> float:
    """ρ is no less than that of any part, and a small bad part shows long before v settles."""
    v, best = v.copy(), 0.0
    for _ in range(PEELINGS):
        kept = np.flatnonzero(v)
        if not len(kept):
            break
        ratios = absolute_product(inner, v)[kept] / v[kept]
        best = max(best, float(ratios.min()))
        if best >= bar:
            break
        v[kept[ratios < bar]] = 0
    return best


def _symmetric_lower_bound(inner: csr_array, v: Array) -> float:
    """ρ(B) is no less than a Rayleigh quotient of √(B∘Bᵀ), which converges far sooner on grids."""
    mutual = inner.multiply(inner.T).sqrt()
    return float((v * (mutual @ v)).sum() / (v * v).sum())


def _by_factorising(
    inner: csr_array, labels: Array, count: int, lower: float, upper: float
) -> Radius:
    """(I − B)⁻¹ keeps vectors positive exactly if ρ < 1, and its powers sharpen the bounds fast."""
    v = np.ones(len(labels))
    try:
        factors = splu((eye_array(len(v)) - inner).tocsc())
    except RuntimeError:  # singular: 1 is an eigenvalue
        return Radius(1.0, max(1.0, upper), "not below")
    for _ in range(INVERSE_ITERATIONS):
        v = factors.solve(v)
        if not (np.isfinite(v).all() and v.min() > 0):
            return Radius(1.0, max(1.0, upper), "not below")
        peaks = np.zeros(count)
        np.maximum.at(peaks, labels, v)
        v = np.maximum(v / peaks[labels], LEAST_ENTRY)
        low, high = power_steps(Rows.of(inner), labels, count, v.copy(), 1)
        lower, upper = max(lower, low), min(upper, high)
    return Radius(lower, upper, "below" if upper < 1 - ROUNDING else "not below")
