"""A walk on a body: the matrices that its kernels read, and what a step costs."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from schemas.mhar import Directions, Precision, Walk
from workers.mhar.body import Body
from workers.mhar.elimination import cancelled
from workers.mhar.independent import WIDTH
from workers.mhar.variates import LANES
from workers.sampler import Array

# Below this share of entries, and above this many, a sparse product beats a dense one.
SPARSE_SHARE = 0.04
SPARSE_SIZE = 10_000
# In torch every flight has equally many legs, and one that needs more is undone. Durations are
# uniform, so the longest flights have about twice the average number of reflections.
LEGS_PER_REFLECTION = 2.2
SPARE_LEGS = 6
# Seconds for one pass of torch over the slacks: to launch it, and for each slack. The GPU's figures
# are estimates, from the cost of a kernel in a CUDA graph and from 500 GB/s.
TORCH_PASS = {"cpu": (6e-6, 3e-10), "cuda": (6e-6, 3e-11)}


@dataclass(frozen=True)
class Moves:
    """How chains move."""

    walk: Walk
    directions: Directions = "shared"
    precision: Precision = "float64"
    axes: Array | None = None
    """Directions are drawn in these coordinates, as columns; None for the body's own."""
    longest_flight: float = 0.0
    reflections: float = 0.0
    """In an average flight."""

    @property
    def in_lanes(self) -> bool:
        return self.walk != "billiard" and self.directions == "shared"


class Course:
    """Everything here follows from the body and the moves, so none of it is stored."""

    def __init__(self, body: Body, moves: Moves) -> None:
        self.body, self.moves = body, moves
        self.rows, self.dimension = body.A.shape
        self.dtype = np.dtype(moves.precision)
        self.uniform = body.gradient is None

    @cached_property
    def A(self) -> Array:
        """The rate at which each slack falls along each axis."""
        A, axes = self.body.A, self.moves.axes
        return A if axes is None else cancelled(A @ axes, np.abs(A) @ np.abs(axes))

    @cached_property
    def entries(self) -> int:
        return int(np.count_nonzero(self.A))

    @property
    def sparse(self) -> bool:
        return self.A.size > SPARSE_SIZE and self.entries < SPARSE_SHARE * self.A.size

    @property
    def legs(self) -> int:
        return SPARE_LEGS + int(LEGS_PER_REFLECTION * self.moves.reflections)

    @cached_property
    def field(self) -> tuple[Array, Array, Array]:
        """Along the axes, the potential's gradient is base − gaps·pull; the last is its Hessian.

        An exponential density has neither pull nor Hessian, and they have no rows.
        """
        body, none = self.body, np.empty((0, self.dimension))
        assert body.gradient is not None
        axes = np.eye(self.dimension) if self.moves.axes is None else self.moves.axes
        if body.precision is None:
            return body.gradient @ axes, none, none
        turned = body.precision @ axes
        pull = self.body.recover @ turned
        return body.gradient @ axes + pull.sum(axis=0), pull, axes.T @ turned

    def mirrors(self, out: Array) -> Array:
        """Fill row j with 2·A·aⱼ/|aⱼ|², padded with zeros."""
        padded = np.zeros((out.shape[1], self.dimension))
        padded[: self.rows] = self.A
        doubled = 2 * self.A / np.square(self.A).sum(axis=1, keepdims=True)
        return np.matmul(doubled, padded.T, out=out)

    @cached_property
    def other_rows(self) -> Array:
        """The slacks after the gaps are 1 − (1 − gaps)·other_rows."""
        return self.body.recover @ self.body.A[self.dimension :].T

    def held_inside(self, gaps: Array) -> Array:
        """Gaps (points, dimension), drawn towards the centre if rounding left a point outside."""
        heights = 1 - np.maximum(gaps, 0)
        farthest = (heights @ self.other_rows).max(axis=1, keepdims=True, initial=1.0)
        return 1 - heights / farthest

    def settle(self, slack: Array) -> Array:
        """The points y with these slacks."""
        return (1 - self.held_inside(slack[:, : self.dimension])) @ self.body.recover

    def cost(self, team: int) -> float:
        """Seconds of one core for one step of a team of chains, from counts and not from a clock.

        The nanoseconds per row and per product were measured; only their ratios steer a choice.
        """
        moves, d, padded = self.moves, self.dimension, self.rows + -self.rows % WIDTH
        product = d + (0.5 * self.entries if self.sparse else 0.04 * padded * d)
        quadratic = d * d if self.body.precision is not None else 0
        if moves.walk == "billiard":
            each = 0.45 * padded + 12 + (0 if self.uniform else 40 + d)
            bounces = 0 if self.uniform else 0.15 * d**0.5 * (padded * d + quadratic)
            return 1e-9 * team * (product + (moves.reflections + 1) * each + bounces)
        direction = product + 0.08 * quadratic if moves.walk == "hit_and_run" else 0
        if not moves.in_lanes:
            density = 0 if self.uniform else 20 + d
            return 1e-9 * team * (direction + 0.7 * padded + 12 + density)
        if moves.walk == "hit_and_run":
            direction, touched = direction + 2.5 * self.rows, float(self.rows)
        else:
            touched = min(self.rows, 2 * self.entries / d)
        tile = 1.3 * touched + 15 + (0 if self.uniform else 40 + d)
        return 1e-9 * (direction + tile * -(-team // LANES))

    def torch_cost(self, team: int, device: str) -> float:
        """The same for the torch kernels, which take no advantage of zeros."""
        launch, each = TORCH_PASS["cpu" if device == "cpu" else "cuda"]
        one_pass = launch + each * self.rows * team
        product = 0.15 * each * self.rows * self.dimension * team
        passes = 5 if self.uniform else 12
        if self.moves.walk == "billiard":
            return product + self.legs * (
                1.5 * passes * one_pass + (0 if self.uniform else product)
            )
        own = self.moves.walk == "hit_and_run" and self.moves.directions == "independent"
        return passes * one_pass + (product if own else 0)
