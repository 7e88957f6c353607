"""The solution without walks: to check them by, or to answer in their place."""

from dataclasses import dataclass, field

import numpy as np

from schemas.errors import Refusal
from workers.context import Context
from workers.multiway.prepare.estimator import Estimator
from workers.multiway.prepare.solving import Solved, seconds_allowed, solve_with_bounds
from workers.multiway.problem.shelf import Shelf
from workers.multiway.tune.found import Found, Ranking
from workers.multiway.tune.goal import Goal

# A solution that is to check walks must meet their goal so many times over.
MARGIN = 100.0


@dataclass
class Direct:
    """Solves when first asked: in the usual way, and closely if that is too rough for the goal."""

    estimator: Estimator
    shelf: Shelf
    goal: Goal
    context: Context
    _tried: dict[bool, Solved | None] = field(default_factory=dict)

    def solved(self) -> Solved | None:
        usual = self._solve(closely=False)
        if usual is None:
            return None
        found = self._found(usual)
        if self.goal.met(found.estimate, MARGIN * found.errors, self.estimator.target.whole):
            return usual
        return self._solve(closely=True) or usual

    def answer(self) -> Found | None:
        """None unless it meets the goal."""
        if (solved := self.solved()) is None:
            return None
        found = self._found(solved)
        met = self.goal.met(found.estimate, found.errors, self.estimator.target.whole)
        return found if met else None

    def ranking(self, count: int) -> tuple[Ranking, Found]:
        """The largest entries of an estimator of the whole solution."""
        if (usual := self._rank(count, closely=False)) is None:
            raise Refusal(
                "limit_exceeded",
                "The largest entries could not be found: the system is so nearly singular that "
                "the time set aside did not solve it. Ask for `components` instead.",
            )
        if self.goal.met(usual[1].estimate, MARGIN * usual[1].errors):
            return usual
        return self._rank(count, closely=True) or usual

    def _rank(self, count: int, closely: bool) -> tuple[Ranking, Found] | None:
        if (solved := self._solve(closely)) is None:
            return None
        found = self._found(solved)
        order = np.argsort(-found.estimate, kind="stable")
        listed, others = order[:count].copy(), (found.estimate + found.errors)[order[count:]]
        ranking = Ranking(listed, float(others.max()) if len(others) else None)
        return ranking, Found("direct", found.estimate[listed], found.errors[listed])

    def _solve(self, closely: bool) -> Solved | None:
        def solve() -> Solved | None:
            return solve_with_bounds(estimator.rows(), estimator.source, self.context, closely)

        estimator = self.estimator
        if closely not in self._tried:
            shelf = self.shelf.under(closely, seconds_allowed(self.context))
            self._tried[closely] = shelf.keep("solution", solve, self.context)
        return self._tried[closely]

    def _found(self, solved: Solved) -> Found:
        estimator, target = self.estimator, self.estimator.target
        estimate = estimator.offset + estimator.factor * target.pick(solved.values)
        return Found("direct", estimate, np.abs(estimator.factor) * target.bound(solved.bounds))
