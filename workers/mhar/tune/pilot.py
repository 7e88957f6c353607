"""Short runs that measure how fast a walk mixes, and reshape the body by what they see."""

from dataclasses import dataclass, replace
from math import ceil, log, tanh

import numpy as np

from workers.arrays import Array
from workers.context import Context
from workers.mhar.kernels.cpu.batch import CHAIN_LANES
from workers.mhar.methods.backends import NumbaBackend
from workers.mhar.methods.protocol import Moves
from workers.mhar.methods.stepper import Chains, Spacing, Stepper, batch_edges
from workers.mhar.methods.table import method_for
from workers.mhar.prepare.rounding import honest_covariance
from workers.mhar.problem.body import AnyBody, Body
from workers.stats import mixing
from workers.stats.streams import derive_seed

CHAINS = CHAIN_LANES
DRAWS = 64
# An autocorrelation time of up to this many draws can be measured on chains of `DRAWS` draws.
MEASURABLE = 5.0
# Chance makes the slowest of many variables look this slow, even if draws are independent.
INDEPENDENT = 1.6
# On a few short chains, it can make their relaxation time look this many times too long.
BY_CHANCE = 4.0
# A walk this many times slower than it is on a round body has failed.
PATIENCE = 50
RESHAPINGS = 4
# Draws for a covariance, per dimension.
COVARIANCE_DRAWS = 8
# The body is left as it is if no variance exceeds the average by this factor, which keeps zeros.
ROUND_ENOUGH = 1.7
# Work below which a second thread costs more than it saves, in seconds.
WORTH_THREADS = 0.005


@dataclass(frozen=True)
class Mixing:
    """What a pilot run showed. Times are in steps."""

    moves: Moves
    thinning: int
    time: float
    """The integrated autocorrelation time of the slowest variable, as its draws showed it."""
    settled: bool
    """False if the run ended before it was long enough for that."""
    escape: int = 0
    """What it takes to leave the start that the user gave."""

    @classmethod
    def assumed(cls, moves: Moves, relaxation: float) -> "Mixing":
        return cls(moves, 1, 1 / tanh(0.5 / relaxation), settled=True)

    @property
    def relaxation(self) -> float:
        """The r of an autocorrelation exp(−lag/r) that has this time."""
        ratio = max(self.time / self.thinning, 1.05)
        return self.thinning / log((ratio + 1) / (ratio - 1))


