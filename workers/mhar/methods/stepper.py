"""Advances chains with any method on any back end, and turns their gaps into draws."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from workers.arrays import Array
from workers.jit import kernel
from workers.mhar.kernels.bundles import Stretch
from workers.mhar.kernels.cpu.batch import CHAIN_LANES
from workers.mhar.methods.backends import Backend
from workers.stats.streams import seed_streams

# Work between reports of progress, in seconds of one thread.
CHUNK_SECONDS = 0.25
# Slacks are rebuilt from the position after this many updates each. Their error grows as its
# square root, to 1e-13 and 1e-5.
REFRESH_UPDATES = {"float64": 2**20, "float32": 2**13}


class Spacing(NamedTuple):
    """Which steps make draws. A clock counts the steps that have been taken."""

    burn_in: int
    thinning: int

    def draws_by(self, clock: int) -> int:
        return max(0, clock - self.burn_in) // self.thinning

    def clock_of(self, draws: int) -> int:
        return self.burn_in + draws * self.thinning


@dataclass
class Chains:
    """Chains, in batches. A batch has its own streams, and is one thread's work."""

    slack: Array
    """(chains, rows)"""
    streams: Array
    """(batches, 4, CHAIN_LANES)"""
    edges: list[int]
    """Each batch's first chain, and the number of chains."""
    clock: int = 0
    events: int = 0

    @classmethod
    def at(cls, slack: Array, edges: list[int], seed: int, name: str, first: int = 0) -> "Chains":
        """`first` is the number of the first batch among those of all shards."""
        numbers = range(first * CHAIN_LANES, (first + len(edges) - 1) * CHAIN_LANES)
        streams = seed_streams(seed, name, numbers).reshape(4, -1, CHAIN_LANES)
        return cls(np.array(slack, order="C"), streams.transpose(1, 0, 2).copy(), edges)


def batch_edges(chains: int, batches: int, in_lanes: bool) -> list[int]:
    """Even batches, of whole vectors where there are enough of those."""
    unit = CHAIN_LANES if in_lanes and chains >= CHAIN_LANES * batches else 1
    units = -(-chains // unit)
    return [min(chains, unit * (units * batch // batches)) for batch in range(batches + 1)]


@kernel
def place(offsets: Array, frame: Array, out: Array, chain: int, draw: int) -> None:
    """out[chain + c, draw + k] = clip(frame[0] + offsets[c, k], frame[1], frame[2])."""
    for c in range(offsets.shape[0]):
        for k in range(offsets.shape[1]):
            for i in range(offsets.shape[2]):
                x = min(max(frame[0, i] + offsets[c, k, i], frame[1, i]), frame[2, i])
                out[chain + c, draw + k, i] = x


class Stepper:
    """Draws are the body's y or, given the user's `bounds`, which only rounding could cross, x."""

    def __init__(
        self, backend: Backend, seed: int, bounds: tuple[Array, Array] | None = None
    ) -> None:
        backend.open(seed)
        body, precision = backend.method.body, backend.method.moves.precision
        self.backend, self.body = backend, body
        self._refresh = max(1, int(REFRESH_UPDATES[precision] / backend.updates))
        origin, self._offsets = body.lift(bounds is not None, exact=precision == "float64")
        self._frame = np.array([origin, *(bounds or (origin - np.inf, origin + np.inf))])

    def advance(
        self, chains: Chains, spacing: Spacing, until: int, whole: Array | None = None
    ) -> Array:
        """One chunk of work, to the clock `until` at most. Gives (chains, draws, variables).

        They are a part of `whole`, if that is given with room for all draws from the first on.
        """
        batches = [slice(*ends) for ends in pairwise(chains.edges)]
        cost = self.backend.cost(-(-len(chains.slack) // len(batches)))
        cost *= -(-len(batches) // self.backend.threads)
        end = min(until, chains.clock + max(1, int(CHUNK_SECONDS / cost)))
        first, last = spacing.draws_by(chains.clock), spacing.draws_by(end)
        out, earlier = whole, 0
        if out is None:
            out, earlier = np.empty((len(chains.slack), last - first, self._frame.shape[1])), first

        def work(members: slice, streams: Array) -> int:
            backend, clock, events = self.backend, chains.clock, 0
            batch, count = backend.load(chains.slack[members], streams), len(out[members])
            while clock < end:
                stretch = self._stretch(count, spacing, clock, end)
                events += backend.walk(batch, stretch)
                self._write(stretch.gaps, out, members.start, spacing.draws_by(clock) - earlier)
                clock += stretch.steps
                if clock % self._refresh == 0:
                    points = self.body.settle(backend.unload(batch)[:count].astype(np.float64))
                    batch = backend.load(self.body.slack(points), streams)
            chains.slack[members] = backend.unload(batch)[:count]
            return events

        with_streams = list(zip(batches, chains.streams, strict=True))
        chains.events += self.backend.each_batch(work, with_streams)
        chains.clock = end
        return out[:, first - earlier : last - earlier]

    def sample(
        self, chains: Chains, spacing: Spacing, draws: int, report: Callable[[], None]
    ) -> Array:
        """So many draws, with the burn-in counted from now and a report after each chunk."""
        spacing, parts = Spacing(chains.clock + spacing.burn_in, spacing.thinning), []
        while chains.clock < spacing.clock_of(draws):
            parts.append(self.advance(chains, spacing, spacing.clock_of(draws)))
            report()
        return np.concatenate(parts, axis=1)

    def _stretch(self, chains: int, spacing: Spacing, clock: int, end: int) -> Stretch:
        """As many steps as one call of the kernel may take."""
        drawn, width = spacing.draws_by(clock), self.body.coordinates
        room = max(1, self.backend.block_gaps // (chains * width))
        steps = min(
            end - clock,
            self.backend.block(chains, clock),
            spacing.clock_of(drawn + room) - clock,
            self._refresh - clock % self._refresh,
        )
        draws = spacing.draws_by(clock + steps) - drawn
        first = spacing.clock_of(drawn + 1) - clock - 1
        due = first + spacing.thinning * np.arange(draws + 1)
        return Stretch(clock, steps, due, np.empty((chains, draws, width)))

    def _write(self, gaps: Array, out: Array, chain: int, draw: int) -> None:
        if gaps.size:
            offsets = self._offsets(gaps.reshape(-1, gaps.shape[2]))
            place(offsets.reshape(*gaps.shape[:2], -1), self._frame, out, chain, draw)
