"""A request's changes to its polytope, and the blame for one that leaves no point."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from math import inf

import numpy as np

from schemas.errors import Refusal
from schemas.mhar import Edits, MharChanges
from workers.formats.contents import PolytopeContents
from workers.mhar.problem.genes import knock_out
from workers.mhar.problem.optimum import near_optimum
from workers.mhar.problem.programme import Programme, Region
from workers.names import Names, pointer_to

# The search for the edits at fault stops after so many linear programmes,
MOST_TRIALS = 60
# and the message lists so many of them.
LISTED = 8


@dataclass(frozen=True)
class Change:
    """New limits for one variable or, counting on from the last variable, for one added row."""

    place: int
    low: float
    high: float
    told: str


@dataclass(frozen=True)
class Study:
    """The polytope as it was asked for, and how it came about."""

    polytope: PolytopeContents
    changes: MharChanges | None = None
    optimum: float | None = None


@dataclass(frozen=True)
class Editing:
    """A polytope whose last rows are the added ones, without limits yet, and the changes to it."""

    original: PolytopeContents
    added: int
    changes: list[Change]

    def applied(self, changes: list[Change]) -> PolytopeContents:
        polytope, width = self.original, len(self.original.names)
        low, high = polytope.low.copy(), polytope.high.copy()
        row_low, row_high = polytope.row_low.copy(), polytope.row_high.copy()
        for change in changes:
            if change.place < width:
                low[change.place], high[change.place] = change.low, change.high
            else:
                row = change.place - width - self.added
                row_low[row], row_high[row] = change.low, change.high
        return replace(polytope, low=low, high=high, row_low=row_low, row_high=row_high)

    def at_fault(self) -> list[Change]:
        """Changes that leave no point, all of them needed for that if the trials last."""

        def feasible(changes: list[Change]) -> bool:
            programme = Programme(Region.of(self.applied(changes)))
            return programme.maximise(np.zeros(len(self.original.names))) != "infeasible"

        if not self.changes or not feasible([]) or feasible(self.changes):
            return []
        kept, at, step = self.changes, 0, -(-len(self.changes) // 2)
        for _ in range(MOST_TRIALS):
            if at >= len(kept):
                if step == 1:
                    break
                at, step = 0, -(-step // 2)
            if feasible(fewer := kept[:at] + kept[at + step :]):
                at += step
            else:
                kept = fewer
        return kept


def edit(
    polytope: PolytopeContents, edits: Edits, meant: Callable[[PolytopeContents], PolytopeContents]
) -> tuple[Study, Editing | None]:
    """`meant` applies the tolerance, which must come before the optimum."""
    fraction = edits.fraction_of_optimum
    if not (edits.set_bounds or edits.knock_out or edits.constraints or fraction is not None):
        return Study(meant(polytope)), None
    names = polytope.variables()
    genes, closed = knock_out(polytope, edits.knock_out) if edits.knock_out else ([], [])
    bounds = _new_bounds(edits, names)
    bounds += [Change(k, 0.0, 0.0, f"`knock_out` closes {names[k]}") for k in closed]
    rows, low, high = names.rows(edits.constraints or [], "/problem/constraints")
    rows.eliminate_zeros()
    labels = [f"constraints[{row}]" for row in range(len(low))]
    sides = [
        Change(len(names) + row, low[row], high[row], f"`{label}` is added")
        for row, label in enumerate(labels)
    ]
    open_sides = np.full(len(low), inf)
    widened = polytope.with_rows(rows, -open_sides, open_sides, labels)
    editing = Editing(widened, len(low), bounds + sides)
    polytope = meant(editing.applied(editing.changes))
    best = None if fraction is None else near_optimum(polytope, fraction)
    changes = MharChanges(
        bounds={names[one.place]: [_finite(one.low), _finite(one.high)] for one in bounds},
        genes=genes,
        closed=[names[k] for k in closed],
        constraints=len(low),
        objective=best.limits if best else None,
    )
    if best is None:
        return Study(polytope, changes), editing
    return Study(best.polytope, changes, best.optimum), editing


def _new_bounds(edits: Edits, names: Names) -> list[Change]:
    changes = []
    for name, (low, high) in (edits.set_bounds or {}).items():
        low, high = -inf if low is None else low, inf if high is None else high
        place = names.index(name, pointer_to("/problem/set_bounds", name))
        told = f"`set_bounds` holds {names[place]} in [{low:.15g}, {high:.15g}]"
        changes.append(Change(place, low, high, told))
    return changes


def _finite(limit: float) -> float | None:
    return limit if abs(limit) < inf else None


@contextmanager
def blaming(editing: Editing | None, study: Study, edits: Edits) -> Iterator[None]:
    """Around preparation, which finds out whether there is a point and what conflicts if not."""
    try:
        yield
    except Refusal as refusal:
        if refusal.code != "infeasible" or not editing or not (faults := editing.at_fault()):
            raise
        told = "; ".join(change.told for change in faults[:LISTED])
        more = f"; and {len(faults) - LISTED:,} more" if len(faults) > LISTED else ""
        raise Refusal(
            "infeasible",
            f"The model is feasible as it was given, but not with these edits: {told}{more}. "
            f"{refusal.detail}",
        ) from None
    if edits.fraction_of_optimum is not None and study.optimum is None:
        raise Refusal(
            "infeasible",
            "The constraints hold together only within `tolerance` or rounding, so they have no "
            "exact optimum. State the limit that you want in `constraints`, in place of "
            "`fraction_of_optimum`.",
        )
