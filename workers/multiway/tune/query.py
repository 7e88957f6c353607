"""Local queries: a few entries, or the largest, for a source with few entries of its own.

The effort grows fourfold until the goal is met. A query that would come to cost as much as solving
the whole system is given up.
"""

from typing import NamedTuple

import numpy as np

from workers.arrays import Array
from workers.context import Context
from workers.multiway.kernels.cpu.sparse import visits
from workers.multiway.methods.local import BINS, Effort, Survey, survey
from workers.multiway.prepare.links import Links, link
from workers.multiway.prepare.solving import seconds_allowed
from workers.multiway.problem.precision import ROUNDING, normalised
from workers.multiway.problem.system import System
from workers.multiway.problem.vectors import Entries
from workers.multiway.tune.found import Found, Ranking
from workers.multiway.tune.goal import Z95, Goal

FIRST_EFFORT = Effort(visits=2**15, walks=2**12, least_residual=1e-3)
GROWTH = 4
# The last effort to try: on a small matrix, and on any.
FEW_VISITS, MOST_VISITS = 2**17, 2**23
# A visit costs as much as this many entries do in solving, and takes a share of the memory limit.
ENTRIES_PER_VISIT, BYTES_PER_VISIT = 0.4, 400
LEAST_WALKS = 4 * BINS
# Entries read in pushing from all the targets, for each visit. At first, so many share them.
TARGET_SHARE, FEWEST_SHARING = 2, 4
# Pushing from a target gains nothing with less of the effort than this.
VISITS_PER_TARGET = 64


class Reply(NamedTuple):
    found: Found
    ranking: Ranking | None
    links: Links


class _Factor(NamedTuple):
    """From the answer for a source near 1 to the user's."""

    value: float
    relative_error: float

    def apply(self, estimate: Array, errors: Array) -> tuple[Array, Array]:
        errors = np.maximum(errors, self.relative_error * np.abs(estimate))
        return self.value * estimate, self.value * errors


def ask_locally(system: System, goal: Goal, context: Context) -> Reply | None:
    vector, indices = system.vector, system.target.indices
    wanted = system.top or (0 if indices is None else len(indices))
    most = max(FEW_VISITS, visits(system.matrix) / ENTRIES_PER_VISIT)
    most = min(most, MOST_VISITS, context.limits.memory_bytes / BYTES_PER_VISIT)
    if not (isinstance(vector, Entries) and wanted and len(vector.indices)):
        return None
    if max(wanted * VISITS_PER_TARGET, len(vector.indices)) > most:
        return None
    shelf = system.matrix_shelf.under(seconds_allowed(context))
    if (links := shelf.keep("links", lambda: link(system, context), context)) is None:
        return None
    source, factor = _source(vector, links)
    effort = FIRST_EFFORT
    while effort.visits <= most:
        context.progress("walking locally", effort.visits / most)
        if seen := survey(links, source, effort, context):
            if indices is not None:
                reply = _entries(seen, indices, factor, goal)
            else:
                reply = _largest(seen, wanted, factor, goal)
            if reply:
                return reply
        effort = _more(effort, seen)
    return None


def _source(vector: Entries, links: Links) -> tuple[Entries, _Factor]:
    values, scale = normalised(vector.values)
    if links.totals is None:
        return vector._replace(values=values), _Factor(scale, ROUNDING)
    total, bound = ((values * part[vector.indices]).sum() for part in links.totals)
    return vector._replace(values=values), _Factor(1 / total, max(ROUNDING, bound / total))


def _sharpened(
    seen: Survey, targets: Array, count: int, factor: _Factor, goal: Goal
) -> tuple[Array, Array] | None:
    """Estimates and errors that meet the goal wherever an entry may be among the `count` largest.

    Those that miss it share the pushing anew, so that a hub gets as much as it needs.
    """
    estimate, errors = np.empty((2, len(targets)))
    rough, sharing = np.ones(len(targets), np.bool_), max(len(targets), FEWEST_SHARING)
    while True:
        budget = TARGET_SHARE * seen.effort.visits // sharing
        estimate[rough], errors[rough] = factor.apply(*seen.estimates(targets[rough], budget))
        matters = estimate + Z95 * errors >= np.partition(estimate, -count)[-count]
        rough = matters & (errors > goal.allowed(estimate))
        if not rough.any():
            return estimate, errors
        if 2 * rough.sum() > sharing:
            return None
        sharing = int(rough.sum())


def _entries(seen: Survey, indices: Array, factor: _Factor, goal: Goal) -> Reply | None:
    if (sharp := _sharpened(seen, indices, len(indices), factor, goal)) is None:
        return None
    return Reply(Found("local", *sharp, seen.walks, seen.steps), None, seen.links)


def _largest(seen: Survey, count: int, factor: _Factor, goal: Goal) -> Reply | None:
    if (contest := _contenders(seen, count)) is None:
        return None
    states, others = contest
    if (sharp := _sharpened(seen, states, count, factor, goal)) is None:
        return None
    estimate, errors = sharp
    order, high = np.argsort(-estimate, kind="stable"), estimate + Z95 * errors
    listed = order[:count]
    unlisted = float(high[order[count:]].max(initial=factor.value * others))
    ranking = Ranking(states[listed], unlisted if unlisted > -np.inf else None)
    found = Found("local", estimate[listed], errors[listed], seen.walks, seen.steps)
    return Reply(found, ranking, seen.links)


def _more(effort: Effort, seen: Survey | None) -> Effort:
    total = GROWTH * effort.visits
    walks = effort.walks // GROWTH
    if seen and seen.walks:
        walks = total * seen.walks // (seen.walks + seen.steps)
    least = effort.least_residual * FIRST_EFFORT.least_residual
    return Effort(total, max(walks // BINS * BINS, LEAST_WALKS), least)


def _contenders(seen: Survey, count: int) -> tuple[Array, float] | None:
    """The states that may be among the `count` largest, and a bound on all others.

    None if the survey is too rough to leave only a few.
    """
    states, low, high, elsewhere = seen.brackets()
    size = len(seen.links.stays)
    if seen.closed:
        zeros = np.setdiff1d(np.arange(min(size, len(states) + count + 1)), states)[: count + 1]
        states = np.append(states, zeros)
        low, high = np.pad(low, (0, len(zeros))), np.pad(high, (0, len(zeros)))
    if len(states) < count:
        return None
    bar = np.partition(low, -count)[-count]
    contends = high >= bar
    open_ended = not seen.closed and len(states) < size
    if open_ended and elsewhere >= bar:
        return None
    if contends.sum() * VISITS_PER_TARGET > seen.effort.visits:
        return None
    others = high[~contends].max(initial=elsewhere if open_ended else -np.inf)
    return np.sort(states[contends]).astype(np.int64), float(others)
