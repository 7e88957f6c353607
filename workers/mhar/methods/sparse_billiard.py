"""The billiard walk on a sparse body, whose walls are the bounds of its own variables.

A velocity is P·z for a Gaussian z. Under a density, each term of the potential first becomes a pair
of walls: the ends of its slice. The flight is then an ordinary one, and keeps the law exactly.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from workers.arrays import Array
from workers.mhar.kernels.bundles import TINY, Stretch
from workers.mhar.kernels.cpu.batch import CHAIN_LANES, Batch, CpuKernel
from workers.mhar.kernels.cpu.flights import Departure, Walls, landed, take_off, unprojected
from workers.mhar.kernels.cpu.projection import POINT_LANES
from workers.mhar.kernels.cpu.reflections import Box, Kicks, reflect
from workers.mhar.kernels.cpu.variates import normals
from workers.mhar.kernels.slices import slice_formula
from workers.mhar.methods.protocol import Method, Moves
from workers.mhar.prepare.sparse.body import SparseBody
from workers.mhar.problem.body import AnyBody
from workers.simd.memory import aligned_zeros
from workers.stats.streams import derive_seed, seed_streams

# The longest flight, in spreads of a variable, and the share of it that the shortest takes. Flights
# of half or twice this length did half as well on metabolic models.
FLIGHT_SPREADS = 2.3
SHORTEST = 0.5
# Flights for an autocorrelation to fall by a factor e, as measured on those models. The walls of
# slices make it longer.
RELAXATION, SLICED_RELAXATION = 1.9, 4.5
# Reflections in unit time for each dimension.
HIT_RATE = 0.4
# The kernel looks this many average legs ahead.
HORIZON = 5.0
# A flight with this many times the usual number of reflections is undone.
MOST_EVENTS = 100

slice_ends = slice_formula(lambda a, b, c: a * b + c, np.sqrt, np.where)


class Flight(NamedTuple):
    points: Array
    turns: Array
    """The last velocities are the projections of the first ones less these."""
    landed: Array
    """False where the flight must be undone."""
    events: int


class SparseBilliard(Method):
    walk = "billiard"
    needs = "a density whose logarithm is linear or quadratic"
    crosses_body = True
    best_batch = pilot_chains = POINT_LANES
    cpu_updates = torch_updates = 1e-6
    body: SparseBody

    def __init__(self, body: SparseBody, moves: Moves) -> None:
        super().__init__(body, replace(moves, directions="independent", precision="float64"))
        self.near = body.projector.near
        self._shares = 2 / body.projector.leverages[: self.near]
        slopes = float(np.abs(body.slope) @ np.sqrt(body.projector.leverages))
        self.hit_rate = HIT_RATE * (self.dimension + slopes)
        self.usual_relaxation = RELAXATION if body.uniform else SLICED_RELAXATION
        self.most_events = int(MOST_EVENTS * (10 + self.hit_rate * FLIGHT_SPREADS))

    @classmethod
    def applies(cls, body: AnyBody) -> bool:
        return isinstance(body, SparseBody) and body.tilt is None

    def matrix_bytes(self) -> int:
        return 4 * self.near**2

    def fitted(self, spread: float = 1.0) -> Moves:
        events = self.hit_rate * FLIGHT_SPREADS * (1 + SHORTEST) / 2
        return replace(self.moves, longest_step=FLIGHT_SPREADS, events=events)

    def cpu_cost(self, chains: int) -> float:
        flight = (self.moves.events + 1) * (0.5 * self.near + 100)
        return 1e-9 * chains * flight + self.host_cost(chains)

    def host_cost(self, chains: int) -> float:
        projection = 3 * self.body.projector.entries * -(-chains // POINT_LANES)
        return 1e-9 * (20 * chains * self.rows + 2 * projection + 100_000)

    def torch_cost(self, one_pass: float, product: float) -> float:
        return 8 * one_pass * (self.moves.events + 1)

    def cpu_kernel(self, seed: int, threads: int) -> CpuKernel:
        # Made now, or every thread would make its own.
        _ = self.body.projector.mirrors
        return lambda batch, stretch: self.steps(batch, stretch, self._reflect)

    def torch_kernel(self, chains: int, device: str) -> "_OnDevice":
        from workers.mhar.kernels.torch.reflections import TorchReflections

        mirrors = self.body.projector.mirrors
        return _OnDevice(self, TorchReflections(mirrors, chains, device, self.most_events))

    def steps(self, batch: Batch, stretch: Stretch, kernel: Callable[[Box, Kicks], int]) -> int:
        points, events, drawn = batch.slack, 0, 0
        for step in range(stretch.steps):
            random = np.random.default_rng(batch.streams[:, 0])
            gaussians = normals(len(points), self.rows, batch.streams, np.float64)
            velocities = self.body.projector.apply(gaussians)
            durations = self.moves.longest_step * random.uniform(SHORTEST, 1.0, len(points))
            flight = self.fly(points, velocities, durations, self._walls(points, random), kernel)
            np.copyto(points, flight.points, where=flight.landed[:, None])
            events += flight.events
            if step == stretch.due[drawn]:
                stretch.gaps[:, drawn], drawn = points, drawn + 1
        return events

    def fly(
        self,
        points: Array,
        velocities: Array,
        durations: Array,
        walls: tuple[Array, Array] | None = None,
        kernel: Callable[[Box, Kicks], int] | None = None,
    ) -> Flight:
        """One flight of each chain, by default between the body's own walls and on the CPU."""
        projector = self.body.projector
        start = Departure(*map(np.ascontiguousarray, (points, velocities, durations)))
        limits = Walls(*map(np.atleast_2d, walls or (self.body.low, self.body.high)))
        shape = (len(points), projector.mirrors.shape[1])
        box = Box(*aligned_zeros((3, *shape), np.float32))
        take_off(start, limits, self.near, box)
        kicks = Kicks(np.zeros(shape), np.zeros(shape), durations.copy())
        events = (kernel or self._reflect)(box, kicks)

        arrivals, turns = np.empty((2, *points.shape))
        unprojected(start, kicks, self._shares, arrivals, turns)
        arrivals = projector.apply(arrivals)
        return Flight(arrivals, turns, landed(arrivals, limits, kicks.left), events)

    def _reflect(self, box: Box, kicks: Kicks) -> int:
        mirrors = self.body.projector.mirrors
        return reflect(box, mirrors, HORIZON / self.hit_rate, self.most_events, kicks)

    def _walls(self, points: Array, random: np.random.Generator) -> tuple[Array, Array]:
        body = self.body
        if body.uniform:
            return body.low, body.high
        terms = np.flatnonzero((body.slope != 0) | (body.curvature != 0))
        here, curvature = points[:, terms], np.maximum(body.curvature[terms], TINY**2)
        heights = random.standard_exponential(here.shape)
        below, above = slice_ends(body.slope[terms] + curvature * here, curvature, heights)
        low, high = np.tile(body.low, (len(points), 1)), np.tile(body.high, (len(points), 1))
        low[:, terms] = np.maximum(body.low[terms], here + below)
        high[:, terms] = np.minimum(body.high[terms], here + above)
        return low, high


class _OnDevice:
    """Chains whose reflections run on a device. A flight's two projections stay on the host."""

    def __init__(self, method: SparseBilliard, kernel: Callable[[Box, Kicks], int]) -> None:
        self._method, self._kernel = method, kernel

    def load(self, slack: Array, name: int, threads: int) -> None:
        self._points, self._name = slack.copy(), name

    def walk(self, stretch: Stretch) -> None:
        streams = seed_streams(
            derive_seed(self._name, stretch.clock), "flights", range(CHAIN_LANES)
        )
        self._method.steps(Batch(self._points, streams), stretch, self._kernel)

    def unload(self) -> Array:
        return self._points