class Pilot:
    """A few chains, and a budget of counted seconds that their runs stay within."""

    def __init__(
        self, body: AnyBody, budget: float, context: Context, chains: int = CHAINS
    ) -> None:
        self.body, self.budget, self.context, self.chains = body, budget, context, chains
        self.points: Array = np.zeros((self.chains, body.coordinates))
        self.spread = 1.0
        self.spent, self._runs = 0.0, 0
        self.draws = np.empty((self.chains, 0, body.coordinates))

    def cost(self, moves: Moves) -> float:
        return method_for(self.body, moves).cpu_cost(self.chains)

    def fitted(self, moves: Moves) -> Moves:
        return method_for(self.body, moves).fitted(self.spread)

    def run(
        self, moves: Moves, thinning: int, draws: int = DRAWS, burn: int = DRAWS // 4
    ) -> Mixing:
        method, context = method_for(self.body, moves), self.context
        work = method.cpu_cost(self.chains) * thinning * (burn + draws)
        alone = method.chains_in_lanes or work < WORTH_THREADS
        edges = batch_edges(
            self.chains, 1 if alone else min(context.threads, self.chains), in_lanes=False
        )
        name = f"pilot {self._runs}"
        self._runs, self.spent = self._runs + 1, self.spent + work
        chains = Chains.at(self.body.slack(self.points), edges, context.seed, name)
        stepper = Stepper(NumbaBackend(method, context), derive_seed(context.seed, name))
        self.draws = stepper.sample(chains, Spacing(burn * thinning, thinning), draws, self._report)
        self.points = self.body.settle(chains.slack)
        moves = replace(moves, events=chains.events / (self.chains * chains.clock))
        time = self.chains * draws / self._least_ess()
        return Mixing(moves, thinning, thinning * time, time <= MEASURABLE * draws / DRAWS)

    def measure(self, moves: Moves, thinning: int = 0, draws: int = DRAWS) -> Mixing:
        """Thin more and more, until the draws show their autocorrelation time or patience ends."""
        d = self.body.dimension
        unit = method_for(self.body, moves).stride
        patience = PATIENCE * (d + 10) * (unit if unit > 1 else 0.2)
        thinning = thinning or unit
        while True:
            each = self.cost(moves) * (draws + DRAWS // 4)
            affordable = int(min(patience, (self.budget - self.spent) / each))
            found = self.run(moves, max(1, min(thinning, affordable)), draws)
            if found.settled or affordable < 3 * thinning:
                return found
            moves, thinning = found.moves, unit * ceil(max(2 * thinning, found.time / 3) / unit)

    def confirm(self, moves: Moves, relaxation: float) -> Mixing:
        """This relaxation time, unless one short run speaks against it."""
        found = self.measure(moves, ceil(1.5 * relaxation))
        if found.settled and found.relaxation < BY_CHANCE * relaxation:
            return Mixing.assumed(found.moves, relaxation)
        return found

    def reshape(self, moves: Moves) -> Mixing:
        """Make the covariance of the draws round. Gives the mixing of `moves` on the last body."""
        d, stride = self.body.dimension, method_for(self.body, moves).stride
        room = self.context.limits.memory_bytes // (32 * (d + len(self.body.origin)))
        draws = max(DRAWS, min(COVARIANCE_DRAWS * d, room) // self.chains)
        found = self.measure(self.fitted(moves))
        for _ in range(RESHAPINGS):
            if not isinstance(body := self.body, Body):
                break
            self.spread = float(self.draws.var(axis=(0, 1)).mean()) ** 0.5 or 1.0
            each = self.cost(found.moves) * found.thinning
            if found.time < INDEPENDENT * stride or self.spent + each * draws > self.budget:
                break
            if self.draws.shape[1] < draws:
                found = self.run(found.moves, found.thinning, draws, burn=0)
            covariance = honest_covariance(self.draws)
            variances = np.linalg.eigvalsh(covariance)
            if variances[-1] < ROUND_ENOUGH * variances.mean() or variances[0] <= 0:
                break
            self._reframe(body, self.draws.mean(axis=(0, 1)), np.linalg.cholesky(covariance))
            thinning = stride * max(1, found.thinning // (4 * stride))
            found = self.measure(self.fitted(moves), thinning)
        return found

    def escape(self, found: Mixing, start: Array) -> tuple[int, bool]:
        """The steps until all chains from `start` are as deep inside as draws get, and if they are.

        Near a vertex chords are short, so this can take far longer than mixing does.
        """
        depth = self.body.depth
        shallowest, steps = depth(self.draws[:, -DRAWS // 4 :]).min(), 0
        self.points = np.repeat(self.body.locate(start[None]), self.chains, axis=0)
        waiting, thinning = depth(self.points) < shallowest, max(1, found.thinning // 4)
        while waiting.any() and self.spent < self.budget and thinning <= PATIENCE * found.time:
            self.run(found.moves, thinning, DRAWS // 4, burn=0)
            waiting &= depth(self.draws).max(axis=1) < shallowest
            steps, thinning = steps + thinning * DRAWS // 4, 2 * thinning
        return steps, not waiting.any()

    def _reframe(self, body: Body, centre: Array, transform: Array) -> None:
        self.body, self.spread = body.reframed(centre, transform).anchored(), 1.0
        self.points = np.linalg.solve(transform, (self.points - centre).T).T

    def _least_ess(self) -> float:
        found = mixing.measure(self.body.readings(self.draws), self.context)
        # A variable that has not moved at all has one effective draw.
        return float(np.nan_to_num(np.minimum(found.ess, found.ess_mean), nan=1.0).min())

    def _report(self) -> None:
        self.context.progress("tuning", self._runs / (self._runs + 6))
