"""Chooses transitions, tables and pushing for one estimator, by predicted variance × cost.

Candidates come cheapest first, and one is tried only while the walks still ahead would cost more
than setting it up.
"""

import numpy as np

from schemas.errors import Refusal
from schemas.multiway import MultiwayOptions
from workers.context import Context
from workers.multiway import costs
from workers.multiway.admission import MARGIN, Radius
from workers.multiway.estimator import Estimator
from workers.multiway.goal import LEAST_WALKS, Goal, least_walks
from workers.multiway.push import push
from workers.multiway.tables import require_room, table_bytes
from workers.multiway.transitions import (
    Guide,
    GuideSeries,
    Rule,
    certified_ways,
    multiway_rule,
    plain_rule,
)
from workers.multiway.trial import Trial, try_course
from workers.multiway.variance import variance_radius
from workers.multiway.walker import Course
from workers.sampler import Array

# What trying any candidate costs. A job shorter than this takes the first that is safe.
TRIAL_SECONDS = 3e-3
# A guide is deep enough once the terms that it leaves out have shrunk to this share.
DEEP_REMAINDER = 0.25
# Beyond these, one guided table does better than many, unless many were asked for.
MOST_AUTOMATIC_WAYS, MOST_REQUESTED_WAYS = 8, 256
# Where ways were asked for, one way must be this much better than the number with a guarantee.
CERTIFIED_PREFERENCE = 2.0
# A guide that spans more than this can hide its variance from any pilot.
TAME_GUIDE_RANGE = 1e6
# b is sparse if no more than this share of it is set.
SPARSE_SHARE = 1 / 16
# Pushing ends after this many passes over the matrix, or before its scale would underflow.
MOST_PUSH_PASSES = 1000
LEAST_FACTOR = 1e-200


