"""Advances teams of chains with either engine, and turns their gaps into draws."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from threadpoolctl import ThreadpoolController

from workers.context import Context
from workers.devices import in_tiles, torch_device
from workers.jit import kernel
from workers.mhar.course import Course
from workers.mhar.numba_engine import NumbaEngine
from workers.mhar.variates import LANES
from workers.sampler import Array
from workers.stats.streams import derive_seed, seed_streams

# Work between reports of progress, in seconds of one thread.
CHUNK_SECONDS = 0.25
# Gaps that are turned into draws at once, while they are still in cache.
BLOCK_GAPS = 2**16
# Slacks are rebuilt from the position after this many updates each. Their error grows as its
# square root, to 1e-13 and 1e-5.
REFRESH_UPDATES = {"float64": 2**20, "float32": 2**13}
# A mirror's rounding errs the same way at every reflection, so one counts as this many updates.
REFLECTION_UPDATES = 32

Writer = Callable[[Array, Array, int, int], None]
"""Given gaps (chains, draws, dimension), fills `out` from a chain and a draw onwards."""


@dataclass
class Crowd:
    """Chains, in teams. A team has its own streams, and is one thread's work."""

    slack: Array
    """(chains, rows)"""
    streams: Array
    """(teams, 4, LANES)"""
    edges: list[int]
    """Each team's first chain, and the number of chains."""
    clock: int = 0
    reflections: int = 0

    @classmethod
    def at(cls, slack: Array, edges: list[int], seed: int, purpose: str, first: int = 0) -> "Crowd":
        """`first` is the number of the first team among those of all shards."""
        teams = len(edges) - 1
        streams = seed_streams(seed, purpose, range(first * LANES, (first + teams) * LANES))
        by_team = np.ascontiguousarray(streams.reshape(4, teams, LANES).transpose(1, 0, 2))
        return cls(np.array(slack, order="C"), by_team, edges)


