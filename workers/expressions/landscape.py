"""A log density as ground to explore: its heights, climbs on it, and the size of its peaks."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from workers.arrays import Array
from workers.expressions import climbing
from workers.expressions.cpu import evaluate, values_at
from workers.expressions.gradient import Surface, gradient
from workers.expressions.parts import Hint, firsts
from workers.expressions.postfix import Expression

CLIMBING_OPERATIONS = 10**8  # for one batch of climbs: about half a second
OPERATIONS_PER_VARIABLE = 8  # what L-BFGS itself adds to an evaluation
NARROWEST, WIDEST = 1e-140, 1e140  # the square of a width must be a float64


@dataclass(frozen=True, eq=False)
class Peak:
    """A point, and the interval on each axis in which the height stays within 2 of its own.

    A *shelf* is described alike: no summit, but ground so wide that it holds mass all the same.
    """

    point: Array
    height: float
    centre: Array
    widths: Array
    """A quarter of each interval: for a normal density, the conditional standard deviations."""
    shelf: bool = False

    @cached_property
    def log_mass(self) -> float:
        """Rough, and too low where variables are correlated."""
        return self.height + float(np.log(self.widths).sum())


@dataclass(frozen=True)
class Landscape:
    """Heights are `factor` times the expression; −∞ out of bounds, and where it is not finite."""

    expression: Expression
    low: Array
    high: Array
    factor: float = 1.0

    @cached_property
    def surface(self) -> Surface:
        operations, operands, _ = self.expression
        work = np.empty((2, len(operations)))
        ends = firsts(self.expression)
        return Surface(operations, operands, ends, float(self.factor), self.low, self.high, *work)

    def following(self, hint: Hint) -> Self:
        return replace(self, expression=hint.part, factor=hint.sign)

    def heights(self, points: Array) -> Array:
        rows = points.reshape(-1, len(self.low))
        inside = np.asarray(((rows >= self.low) & (rows <= self.high)).all(axis=1))
        return self._scaled(values_at(self.expression, rows), inside).reshape(points.shape[:-1])

    def along(self, point: Array, axis: int, positions: Array) -> Array:
        """The heights with one coordinate of `point` at each of `positions`."""
        operations, operands, depth = self.expression
        stack = np.empty((len(point) + depth, len(positions)))
        stack[: len(point)], stack[axis] = point[:, None], positions
        evaluate(operations, operands, stack, len(point), len(positions))
        inside = (positions >= self.low[axis]) & (positions <= self.high[axis])
        return self._scaled(stack[len(point)], inside)

    def _scaled(self, values: Array, inside: Array) -> Array:
        heights, defined = np.full(len(values), -np.inf), inside & np.isfinite(values)
        with np.errstate(over="ignore"):
            return np.multiply(self.factor, values, out=heights, where=defined)

    def climb(
        self, starts: Array | Sequence[Array], scales: Array, allowed: float = CLIMBING_OPERATIONS
    ) -> tuple[Array, Array]:
        """The tops and their heights, for as many of the starts as `allowed` operations cover."""
        tops, heights = np.array(starts, np.float64).reshape(-1, len(scales)), []
        each = len(self.expression.operations) + OPERATIONS_PER_VARIABLE * len(scales)
        work, scales = climbing.ropes(len(scales)), np.array(scales)
        for top in tops:
            height, evaluations = climbing.climb(self.surface, top, scales, work)
            heights.append(height)
            if (allowed := allowed - each * evaluations) < 0:
                break
        return tops[: len(heights)], np.array(heights)

    def intervals(self, point: Array, directions: Array) -> tuple[Array, Array]:
        """The middle and the width of `Peak`'s interval along each direction, as its multiples."""
        both, lengths = np.concatenate([directions, -directions]), np.empty(2 * len(directions))
        both = np.ascontiguousarray(both)
        climbing.reach(self.surface, np.array(point), both, np.empty(len(point)), lengths)
        above, below = lengths.reshape(2, -1)
        return (above - below) / 2, (above + below) / 4

    def peak_at(self, point: Array, height: float, scales: Array, shelf: bool = False) -> Peak:
        """`scales` is a guess at the widths."""
        shifts, widths = scales * np.array(self.intervals(point, np.diag(scales)))
        return Peak(point, height, point + shifts, widths.clip(NARROWEST, WIDEST), shelf)

    def neighbour(self, peak: Peak, axis: int, at: float, height: float, shelf: bool) -> Peak:
        """A peak that differs from `peak` on one axis alone."""
        point, centre, widths = peak.point.copy(), peak.centre.copy(), peak.widths.copy()
        guess = abs(at - point[axis]) if shelf else widths[axis]
        point[axis], direction = at, np.where(np.arange(len(point)) == axis, guess, 0.0)
        shift, width = guess * np.ravel(self.intervals(point, direction[None]))
        centre[axis], widths[axis] = at + shift, min(max(width, NARROWEST), WIDEST)
        return Peak(point, height, centre, widths, shelf)

    def ellipsoid(self, peak: Peak) -> tuple[Array, Array]:
        """A centre, and a lower triangular factor of a covariance, that fit the peak.

        The curvature gives only the axes. Their lengths are measured, which suits a cusp, a flat
        top or a ring as well.
        """
        point, widths, d = peak.point, peak.widths, len(peak.point)
        steps, slopes = np.diag(widths / 16), np.empty((2 * d, d))
        probes = np.concatenate([point + steps, point - steps])
        if d == 1 or not np.isfinite(self.heights(probes)).all():
            return peak.centre, np.diag(widths)
        for probe, row in zip(probes, slopes, strict=True):
            gradient(self.surface, probe, row)
        with np.errstate(over="ignore", invalid="ignore"):
            curvature = np.nan_to_num((slopes[d:] - slopes[:d]) * widths).clip(-WIDEST, WIDEST)
        turned = np.linalg.eigh(curvature + curvature.T)[1].T
        shifts, lengths = self.intervals(point, turned * widths)
        lower = np.linalg.qr(lengths[:, None] * turned).R.T
        if not (np.abs(np.diag(lower)) * widths > NARROWEST).all():
            return peak.centre, np.diag(widths)
        return point + shifts @ turned * widths, widths[:, None] * lower * np.sign(np.diag(lower))
