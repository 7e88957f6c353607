"""A batch of optimiser runs, in lanes or one replica at a time. Both have the same three verbs."""

from dataclasses import dataclass
from math import ceil
from typing import Self

import numpy as np

from workers.context import Context
from workers.pns.chains import Chains, aligned, slices, space_for
from workers.pns.kernels.climbs import Cooling, climb
from workers.pns.kernels.lane_climbs import climb_lanes
from workers.pns.kernels.tiles import LANES, LARGEST_BETA, Tile
from workers.pns.kernels.walker import TALLY_ROWS
from workers.pns.methods import NANOSECOND, Method, iteration_seconds, tile_flip_nanoseconds
from workers.pns.models.binary import BinaryModel, sign_of
from workers.pns.models.reading import Model
from workers.sampler import Array
from workers.stats.streams import generator, seed_streams

LOOKING_NANOSECONDS = 8  # of one step of a tile in which no lane flips


@dataclass
class LaneRuns:
    """Algorithm 8 on a binary model. An iteration is a sweep over all variables."""

    signs: Array
    best: Array
    """Like `signs`, (tiles, variables, LANES)."""
    best_f: Array
    order: Array
    streams: Array

    @classmethod
    def begin(cls, model: BinaryModel, count: int, seed: int, purpose: str) -> Self:
        """`count` runs from random states, and as many more as fill the last tile."""
        tiles = ceil(count / LANES)
        states = model.disperse(generator(seed, purpose, "starts"), tiles * LANES)
        signs = 1 - 2 * states.reshape(tiles, model.moves, LANES)
        if len(model.target.weights):  # otherwise the bits are alike, and need no transposing
            signs = (1 - 2 * states.reshape(tiles, LANES, -1)).swapaxes(1, 2).copy()
        streams = seed_streams(seed, purpose, range(tiles)).T.copy().reshape(tiles, 4, 1)
        order = np.arange(tiles * LANES).reshape(tiles, LANES) % LANES
        return cls(signs, signs.copy(), np.full((tiles, LANES), -np.inf), order, streams)

    def go(
        self, model: BinaryModel, cooling: Cooling, enough: float, tempered: bool, context: Context
    ) -> tuple[int, float]:
        """Returns the steps made and their cost. `enough` is in the kernels' f."""
        n, unit = model.moves, model.unit
        start, end = (min(max(beta * unit, 1 / LARGEST_BETA), LARGEST_BETA) for beta in cooling[:2])
        cooling = cooling._replace(beta_start=start, beta_end=end)
        ladder = np.geomspace(end, start, LANES) if tempered else np.empty(0)

        def work(part: slice) -> tuple[int, int]:
            fields, sums = aligned((n, LANES), model.lanes.base.dtype), aligned((2, LANES), float)
            betas, luck = np.empty(LANES, np.float32), np.empty(LANES, np.uint32)
            tally, sweeps, flips = np.zeros((TALLY_ROWS, LANES)), 0, 0
            for t in range(part.start, part.stop):
                made = climb_lanes(
                    model.lanes, cooling, enough / unit, ladder, self.order[t],
                    Tile(self.signs[t], fields, sums[0], sums[1]),
                    self.streams[t], self.best[t], self.best_f[t], betas, luck, tally,
                )  # fmt: skip
                sweeps, flips = sweeps + made[0], flips + made[1]
            return sweeps, flips

        parts = context.map(work, slices(len(self.signs), context.threads))
        sweeps, flips = map(sum, zip(*parts, strict=True))
        cost = sweeps * n * LOOKING_NANOSECONDS + flips * tile_flip_nanoseconds(model)
        return sweeps * n * LANES, cost * NANOSECOND

    def best_states(self) -> Array:
        return (self.best < 0).view(np.int8).swapaxes(1, 2).reshape(-1, self.best.shape[1])


@dataclass
class SingleRuns:
    """Algorithms 8, 9 and 10 on any model. An iteration is a step of No. 8, or else a jump."""

    chains: Chains
    best: Array
    best_f: Array

    @classmethod
    def begin(cls, model: Model, method: Method, states: Array, seed: int, purpose: str) -> Self:
        chains = Chains.at(states[:, None], model, method, seed, purpose)
        return cls(chains, states.copy(), np.full(len(states), -np.inf))

    def go(
        self, model: Model, method: Method, cooling: Cooling, enough: float, context: Context
    ) -> tuple[int, float]:
        chains = self.chains

        def work(part: slice) -> int:
            return climb(
                model.target, method.rule, cooling, enough, chains.states[part],
                chains.members[part], chains.offsets[part], chains.streams[part],
                space_for(model, method.rule, 1), self.best[part], self.best_f[part],
            )  # fmt: skip

        made = sum(context.map(work, slices(len(self.best), context.threads)))
        return made, made * iteration_seconds(model, method.rule)

    def best_states(self) -> Array:
        return self.best


def sweep_seconds(model: BinaryModel) -> float:
    """The most that one sweep of one tile costs."""
    return model.moves * (LOOKING_NANOSECONDS + tile_flip_nanoseconds(model)) * NANOSECOND


def kernel_f(model: Model, value: float) -> float:
    """The f by which the kernels know a value."""
    if not isinstance(model, BinaryModel):
        return value
    origin = float(model.values(np.zeros(model.moves, np.int8)))
    return sign_of(model.sense) * (value - origin)