def team_edges(chains: int, teams: int, in_lanes: bool) -> list[int]:
    """Even teams, of whole tiles where there are enough of those."""
    unit = LANES if in_lanes and chains >= LANES * teams else 1
    units = -(-chains // unit)
    return [min(chains, unit * (units * team // teams)) for team in range(teams + 1)]


@kernel
def place(offsets: Array, frame: Array, out: Array, chain: int, draw: int) -> None:
    """out[chain + c, draw + k] = clip(frame[0] + offsets[c, k], frame[1], frame[2])."""
    for c in range(offsets.shape[0]):
        for k in range(offsets.shape[1]):
            for i in range(offsets.shape[2]):
                x = min(max(frame[0, i] + offsets[c, k, i], frame[1, i]), frame[2, i])
                out[chain + c, draw + k, i] = x


def affine_writer(course: Course, origin: Array, basis: Array, low: Array, high: Array) -> Writer:
    """Writes origin + basis·y, held to bounds that only rounding could cross."""
    exact = course.moves.precision == "float64"
    lift = -course.body.recover @ basis.T
    frame = np.array([origin - lift.sum(axis=0), low, high])

    def write(gaps: Array, out: Array, chain: int, draw: int) -> None:
        flat = gaps.reshape(-1, course.dimension)
        offsets = (flat if exact else course.held_inside(flat)) @ lift
        place(offsets.reshape(*gaps.shape[:2], -1), frame, out, chain, draw)

    return write


@cache
def _libraries() -> Any:
    return ThreadpoolController().select(user_api="blas")


@contextmanager
def _serial_blas(teams: int, context: Context) -> Iterator[None]:
    """Teams keep every thread busy, so BLAS must not start threads of its own."""
    if teams > 1 and context.threads > 1:
        with _libraries().limit(limits=1):
            yield
    else:
        yield


class Walker:
    """`purpose` names the directions that its chains share."""

    def __init__(
        self, course: Course, context: Context, purpose: str, on_torch: bool = False
    ) -> None:
        self.course, self.context, self.on_torch = course, context, on_torch
        self.engine: Any
        if on_torch:
            torch_device(context)
            from workers.mhar.torch_engine import TorchEngine

            self.engine = TorchEngine(course, context)
        else:
            self.engine = NumbaEngine(course, derive_seed(context.seed, purpose), context.threads)
        moves, self._fitting = course.moves, 2**62
        updates = course.entries / course.A.size if moves.walk == "coordinate" else 1.0
        if moves.walk == "billiard" and not on_torch:
            updates += REFLECTION_UPDATES * moves.reflections
        self._refresh = max(1, int(REFRESH_UPDATES[moves.precision] / updates))

    def chunk(self, crowd: Crowd) -> int:
        """The steps that make one chunk of work."""
        teams, context = len(crowd.streams), self.context
        team = -(-len(crowd.slack) // teams)
        if self.on_torch:
            cost = teams * self.course.torch_cost(team, context.device)
        else:
            cost = -(-teams // context.threads) * self.course.cost(team)
        return max(1, int(CHUNK_SECONDS / cost))

    def advance(
        self, crowd: Crowd, steps: int, until: int, thinning: int, write: Writer, width: int
    ) -> Array:
        """Step `until` and every `thinning`-th after it, as (chains, draws, width)."""
        out = np.empty((len(crowd.slack), kept(steps, until, thinning), width))

        def run(first: int, last: int, streams: Array) -> int:
            return self._run(crowd, slice(first, last), streams, steps, until, thinning, write, out)

        teams = list(zip(crowd.edges, crowd.edges[1:], crowd.streams, strict=False))
        if self.on_torch:
            for team in teams:
                self._in_tiles(run, *team)
        else:
            with _serial_blas(len(teams), self.context):
                crowd.reflections += sum(self.context.map(lambda team: run(*team), teams))
        crowd.clock += steps
        return out

    def sample(
        self, crowd: Crowd, burn_in: int, draws: int, thinning: int, report: Callable[[], None]
    ) -> Array:
        """Draws of y for preparation's own use, with a report after each chunk."""
        d, end = self.course.dimension, burn_in + draws * thinning
        endless = np.full(d, np.inf)
        write = affine_writer(self.course, np.zeros(d), np.eye(d), -endless, endless)
        parts, chunk = [], self.chunk(crowd)
        for done in range(0, end, chunk):
            until = steps_to_draw(done, burn_in, thinning)
            parts.append(self.advance(crowd, min(chunk, end - done), until, thinning, write, d))
            report()
        return np.concatenate(parts, axis=1)

    def _in_tiles(
        self, run: Callable[[int, int, Array], int], first: int, last: int, streams: Array
    ) -> None:
        def work(tile: slice) -> int:
            return run(first + tile.start, first + tile.stop, streams + np.uint64(tile.start))

        _, self._fitting = in_tiles(work, last - first, self._fitting, self.context)

    def _run(
        self,
        crowd: Crowd,
        team: slice,
        streams: Array,
        steps: int,
        until: int,
        thinning: int,
        write: Writer,
        out: Array,
    ) -> int:
        engine, course = self.engine, self.course
        chains, dimension = team.stop - team.start, course.dimension
        room = max(1, (16 if self.on_torch else 1) * BLOCK_GAPS // (chains * dimension))
        loaded, clock, end = engine.load(crowd.slack[team]), crowd.clock, crowd.clock + steps
        draw = reflections = 0
        while clock < end:
            count = min(
                end - clock,
                engine.block(chains, clock),
                until + (room - 1) * thinning,
                self._refresh - clock % self._refresh,
            )
            gaps = np.empty((chains, kept(count, until, thinning), dimension))
            reflections += engine.move(loaded, streams, clock, count, until, thinning, gaps)
            if gaps.size:
                write(gaps, out, team.start, draw)
            clock, draw = clock + count, draw + gaps.shape[1]
            until += gaps.shape[1] * thinning - count
            if clock % self._refresh == 0:
                points = course.settle(engine.unload(loaded, chains))
                loaded = engine.load(course.body.slack(points))
        crowd.slack[team] = engine.unload(loaded, chains)
        return reflections


def kept(steps: int, until: int, thinning: int) -> int:
    return 0 if steps < until else 1 + (steps - until) // thinning


def steps_to_draw(clock: int, burn_in: int, thinning: int) -> int:
    """From `clock` to the next kept step."""
    return (
        burn_in + thinning - clock if clock < burn_in else thinning - (clock - burn_in) % thinning
    )
