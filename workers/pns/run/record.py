"""The best that a search has found, and the evidence that nothing is better."""

from dataclasses import dataclass, field

import numpy as np

from schemas.errors import Refusal
from workers.arrays import Array
from workers.pns.problem.model import MAX_TOTAL, Model

KEPT_OUTCOMES = 2048
# Were there a better state, and as easy to find, it would hardly be missed in so many hits.
MIN_HITS = 12
# A larger model has room for narrower valleys, so the hits needed grow with its size squared.
VARIABLES_FOR_ONE_HIT, MAX_HITS = 90, 500
MIN_HITS_OF_FEW = 4  # will do, if they are most of the runs


@dataclass
class Record:
    best: Array
    scores: Array
    """With `best`, the best state of each chain."""
    found_by: str | None = None
    runs: int = 0
    hits: int = 0
    history: list[tuple[int, float]] = field(default_factory=list)
    outcomes: list[float] = field(default_factory=list)
    """The scores of the latest runs."""

    @property
    def top(self) -> float:
        return float(self.scores.max())

    def collect(self, model: Model, states: Array, found_by: str, steps: int) -> Array:
        """Scores runs from scratch, and lets each chain keep its best. Spare runs help too."""
        scores, before, count = scores_of(model, states), self.top, len(self.best)
        for first in range(0, len(states), count):
            part = scores[first : first + count]
            better = np.flatnonzero(part > self.scores[: len(part)])
            self.best[better], self.scores[better] = states[first + better], part[better]
        if self.top > MAX_TOTAL:  # other models were refused as they were read
            raise Refusal(
                "unbounded",
                f"log_density rose past {MAX_TOTAL:g}, so it seems to have no maximum. Give the "
                "variables bounds, or check its sign: the search looks for the highest value.",
            )
        if self.top - model.tie(self.top) > before:
            self.hits, self.found_by = 0, found_by
            self.history.append((steps, self.top))
        return scores

    def count(self, model: Model, scores: Array) -> int:
        """Takes independent runs as evidence, and returns how many reached the best value."""
        found = scores[np.isfinite(scores)]
        hits = int((found >= self.top - model.tie(self.top)).sum())
        self.hits, self.runs = self.hits + hits, self.runs + len(scores)
        self.outcomes = (self.outcomes + found[:KEPT_OUTCOMES].tolist())[-KEPT_OUTCOMES:]
        return hits

    def fill(self) -> None:
        """A chain that met no allowed state returns the best of the others."""
        empty = self.scores == -np.inf
        if empty.all():
            raise Refusal(
                "infeasible",
                "The search found no state that meets the constraints. It is not proved that "
                "there is none. Raise `time_limit_seconds`, or give one in `initial_states`.",
            )
        self.best[empty], self.scores[empty] = self.best[self.scores.argmax()], self.top


def scores_of(model: Model, states: Array) -> Array:
    return np.where(model.allows(states), model.sign * model.values(states), -np.inf)


def hits_needed(model: Model) -> int:
    return min(max(MIN_HITS, round((len(model.names) / VARIABLES_FOR_ONE_HIT) ** 2)), MAX_HITS)


def confirmed(model: Model, hits: int, runs: int) -> bool:
    return hits >= hits_needed(model) or (hits >= MIN_HITS_OF_FEW and 2 * hits > runs)
