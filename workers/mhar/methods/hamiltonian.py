"""The billiard walk under a formula: Hamiltonian Monte Carlo that reflects at facets.

A flight is cut into straight legs, and between them the gradient kicks the velocity (Neal 2011).
Metropolis's rule at its end makes it exact, however rough the kicks are.
"""

from abc import abstractmethod
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from workers.arrays import Array
from workers.context import Context
from workers.mhar.kernels.bundles import Stretch
from workers.mhar.kernels.cpu.batch import Batch, CpuKernel
from workers.mhar.kernels.cpu.tilted import drift, slopes_at
from workers.mhar.kernels.cpu.variates import normals
from workers.mhar.methods.protocol import Method, Moves
from workers.mhar.methods.sparse_billiard import SparseBilliard
from workers.mhar.prepare.sparse.body import SparseBody
from workers.mhar.problem.body import AnyBody, Body

# The longest flight, in standard deviations of the body. The shortest takes this share of it.
FLIGHT_SPREADS = 3.0
SHORTEST = 0.2
# With more kicks than this, slices deserve the first pilot of a body that is small.
FEW_KICKS = 32
# Seconds that NumPy takes over the calls of one leg, whatever their size.
LEG_SECONDS = 6e-5


class Leg(NamedTuple):
    points: Array
    velocities: Array
    landed: Array
    events: int


class Hamiltonian(Method):
    walk = "billiard"
    needs = "a formula"
    crosses_body = True
    cpu_updates = 1e-6

    def __init__(self, body: AnyBody, moves: Moves) -> None:
        moves = replace(moves, directions="independent", precision="float64", axes=None)
        super().__init__(body, moves)
        assert body.tilt is not None
        self.tilt = body.tilt
        self.kicks, self.origin = max(1, self.tilt.kicks), body.origin[self.tilt.formula.variables]

    @property
    @abstractmethod
    def basis(self) -> Array:
        """The formula's u is origin + basis·y."""

    @abstractmethod
    def tangent(self, vectors: Array) -> Array:
        """Their part along which y can move."""

    @abstractmethod
    def leg(self, points: Array, velocities: Array, times: Array) -> Leg:
        """A straight flight with its reflections. The velocities still need `tangent`."""

    def affordable(self, context: Context) -> bool:
        return self.tilt.kicks > 0 and self.matrix_bytes() <= context.limits.memory_bytes / 2

    def promising(self) -> bool:
        return self.kicks <= FEW_KICKS or not len(self.tilt.frames)

    def fitted(self, spread: float = 1.0) -> Moves:
        return replace(self.moves, longest_step=FLIGHT_SPREADS * spread, events=self.dimension)

    def formula_cost(self, chains: int) -> float:
        """Seconds for the kicks of a step."""
        each = 10 * len(self.tilt.formula.operations) + 0.2 * len(self.origin) * self.dimension
        return (self.kicks + 1) * (LEG_SECONDS + 1e-9 * chains * each)

    def cpu_kernel(self, seed: int, threads: int) -> CpuKernel:
        def walk(batch: Batch, stretch: Stretch) -> int:
            points, events, drawn = self.body.settle(batch.slack), 0, 0
            for step in range(stretch.steps):
                events += self.step(points, batch.streams)[1]
                if step == stretch.due[drawn]:
                    stretch.gaps[:, drawn] = self.body.slack(points)[:, : self.body.coordinates]
                    drawn += 1
            batch.slack[:] = self.body.slack(points)
            return events

        return walk

    @np.errstate(over="ignore", invalid="ignore")
    def step(self, points: Array, streams: Array) -> tuple[Array, int]:
        """Moves the points in place. Gives the chance that each had to move, and the events."""
        formula, basis, random = self.tilt.formula, self.basis, np.random.default_rng(streams[:, 0])
        surface, events, sound = formula.surface(), 0, np.ones(len(points), bool)
        times = self.moves.longest_step / self.kicks * random.uniform(SHORTEST, 1, len(points))

        def kicked(y: Array, v: Array, share: float) -> Array:
            slopes = slopes_at(surface, self.origin + y @ basis.T)
            return self.tangent(v + (share * times[:, None] * slopes) @ basis)

        def energy(y: Array, v: Array) -> Array:
            return np.square(v).sum(axis=1) / 2 - formula.heights(self.origin + y @ basis.T)

        y, v = points, self.tangent(normals(len(points), points.shape[1], streams, np.float64))
        before, v = energy(y, v), kicked(y, v, 0.5)
        for left in reversed(range(self.kicks)):
            # So fast a flight has gone wrong. Its reverse is as fast, so undoing it keeps the law.
            sound &= np.square(v).sum(axis=1) < 4 * self.dimension + 200
            y, v = np.where(sound[:, None], y, points), np.where(sound[:, None], v, 0.0)
            y, v, landed, count = self.leg(y, v, times)
            sound, events, v = sound & landed, events + count, kicked(y, v, 1.0 if left else 0.5)
        chance = np.nan_to_num(np.exp(np.minimum(before - energy(y, v), 0.0))) * sound
        np.copyto(points, y, where=(random.random(len(points)) < chance)[:, None])
        return chance, events


