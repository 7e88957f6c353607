"""The reactions of a metabolic model that can run with every exchange closed."""

import numpy as np

from workers.arrays import Array
from workers.context import Context
from workers.formats.contents import PolytopeContents
from workers.mhar.problem.programme import Programme, Region
from workers.mhar.report.pathways import merge

# A reaction runs if it reaches this flux where none may pass 1.
RUNNING = 1e-6
# The warning names so many reactions; `loops` of the result has them all.
NAMED = 100


def warn_of_loops(polytope: PolytopeContents, moving: Array, context: Context) -> list[str] | None:
    """Their names; None if the polytope is no metabolic model."""
    if polytope.network is None:
        return None
    looping = in_loops(polytope, polytope.network.metabolites, moving)
    if names := [polytope.names[reaction] for reaction in np.flatnonzero(looping)]:
        more = f" and {len(names) - NAMED:,} more" if len(names) > NAMED else ""
        context.warn(
            "loops",
            f"{len(names):,} reactions can run with every exchange closed, so their draws show "
            f"their bounds more than the biology: {', '.join(names[:NAMED])}{more}. To break a "
            "loop, close one of its reactions, or one direction of it, with `set_bounds`.",
        )
    return names


def in_loops(polytope: PolytopeContents, metabolites: int, moving: Array) -> Array:
    """A mask. An exchange is a reaction that only consumes, or only produces."""
    entries, width = polytope.A.tocoo(), len(moving)
    balances = entries.row < metabolites
    consumes, produces = (
        np.bincount(entries.col[balances & (sign * entries.data > 0)], minlength=width) > 0
        for sign in (-1, 1)
    )
    equal = polytope.row_low == polytope.row_high
    cone = Region(
        polytope.A,
        np.where(equal, 0.0, -np.inf),
        np.where(equal, 0.0, np.inf),
        np.where(polytope.low < 0, -np.inf, 0.0),
        np.where(polytope.high > 0, np.inf, 0.0),
    )
    pathways = merge(cone, _without_dead_ends(cone, moving & consumes & produces))
    return abs(pathways.expansion) @ _support(pathways.region).astype(float) > 0


def _without_dead_ends(cone: Region, running: Array) -> Array:
    """A metabolite needs two reactions, one that can make it and one that can use it."""
    entries, rows = cone.A.tocoo(), cone.A.shape[0]
    row, column, positive = entries.row, entries.col, entries.data > 0
    forward, backward = cone.high[column] > 0, cone.low[column] < 0
    makes, uses = np.where(positive, forward, backward), np.where(positive, backward, forward)
    while True:
        alive = running[column]
        made, used, touched = (np.bincount(row, alive & can, rows) for can in (makes, uses, True))
        dead = (cone.row_high == 0) & ((made == 0) | (used == 0) | (touched == 1))
        if not (stopped := alive & dead[row]).any():
            return running
        running[column[stopped]] = False


def _support(cone: Region) -> Array:
    """The variables that are not 0 all over the cone.

    A one-way variable that has run may then go both ways: adding enough of the flux in which it
    ran turns it back. Once no other can run, the cone is a subspace, where an objective with
    arbitrary weights is 0 only if all its variables are.
    """
    forward, backward = cone.high > 0, cone.low < 0
    found, both = np.zeros(len(forward), bool), forward & backward
    if not (forward | backward).any():
        return found
    low, high = -1.0 * backward, 1.0 * forward
    programme = Programme(cone._replace(low=low, high=high))
    weights = np.random.default_rng(0).uniform(1, 2, len(found)) * np.where(forward, 1, -1)
    for sought in (forward ^ backward, both):
        while (sought & ~found).any():
            if programme.maximise(weights * (sought & ~found)) != "optimal":
                break
            if not (new := (np.abs(programme.point()) > RUNNING) & ~found).any():
                break
            found |= new
            programme.set_bounds(np.where(found, -np.inf, low), np.where(found, np.inf, high))
    return found
