"""Chooses transitions, tables and pushing for one estimator, by predicted variance × cost.

Candidates come cheapest first, and one is tried only while the walks still ahead would cost more
than setting it up.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from schemas.errors import Refusal
from schemas.multiway import GuideName, MultiwayOptions
from workers.arrays import Array
from workers.context import Context
from workers.multiway.kernels import costs
from workers.multiway.kernels.backends import Backend
from workers.multiway.kernels.cpu.alias import table_bytes
from workers.multiway.methods.protocol import Method
from workers.multiway.methods.walks import LEAST_WALKS, WalkRunner, WalkSetup
from workers.multiway.prepare.admission import MARGIN, Radius
from workers.multiway.prepare.estimator import Estimator
from workers.multiway.prepare.guided_transitions import GuideSeries
from workers.multiway.prepare.multiway_transitions import (
    Transitions,
    certified_ways,
    multiway_transitions,
    plain_transitions,
)
from workers.multiway.prepare.tables import require_room
from workers.multiway.prepare.variance import variance_radius
from workers.multiway.problem.shelf import Shelf
from workers.multiway.problem.vectors import SPARSE_SHARE
from workers.multiway.tune.goal import Goal, least_walks
from workers.multiway.tune.pilot import Pilot, run_pilot

# What trying any candidate costs. A job shorter than this takes the first that is safe.
CANDIDATE_SECONDS = 3e-3
# A guide is deep enough once the terms that it leaves out have shrunk to this share.
DEEP_REMAINDER = 0.25
# Beyond these, one guided table does better than many, unless many were asked for.
MOST_AUTOMATIC_WAYS, MOST_REQUESTED_WAYS = 8, 256
# Where ways were asked for, one way must be this much better than the number with a guarantee.
CERTIFIED_PREFERENCE = 2.0
# A guide that spans more than this can hide its variance from any pilot.
TAME_GUIDE_RANGE = 1e6
# Pushing ends after this many passes over the matrix, or before its scale would underflow.
MOST_PUSH_PASSES = 1000
LEAST_FACTOR = 1e-200


def as_given(options: MultiwayOptions) -> bool:
    """Whether the options speak of walks on the system as it stands."""
    return bool(options.ways or options.max_length is not None or options.exact_variance)


@dataclass
class Chooser:
    method: Method
    backend: Backend
    estimator: Estimator
    sums: Array
    options: MultiwayOptions
    goal: Goal
    context: Context
    shelf: Shelf
    """For what is made from the estimator's matrix and source, before any pushing."""

    def __post_init__(self) -> None:
        self.matrix, self.pushed = self.estimator.matrix, False
        self.ceiling = costs.budget(self.context) / self.context.threads / 2
        """The most seconds to spend on any one piece of set-up."""
        self.variance_risk: Radius | None = None
        """Set to the bounds on the variance's radius, if forced ways do not show it below 1."""
        self.share: float | None = None
        """With a fixed number of walks: that number over what the first pilot needs."""
        self.plain = self.shelf.keep("plain", lambda: plain_transitions(self.sums), self.context)
        self._first: Pilot | None = None

    def shelf_for(self, transitions: Transitions) -> Shelf:
        """Only plain forward walks on the source as given are the same from job to job."""
        same = transitions is self.plain and not (self.pushed or self.estimator.transposed)
        return self.shelf if same else Shelf()

    def first(self) -> Pilot:
        """The pilot of the cheapest transitions that are safe."""
        self._first = self._first or self._try(self.safe_transitions())
        return self._first

    def work(self, pilot: Pilot) -> float:
        """Seconds of walking; with a fixed number of walks, to match the first pilot's error."""
        if self.goal.fixed:
            needed = max(pilot.needed, 1e-9)
            self.share = self.share or (self.goal.walks or 0) / needed
            walks = needed * self.share
        else:
            walks = max(pilot.needed, least_walks(pilot.length))
        return walks * pilot.seconds * self.backend.slowdown

    def choose(self) -> Pilot:
        options = self.options
        if options.ways is not None:
            transitions = self.forced_transitions()
            if not transitions.certified:
                radius = variance_radius(self.matrix, transitions, self.context)
                self.variance_risk = None if radius.verdict == "below" else radius
            return self._settled(self._pushed(self._try(transitions)))
        if options.transitions == "multiway" or options.tables is False:
            return self._settled(self._pushed(self._best_multiway()))
        best = self._pushed(self.first())
        if not self.estimator.exact:
            best = self._with_certified_ways(self._with_deep_guide(best))
        return self._settled(best)

    def forced_transitions(self) -> Transitions:
        ways = self.options.ways or 1
        if self.options.transitions != "guided":
            require_room(self.matrix, ways, self.context)
            return multiway_transitions(self.matrix, self.sums, ways, self.context)
        series = GuideSeries.of(self.estimator, self._guide("uniform"))
        return series.deepen(ways, self.context).transitions()

    def safe_transitions(self) -> Transitions:
        """The cheapest under which no weight grows."""
        if self.plain.certified and not self._guide_was_asked:
            return self.plain
        series = GuideSeries.of(self.estimator, self._guide("extrapolated"))
        most = self.ceiling / costs.product(self.matrix)
        if not series.deepen(most, self.context, until=1 - MARGIN).certified:
            raise Refusal(
                "limit_exceeded",
                f"ρ(|H|) is so close to 1 that {series.depth:,} products with the matrix, all that "
                "the timeout allows, found no transition probabilities with finite variance. Use "
                "a direct or Krylov solver, or raise `timeout_seconds`.",
            )
        # A guide that barely passes leaves some walks very long.
        return series.deepen(1.25 * series.depth + 1, self.context, until=0.5).transitions()

    def setup(self, transitions: Transitions, tables: bool, max_length: int | None) -> WalkSetup:
        return WalkSetup(self.method, self.backend, self.estimator, transitions, tables, max_length)

    @property
    def _guide_was_asked(self) -> bool:
        return self.options.transitions == "guided" or self.options.guide != "auto"

    def _guide(self, default: GuideName) -> GuideName:
        return default if self.options.guide == "auto" else self.options.guide

    def _try(
        self, transitions: Transitions, like: Pilot | None = None, thorough: bool = False
    ) -> Pilot:
        tables = self.options.tables
        if tables is None:  # the length of the job is not known yet
            tables = costs.tables(self.matrix) < CANDIDATE_SECONDS
        tables = tables or not transitions.plain or self.backend.needs_tables
        setup = self.setup(transitions, tables, self.options.max_length)
        thorough = thorough or not (transitions.certified and transitions.phases == 1)
        search = self.pushed or not self._may_push()
        return self._pilot(setup, like, thorough=thorough, check_paths=search)

    def _pilot(self, setup: WalkSetup, like: Pilot | None, **how: Any) -> Pilot:
        finite = self.variance_risk is None
        shelf = self.shelf_for(setup.transitions)
        pilot = run_pilot(setup, self.goal, self.context, like, finite=finite, shelf=shelf, **how)
        self.work(pilot)  # the first pilot sets `share`
        return pilot

    def _best_multiway(self) -> Pilot:
        """One way if its variance is finite, or the least number that is sure to make it so."""
        matrix, context = self.matrix, self.context
        plain, pilots = self.plain, []
        if plain.certified or variance_radius(matrix, plain, context).verdict == "below":
            pilots.append(self._try(plain, thorough=self.options.tables is not False))
        room = context.limits.memory_bytes // table_bytes(matrix, 1) - 3
        most = min(MOST_REQUESTED_WAYS, room) if self.options.tables is not False else 0
        if pilots:
            affordable = (self.work(pilots[0]) + 100 * CANDIDATE_SECONDS) / costs.tables(matrix)
            most = min(most, int(affordable))
        if (ways := certified_ways(matrix, self.sums, most, context) or 1) > 1:
            require_room(matrix, ways, context)
            pilot = self._try(multiway_transitions(matrix, self.sums, ways, context), thorough=True)
            tame = np.ptp(np.log(pilot.setup.transitions.guides)) < np.log(TAME_GUIDE_RANGE)
            if not pilots or tame or pilot.prediction.variance is not None:
                pilots.append(pilot)
        if not pilots:
            what = "Walking without tables" if most <= 0 else f"No number of ways up to {most}"
            verb = "does not give" if most <= 0 else "is sure to give"
            raise Refusal(
                "not_convergent",
                f"{what} {verb} this system a finite variance. Leave `transitions` and `tables` "
                "out, so that guided transitions are used.",
            )
        first, last = (pilot.needed * (1 + pilot.length) for pilot in (pilots[0], pilots[-1]))
        return pilots[0] if CERTIFIED_PREFERENCE * first < last else pilots[-1]

    def _with_deep_guide(self, best: Pilot) -> Pilot:
        spare = self.work(best) - costs.tables(self.matrix) - CANDIDATE_SECONDS
        depth = min(spare / 2, self.ceiling) / costs.product(self.matrix)
        if depth < 2:
            return best
        series = GuideSeries.of(self.estimator, self._guide("scores"))
        # Past a few lifetimes of a walk, more terms only chase the corners of the matrix.
        series.deepen(min(depth, 100 + 20 * best.length), self.context, until=DEEP_REMAINDER)
        if not series.certified:
            return best
        return min(best, self._try(series.transitions(), best), key=self.work)

    def _with_certified_ways(self, best: Pilot) -> Pilot:
        """Only where the variance formula is at hand, since a pilot can miss this one's tails."""
        cost = costs.tables(self.matrix, MOST_AUTOMATIC_WAYS) + 10 * CANDIDATE_SECONDS
        if self._guide_was_asked or best.prediction.variance is None or self.work(best) < cost:
            return best
        ways = certified_ways(self.matrix, self.sums, MOST_AUTOMATIC_WAYS, self.context) or 1
        if ways == 1:
            return best
        pilot = self._try(multiway_transitions(self.matrix, self.sums, ways, self.context))
        return best if pilot.prediction.variance is None else min(best, pilot, key=self.work)

    def _may_push(self) -> bool:
        options, estimator = self.options, self.estimator
        if options.push is not None:
            return options.push
        return not as_given(options) and estimator.filled <= SPARSE_SHARE * estimator.size

    def _pushed(self, best: Pilot) -> Pilot:
        """Push in growing stages, until the walks that remain cost less than the pushing so far."""
        estimator = self.estimator
        short = self.work(best) < CANDIDATE_SECONDS and not best.shaky
        if not self._may_push() or (short and self.options.push is None):
            return best
        columns, entries, spent = estimator.columns(), estimator.size / 2, 0.0
        most = min(MOST_PUSH_PASSES * costs.product(self.matrix), self.ceiling)
        while True:
            self.estimator, made = self.estimator.pushed(columns, max(entries, 1))
            self.pushed, spent = True, spent + made * costs.PUSHED_ENTRY
            if self.estimator.exact:
                return best
            setup, search = best.setup.on(self.estimator), spent > costs.tables(self.matrix)
            best = self._pilot(setup, best, effort=spent / 4, check_paths=search)
            enough = self.work(best) < spent or best.needed <= LEAST_WALKS
            # A pilot in a few bins stays shaky however little is left.
            reading = best.read(best.prediction)
            ample = self.goal.needed(reading) < 1 and not reading.lost
            faded = np.abs(self.estimator.factor).min() < LEAST_FACTOR
            if (enough and (ample or not best.shaky)) or faded or spent > most or not best.needed:
                return best
            entries = min(2 * entries, 10**8)

    def _settled(self, best: Pilot) -> Pilot:
        """Build tables after all, if the walks ahead repay them."""
        if best.setup.tables or self.options.tables is False or self.estimator.exact:
            return best
        tabled = replace(best.setup, tables=True)
        seconds = tabled.seconds(best.length)
        if self.work(best) * (1 - seconds / best.seconds) < costs.tables(self.matrix):
            return best
        return replace(best, runner=WalkRunner(tabled, self.context, best.runner), seconds=seconds)
