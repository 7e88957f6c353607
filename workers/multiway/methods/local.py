"""Estimates from both ends, at a cost that does not depend on the size of the matrix.

After Lofgren, Banerjee and Goel's bidirectional estimator of personalised PageRank. With
R = (I − H)⁻¹, pushing from the source b leaves x = p + R·r, and pushing from a target t leaves
row t of R as q + s·R. So xₜ = pₜ + q·r + s·R·r, and adjoint walks from r estimate the last term.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from workers.arrays import Array
from workers.context import Context
from workers.multiway.kernels.cpu.local import Patch, Tallies, Visits, meet, spread, tally, wander
from workers.multiway.prepare.links import Links
from workers.multiway.problem.precision import ROUNDING
from workers.multiway.problem.vectors import Entries
from workers.stats.streams import generator, seed_streams

# Errors come from this many independent bins of walks. It is a power of two.
BINS = 256
# Entries read in pushing from the source, for each visit of a walk.
SOURCE_SHARE = 0.25
# A state is taken for no larger than its tally allows but for a chance of about e to minus this.
SURPRISE = 6.0


class Effort(NamedTuple):
    visits: int
    """About so many are made, and there is room for twice as many."""
    walks: int
    least_residual: float
    """Pushing stops at this share of what it began with."""


class Brackets(NamedTuple):
    """Limits on x in every state that was met, and on its size in any other."""

    states: Array
    low: Array
    high: Array
    elsewhere: float


@dataclass(frozen=True)
class Survey:
    """A source pushed out, and walks from what was left of it."""

    links: Links
    effort: Effort
    patch: Patch
    count: int
    visits: Visits
    tallies: Tallies
    walks: int
    steps: int
    share: float
    """What a walk of U = 1 adds to the mean."""
    closed: bool
    """Whether nothing leads out of the patch, so that x is 0 everywhere else."""

    def brackets(self) -> Brackets:
        """A tally is like a Poisson count: a sum of rare terms, none worth more than `jump`."""
        used, jump = slice(self.count), self.share * self.links.longest_stay
        states = self.patch.states[used]
        divisors = self.links.divisors[states]
        middle = (self.patch.solved[used] + self.share * self.tallies.sums[used]) / divisors
        sizes = self.share * self.tallies.sizes[used] / np.abs(divisors)
        margin = SURPRISE * jump + np.sqrt(2 * SURPRISE * jump * sizes)
        elsewhere = 0.0 if self.closed else SURPRISE * jump
        low = middle - margin
        if not (self.links.signed or self.patch.residual[used].min() < 0):
            pushed = (self.patch.solved[used] + self.patch.residual[used]) / divisors
            low = np.maximum(low, pushed * (1 - ROUNDING))  # walks can only add to it
        return Brackets(states, low, np.maximum(middle + margin, low), elsewhere)

    def estimates(self, targets: Array, budget: int) -> tuple[Array, Array]:
        """x at these states, after pushing `budget` entries from each.

        No error is smaller than what one walk more could change.
        """
        links = self.links
        near = Patch.for_up_to(min(budget + 1, len(links.stays)))
        bins = np.zeros((len(targets), BINS))
        exact, peaks = np.empty((2, len(targets)))
        least, last = self.effort.least_residual, self.tallies.last
        for place, target in enumerate(targets):
            near.states[0], near.residual[0] = target, 1.0
            count = spread(links.backward, links.stays, near, 1, budget, least)
            found = meet(near, count, links.stays, self.patch, last, self.visits, bins[place])
            exact[place], peaks[place] = found
        if self.closed:
            peaks *= np.isin(targets, self.patch.states[: self.count])
        errors = np.maximum(BINS**0.5 * bins.std(axis=1, ddof=1), peaks)
        divisors = links.divisors[targets]
        estimates = exact + self.share * bins.sum(axis=1)
        return estimates / divisors, self.share * errors / np.abs(divisors)


def survey(links: Links, source: Entries, effort: Effort, context: Context) -> Survey | None:
    """None if the walks are too long for the effort."""
    budget, seeds = int(SOURCE_SHARE * effort.visits), len(source.indices)
    room = min(seeds + budget + 2 * effort.visits, source.size)
    patch, tallies = Patch.for_up_to(room), Tallies.for_up_to(room)
    patch.states[:seeds], patch.residual[:seeds] = source.indices, source.values
    count = spread(links.onward, links.guide, patch, seeds, budget, effort.least_residual)
    closed = bool(patch.solved[:count].all())

    residual, states = patch.residual[:count], patch.states[:count]
    odds = np.cumsum(np.abs(residual) * links.guide[states])
    walks, purpose = effort.walks if odds[-1] else 0, f"local/{effort.visits}"
    chosen = np.searchsorted(odds, odds[-1] * (1 - generator(context.seed, purpose).random(walks)))
    visits = Visits.for_up_to(2 * effort.visits)
    streams = seed_streams(context.seed, f"{purpose}/walks", range(1))
    signs = np.sign(residual[chosen])
    made = wander(links.nodes, links.edges, states[chosen], signs, streams, visits)
    if made < 0:
        return None
    count = tally(visits, made, patch, count, tallies)
    share = float(odds[-1]) / effort.walks
    return Survey(links, effort, patch, count, visits, tallies, walks, made - walks, share, closed)