class Chooser:
    def __init__(
        self,
        estimator: Estimator,
        sums: Array,
        options: MultiwayOptions,
        goal: Goal,
        context: Context,
    ) -> None:
        self.estimator, self.sums, self.options, self.goal = estimator, sums, options, goal
        self.context, self.matrix = context, estimator.matrix
        self.pushed = False
        self.ceiling = costs.budget(context) / context.threads / 2
        """The most seconds to spend on any one piece of set-up."""
        self.doubt: Radius | None = None
        """Set if a forced rule is not shown to have finite variance."""
        self.share: float | None = None
        """With a fixed number of walks: that number over what the first trial needs."""

    def work(self, trial: Trial) -> float:
        """Seconds of walking; with a fixed number of walks, to match the first trial's error."""
        if self.goal.fixed:
            needed = max(trial.needed, 1e-9)
            self.share = self.share or (self.goal.walks or 0) / needed
            walks = needed * self.share
        else:
            walks = max(trial.needed, least_walks(trial.length))
        return walks * trial.seconds * costs.backend_factor(self.context)

    def choose(self) -> Trial:
        options = self.options
        if options.ways is not None:
            rule = self.forced_rule()
            if not rule.certified:
                radius = variance_radius(self.matrix, rule, self.context)
                self.doubt = None if radius.verdict == "below" else radius
            return self._settled(self._pushed(self._try(rule)))
        if options.transitions == "multiway" or options.tables is False:
            return self._settled(self._pushed(self._best_multiway()))
        best = self._pushed(self._try(self.safe_rule()))
        if not self.estimator.exact:
            best = self._with_certified_ways(self._with_deep_guide(best))
        return self._settled(best)

    def forced_rule(self) -> Rule:
        ways = self.options.ways or 1
        if self.options.transitions != "guided":
            require_room(self.matrix, ways, self.context)
            return multiway_rule(self.matrix, self.sums, ways, self.context)
        series = GuideSeries.of(self.estimator, self._guide("uniform"))
        return series.deepen(ways, self.context).rule()

    def safe_rule(self) -> Rule:
        """The cheapest rule under which no weight grows."""
        plain = plain_rule(self.sums)
        if (
            plain.certified
            and self.options.transitions != "guided"
            and self.options.guide == "auto"
        ):
            return plain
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
        return series.deepen(1.25 * series.depth + 1, self.context, until=0.5).rule()

    def with_tables(self, rule: Rule) -> bool:
        """Whether to build tables before knowing how long the job is."""
        if self.options.tables is not None and rule.plain:
            return self.options.tables or self.context.backend == "torch"
        small = costs.tables(self.matrix) < TRIAL_SECONDS
        return small or not rule.plain or self.context.backend == "torch"

    def _guide(self, default: Guide) -> Guide:
        return default if self.options.guide == "auto" else self.options.guide

    def _try(self, rule: Rule, like: Trial | None = None, thorough: bool = False) -> Trial:
        course = Course(self.estimator, rule, self.with_tables(rule), self.options.max_length)
        finite = self.doubt is None
        thorough = thorough or not (rule.certified and rule.phases == 1)
        search = self.pushed or not self._may_push()
        trial = try_course(course, self.goal, self.context, like, 0.0, finite, thorough, search)
        self.work(trial)
        return trial

    def _better(self, best: Trial, other: Trial) -> Trial:
        return other if self.work(other) < self.work(best) else best

    def _best_multiway(self) -> Trial:
        """One way if its variance is finite, or the least number that is sure to make it so."""
        matrix, context = self.matrix, self.context
        plain, trials = plain_rule(self.sums), []
        if plain.certified or variance_radius(matrix, plain, context).verdict == "below":
            trials.append(self._try(plain, thorough=self.options.tables is not False))
        room = context.limits.memory_bytes // table_bytes(matrix, 1) - 3
        most = min(MOST_REQUESTED_WAYS, room) if self.options.tables is not False else 0
        if trials:
            affordable = (self.work(trials[0]) + 100 * TRIAL_SECONDS) / costs.tables(matrix)
            most = min(most, int(affordable))
        if (ways := certified_ways(matrix, self.sums, most, context) or 1) > 1:
            require_room(matrix, ways, context)
            trial = self._try(multiway_rule(matrix, self.sums, ways, context), thorough=True)
            tame = np.ptp(np.log(trial.course.rule.guides)) < np.log(TAME_GUIDE_RANGE)
            if not trials or tame or trial.foresight.variance is not None:
                trials.append(trial)
        if not trials:
            what = "Walking without tables" if most <= 0 else f"No number of ways up to {most}"
            verb = "does not give" if most <= 0 else "is sure to give"
            raise Refusal(
                "not_convergent",
                f"{what} {verb} this system a finite variance. Leave `transitions` and `tables` "
                "out, so that guided transitions are used.",
            )
        first, last = (trial.needed * (1 + trial.length) for trial in (trials[0], trials[-1]))
        return trials[0] if CERTIFIED_PREFERENCE * first < last else trials[-1]

    def _with_deep_guide(self, best: Trial) -> Trial:
        spare = self.work(best) - costs.tables(self.matrix) - TRIAL_SECONDS
        depth = min(spare / 2, self.ceiling) / costs.product(self.matrix)
        if depth < 2:
            return best
        series = GuideSeries.of(self.estimator, self._guide("scores"))
        # Past a few lifetimes of a walk, more terms only chase the corners of the matrix.
        series.deepen(min(depth, 100 + 20 * best.length), self.context, until=DEEP_REMAINDER)
        return self._better(best, self._try(series.rule(), best)) if series.certified else best

    def _with_certified_ways(self, best: Trial) -> Trial:
        """Only where the variance formula is at hand, since a pilot can miss this one's tails."""
        setup = costs.tables(self.matrix, MOST_AUTOMATIC_WAYS) + 10 * TRIAL_SECONDS
        asked = self.options.transitions == "guided" or self.options.guide != "auto"
        if asked or best.foresight.variance is None or self.work(best) < setup:
            return best
        ways = certified_ways(self.matrix, self.sums, MOST_AUTOMATIC_WAYS, self.context) or 1
        if ways == 1:
            return best
        trial = self._try(multiway_rule(self.matrix, self.sums, ways, self.context))
        return best if trial.foresight.variance is None else self._better(best, trial)

    def _may_push(self) -> bool:
        options, source = self.options, self.estimator.source
        if options.push is not None:
            return options.push
        as_given = options.ways or options.max_length is not None or options.exact_variance
        return not as_given and bool(np.count_nonzero(source) <= SPARSE_SHARE * len(source))

    def _pushed(self, best: Trial) -> Trial:
        """Push in growing stages, until the walks that remain cost less than the pushing so far."""
        estimator = self.estimator
        short = self.work(best) < TRIAL_SECONDS and not best.shaky
        if not self._may_push() or (short and self.options.push is None):
            return best
        columns, entries, spent = estimator.columns(), estimator.size / 2, 0.0
        most = min(MOST_PUSH_PASSES * costs.product(self.matrix), self.ceiling)
        while True:
            self.estimator, made = push(self.estimator, columns, max(entries, 1))
            self.pushed, spent = True, spent + made * costs.PUSHED_ENTRY
            if self.estimator.exact:
                return best
            course, finite = best.course.on(self.estimator), self.doubt is None
            search = spent > costs.tables(self.matrix)
            best = try_course(
                course, self.goal, self.context, best, spent / 4, finite, check_paths=search
            )
            enough = self.work(best) < spent or best.needed <= LEAST_WALKS
            faded = np.abs(self.estimator.factor).min() < LEAST_FACTOR
            if (enough and not best.shaky) or faded or spent > most or not best.needed:
                return best
            entries = min(2 * entries, 10**8)

    def _settled(self, best: Trial) -> Trial:
        """Build tables after all, if the walks ahead repay them."""
        course = best.course
        if course.tables or self.options.tables is False or self.estimator.exact:
            return best
        tabled = Course(course.estimator, course.rule, True, course.max_length)
        saving = self.work(best) * (1 - costs.walk(tabled, best.length, 0) / best.seconds)
        if saving < costs.tables(self.matrix):
            return best
        return best.on(tabled, self.context)
