"""Hit-and-run under a formula: slice sampling along chords, and leaps between modes.

It needs no gradient and no step size, so kinks, holes and infinite peaks at a facet do it no harm.
"""

from dataclasses import replace
from math import sqrt

import numpy as np

from workers.arrays import Array
from workers.mhar.kernels.bundles import Stretch
from workers.mhar.kernels.cpu.batch import Batch, CpuKernel
from workers.mhar.kernels.cpu.tilted import Chart, Chords, Leaps, walk_slices
from workers.mhar.methods.protocol import Method, Moves
from workers.mhar.problem.body import AnyBody, Body, cancelled

# The shares of the steps that follow an edge of the body, and a mode's own shape.
EDGE_SHARE = MODE_SHARE = 1 / 3
# Evaluations of the formula in a step, until a pilot has counted them.
EVALUATIONS = 6.0
# Rates that are made at once.
BLOCK_RATES = 2**16


class Slices(Method):
    walk = "hit_and_run"
    needs = "a dense body"
    best_batch = 4
    body: Body

    def __init__(self, body: Body, moves: Moves) -> None:
        super().__init__(body, replace(moves, directions="shared", precision="float64", axes=None))
        assert body.tilt is not None
        self.tilt = body.tilt

    @classmethod
    def applies(cls, body: AnyBody) -> bool:
        return isinstance(body, Body) and body.tilt is not None

    def matrix_bytes(self) -> int:
        return 8 * self.rows * self.dimension

    def block(self, chains: int, clock: int) -> int:
        return max(64, BLOCK_RATES // self.rows)

    def cpu_cost(self, chains: int) -> float:
        d, modes = self.dimension, len(self.tilt.frames)
        formula = (self.moves.events or EVALUATIONS) * (25 + 5 * len(self.tilt.formula.operations))
        leaps = -(-modes // d) * d * (2 * d + self.rows) if modes > 1 else 0
        return 1e-9 * (300 + 0.1 * d * self.rows + chains * (3 * self.rows + formula + leaps))

    def cpu_kernel(self, seed: int, threads: int) -> CpuKernel:
        body, formula = self.body, self.tilt.formula
        rows = np.hstack([np.eye(self.dimension), body.other_rows])
        values = body.recover @ body.basis[formula.variables].T
        chart, leaps = Chart(rows, body.origin[formula.variables], values), self._leaps()

        def walk(batch: Batch, stretch: Stretch) -> int:
            random = np.random.default_rng(batch.streams[:, 0])
            directions, stretched = self._directions(stretch.steps, leaps, random)
            rates = cancelled(directions @ rows, np.abs(directions) @ np.abs(rows))
            chords = Chords(rates, directions @ values, stretched)
            return walk_slices(batch, stretch, formula.surface(), chart, chords, leaps)

        return walk

    def _leaps(self) -> Leaps:
        body, d = self.body, self.dimension
        points = body.locate(self.tilt.frames.reshape(-1, len(body.origin)))
        heights = (points @ body.A[:d].T).reshape(-1, 1 + d, d)
        axes = heights[:, 1:] - heights[:, :1]
        return Leaps(heights[:, 0].copy(), axes, np.linalg.inv(axes), np.linalg.slogdet(axes)[1])

    def _directions(
        self, count: int, leaps: Leaps, random: np.random.Generator
    ) -> tuple[Array, Array]:
        """In terms of the gaps, and which of them are stretched."""
        d, others = self.dimension, self.body.other_rows
        normal, choice = random.standard_normal((count, d)), random.random(count)
        directions = normal @ self.body.A[:d].T / sqrt(d)
        for mode, axes in enumerate(leaps.axes):
            own = (choice * len(leaps.axes) / MODE_SHARE).astype(int) == mode
            directions[own] = normal[own] @ axes
        # Two gaps change, in the ratio that keeps one more facet's slack: an edge of a simplex.
        steps = np.flatnonzero(choice > 1 - EDGE_SHARE)
        first, second = random.integers(d, size=(2, len(steps)))
        kept = random.integers(others.shape[1], size=len(steps))
        ours, theirs = others[first, kept], others[second, kept]
        alone = (first == second) | (np.abs(theirs) <= 1e-9 * np.abs(others).max(axis=0)[kept])
        directions[steps] = 0.0
        directions[steps, second] = np.where(alone, 0.0, -ours / np.where(alone, 1.0, theirs))
        directions[steps, first] = 1.0
        return directions, choice > 1 - EDGE_SHARE / 2
