"""All that a local query needs of a matrix. It is made once, and serves any source and target."""

from dataclasses import dataclass

import numpy as np

from workers.arrays import Array
from workers.context import Context
from workers.multiway.kernels.cpu.sparse import Rows
from workers.multiway.prepare.admission import MARGIN, Radius
from workers.multiway.prepare.divergence import admit
from workers.multiway.prepare.guided_transitions import GuideSeries
from workers.multiway.prepare.multiway_transitions import Transitions, plain_transitions
from workers.multiway.prepare.solving import Solved, solve_with_bounds
from workers.multiway.prepare.splitting import Iteration, stored_iteration
from workers.multiway.prepare.tables import build_edges, build_nodes
from workers.multiway.problem.system import System
from workers.multiway.problem.vectors import constant

# Where few states score, many short walks find more than a few long ones of fading weight.
ROULETTE_CUTOFF = 0.5
# A guide that takes more products with the matrix than this costs more than solving does.
MOST_GUIDE_DEPTH = 200


@dataclass(frozen=True)
class Links:
    onward: Rows
    """Hᵀ, along which the source spreads and walks go."""
    backward: Rows
    """H, along which a target spreads."""
    signed: bool
    """Whether H has a negative entry, or the divisors do."""
    nodes: Array
    edges: Array
    guide: Array
    """v, with |Hᵀ|·v < v."""
    depth: int
    """That of the guide; 0 for plain walks."""
    stays: Array
    """1/(v − |Hᵀ|·v). On average a walk adds at most U times this to a state's tally."""
    divisors: Array
    longest_stay: float
    """The largest of stays/|divisors|."""
    radius: Radius
    totals: Solved | None
    """For PageRank, whose x sums to 1: the sum of y, for a unit of source in each node."""


def link(system: System, context: Context) -> Links | None:
    """None if no bound on what a walk can add is cheap to find."""
    stored = stored_iteration(system, "right")
    iteration, backward = stored.turned(transposed=True), stored.turned(transposed=False)
    # Both have the same radius, and small row sums show it at once.
    radius = admit(system, min(iteration, backward, key=lambda each: each.sums.max()), context)
    if (transitions := _shrinking_transitions(iteration, context)) is None:
        return None
    matrix, guide = iteration.matrix, transitions.guides[0]
    stays, totals = 1 / (guide - transitions.totals[0]), None
    if system.conserving and (totals := _totals(system, iteration, context)) is None:
        return None
    return Links(
        Rows.of(matrix),
        Rows.of(backward.matrix),
        iteration.signed or bool(iteration.divisors.min() < 0),
        build_nodes(matrix, transitions, np.ones(system.size), ROULETTE_CUTOFF),
        build_edges(matrix, transitions, context),
        guide,
        0 if transitions.plain else transitions.ways,
        stays,
        iteration.divisors,
        float((stays / np.abs(iteration.divisors)).max()),
        radius,
        totals,
    )


def _shrinking_transitions(iteration: Iteration, context: Context) -> Transitions | None:
    if iteration.sums.max() < 1 - MARGIN:
        return plain_transitions(iteration.sums)
    series = GuideSeries(iteration.matrix, np.ones(len(iteration.sums)), "extrapolated")
    if series.deepen(MOST_GUIDE_DEPTH, context, until=0.5).remainder < 0.5:
        return series.transitions()
    return None


def _totals(system: System, links: Iteration, context: Context) -> Solved | None:
    """Jumping from a node without links is starting afresh, so it only scales the solution."""
    if links.sums.all():
        return Solved(constant(1 / (1 - system.damping), system.size), constant(0, system.size))
    return solve_with_bounds(links.matrix, np.ones(system.size), context)