class DenseHamiltonian(Hamiltonian):
    best_batch = 64
    body: Body

    @classmethod
    def applies(cls, body: AnyBody) -> bool:
        return isinstance(body, Body) and body.tilt is not None

    def matrix_bytes(self) -> int:
        return 8 * self.rows * (self.rows + self.dimension)

    def cpu_cost(self, chains: int) -> float:
        legs = (self.moves.events + self.kicks) * 1.5 * (self.rows + self.dimension)
        products = 0.15 * self.kicks * self.rows * self.dimension
        return self.formula_cost(chains) + 1e-9 * chains * (legs + products)

    @cached_property
    def basis(self) -> Array:
        return self.body.basis[self.tilt.formula.variables]

    @cached_property
    def mirrors(self) -> Array:
        A = self.body.A
        doubled = 2 * A / np.square(A).sum(axis=1, keepdims=True)
        return np.hstack([doubled @ A.T, doubled])

    def tangent(self, vectors: Array) -> Array:
        return vectors

    def leg(self, points: Array, velocities: Array, times: Array) -> Leg:
        both, left = np.array([points, velocities]), times.copy()
        motion = np.concatenate([both @ self.body.A.T, both], axis=2)
        events = drift(motion, self.mirrors, self.rows, left, 1000 + 50 * self.rows)
        return Leg(motion[0, :, self.rows :], motion[1, :, self.rows :], left <= 0, events)


class SparseHamiltonian(Hamiltonian):
    best_batch = pilot_chains = SparseBilliard.best_batch
    body: SparseBody

    def __init__(self, body: SparseBody, moves: Moves) -> None:
        super().__init__(body, moves)
        self.flights = SparseBilliard(body, moves)

    @classmethod
    def applies(cls, body: AnyBody) -> bool:
        return isinstance(body, SparseBody) and body.tilt is not None

    def matrix_bytes(self) -> int:
        return self.flights.matrix_bytes()

    def cpu_cost(self, chains: int) -> float:
        straight = SparseBilliard(self.body, replace(self.moves, events=0.0)).cpu_cost(chains)
        return self.formula_cost(chains) + self.flights.cpu_cost(chains) + self.kicks * straight

    @cached_property
    def basis(self) -> Array:
        return self.body.basis[self.tilt.formula.variables].toarray()

    def tangent(self, vectors: Array) -> Array:
        return self.body.projector.apply(vectors)

    def leg(self, points: Array, velocities: Array, times: Array) -> Leg:
        flight = self.flights.fly(points, velocities, times)
        return Leg(flight.points, velocities - flight.turns, flight.landed, flight.events)
