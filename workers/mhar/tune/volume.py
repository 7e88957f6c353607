"""Volume by Gaussian cooling.

Z(a) = ∫ exp(−a·|y|²/2) over the body is known for a large `a`, from the share of exact Gaussian
draws that fall inside, and Z(0) is the volume. Each ratio of neighbours comes from draws on both
sides: Z(a − Δ)/Z(a) = Eₐ[exp(Δe/2)] / Eₐ₋Δ[exp(−Δe/2)], with e = |y|²/2.
"""

from dataclasses import dataclass, replace
from math import ceil, log, pi

import numpy as np

from workers.arrays import Array
from workers.context import Context
from workers.mhar.methods.backends import NumbaBackend
from workers.mhar.methods.coordinate import Coordinate
from workers.mhar.methods.protocol import Moves
from workers.mhar.methods.stepper import Chains, Spacing, Stepper, batch_edges
from workers.mhar.problem.body import Body
from workers.stats import mixing
from workers.stats.streams import derive_seed, generator

# Enough independent chains for their scatter to give the error to a tenth.
CHAINS = 64
TARGET_ERROR = 0.007
# Seconds of counted work for which a smaller error is pursued, once a first estimate is in.
REFINING_WORK = 4.0
# Each cooling changes the log density by this many of its standard deviations.
COOLING = 0.8
SCOUT_DRAWS = 32
# Draws discarded after each cooling, and their largest autocorrelation time.
BURN_DRAWS = 8
SLOWEST = 3.0
EXACT_DRAWS = 2**16
BLOCK_VALUES = 2**21


@dataclass(frozen=True)
class Volume:
    log_volume: float
    standard_error: float
    settled: bool = True
    """False if the chains did not mix in the time there was."""


@dataclass(frozen=True)
class Phase:
    curvature: float
    thinning: int


def estimate_volume(body: Body, budget: float, context: Context) -> Volume:
    """A first pass finds the phases; a second, longer one follows if the error is too large."""
    cooling = _Cooling(body, context)
    phases, energies, settled = cooling.scout(budget)
    ratio, error = _log_ratio(phases, energies)
    work = sum(cooling.cost * phase.thinning for phase in phases)
    wanted = 1.2 * SCOUT_DRAWS * (error / TARGET_ERROR) ** 2
    draws = ceil(min(wanted, min(REFINING_WORK, budget) / work))
    if draws > SCOUT_DRAWS:
        ratio, error = _log_ratio(phases, cooling.follow(phases, draws))
    return Volume(
        log_volume=cooling.log_mass + ratio + body.log_unit_volume(),
        standard_error=float(np.hypot(error, cooling.mass_error)),
        settled=settled,
    )


def _log_ratio(phases: list[Phase], energies: list[Array]) -> tuple[float, float]:
    """log Z(0)/Z(a₀), and its standard error from each chain's share in it."""
    total, shares = 0.0, np.zeros(CHAINS)
    for k in range(len(phases) - 1):
        half, middle = (phases[k].curvature - phases[k + 1].curvature) / 2, energies[k].mean()
        up = np.exp(half * (energies[k] - middle)).mean(axis=1)
        down = np.exp(half * (middle - energies[k + 1])).mean(axis=1)
        total += 2 * half * middle + log(up.mean() / down.mean())
        shares += up / up.mean() - down / down.mean()
    return float(total), float(shares.std(ddof=1)) / CHAINS**0.5


class _Cooling:
    def __init__(self, body: Body, context: Context) -> None:
        self.body, self.context, d = body, context, body.dimension
        self.cost = self._method(1.0).cpu_cost(CHAINS)
        random, block = generator(context.seed, "volume"), max(256, BLOCK_VALUES // len(body.A))
        reach = (random.standard_normal((256, d)) @ body.A.T).max(axis=1)
        self.first, inside, tried, starts = float(np.median(reach)) ** 2, 0, 0, []
        while tried < EXACT_DRAWS:
            context.progress("volume", 0.0)
            points = random.standard_normal((min(block, EXACT_DRAWS), d)) / self.first**0.5
            within = (points @ body.A.T).max(axis=1) < 1
            inside, tried = inside + int(within.sum()), tried + len(points)
            starts.append(points[within][:CHAINS])
        self.starts = np.concatenate(starts)[:CHAINS]
        self.log_mass = log(inside / tried) + d / 2 * log(2 * pi / self.first)
        self.mass_error = (1 / inside - 1 / tried) ** 0.5

    def scout(self, budget: float) -> tuple[list[Phase], list[Array], bool]:
        chains, d = self._chains("scout"), self.body.dimension
        phase, settled = Phase(self.first, d), True
        phases: list[Phase] = []
        energies: list[Array] = []
        while True:
            fraction = (1 - phase.curvature / self.first) / 4
            found = self._energies(chains, phase, SCOUT_DRAWS, fraction)
            work = self.cost * phase.thinning * (SCOUT_DRAWS + BURN_DRAWS)
            budget -= work
            time = found.size / float(mixing.ess(found[:, :, None], method="mean")[0])
            if time > SLOWEST and budget > 8 * work:
                phase = replace(phase, thinning=2 * phase.thinning)
                continue
            settled &= time <= SLOWEST
            phases.append(phase)
            energies.append(found)
            if phase.curvature == 0:
                return phases, energies, settled
            cooler = max(0.0, phase.curvature - COOLING / float(found.std()))
            phase = Phase(cooler, phase.thinning if budget > 0 else d)

    def follow(self, phases: list[Phase], draws: int) -> list[Array]:
        chains = self._chains("follow")
        return [
            self._energies(chains, phase, draws, 0.25 + 0.75 * index / len(phases))
            for index, phase in enumerate(phases)
        ]

    def _chains(self, name: str) -> Chains:
        edges = batch_edges(CHAINS, min(self.context.threads, 4), in_lanes=True)
        return Chains.at(self.body.slack(self.starts), edges, self.context.seed, f"volume {name}")

    def _method(self, curvature: float) -> Coordinate:
        d, body = self.body.dimension, self.body
        if curvature:
            body = replace(body, gradient=np.zeros(d), hessian=curvature * np.eye(d))
        return Coordinate(body, Moves("coordinate"))

    def _energies(self, chains: Chains, phase: Phase, draws: int, fraction: float) -> Array:
        backend = NumbaBackend(self._method(phase.curvature), self.context)
        stepper = Stepper(backend, derive_seed(self.context.seed, "volume"))
        burn_in, parts = max(BURN_DRAWS, draws // 8) * phase.thinning, []
        block = max(1, BLOCK_VALUES // (CHAINS * self.body.dimension))

        def report() -> None:
            self.context.progress("volume", fraction)

        for done in range(0, draws, block):
            count = min(block, draws - done)
            spacing = Spacing(0 if done else burn_in, phase.thinning)
            points = stepper.sample(chains, spacing, count, report)
            parts.append(np.einsum("cki,cki->ck", points, points) / 2)
        return np.concatenate(parts, axis=1)
