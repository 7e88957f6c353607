"""Where the chains begin."""

import numpy as np

from schemas.errors import invalid_at
from workers.arrays import Array
from workers.context import Context
from workers.mhar.methods.dense import DenseMethod
from workers.mhar.methods.protocol import Method
from workers.mhar.prepare.linear_programmes import chebyshev_centre
from workers.mhar.problem.body import AnyBody
from workers.mhar.problem.constraints import Constraints
from workers.mhar.problem.reading import Problem

# A start may miss a constraint by this share of its terms and of the polytope's width, as a point
# from another solver does.
START_TOLERANCE = 1e-6
# A start nearer than this to a facet is moved this share of the way to the centre, since walks
# cannot leave a vertex.
START_CLEARANCE = 1e-3


def checked_start(
    problem: Problem, system: Constraints, body: AnyBody, context: Context
) -> Array | None:
    if problem.start is None:
        return None
    point, widths = problem.start / system.scale, body.widths() / system.scale
    excess = system.times(point) - system.rhs
    excess = np.where(system.equal, np.abs(excess), excess)
    room = START_TOLERANCE * system.magnitude(np.abs(point) + widths)
    if (outside := np.flatnonzero(excess > room)).size:
        broken = system.describe(int(outside[0]), problem.polytope)
        raise invalid_at(
            "/options/start",
            f"does not satisfy {broken}; correct it, or leave it out for the centre",
        )
    if not body.dimension:
        return body.origin
    y = body.locate(problem.start[None])[0]
    if (reach := body.reach(y)) > 1 - START_CLEARANCE:
        y *= (1 - START_CLEARANCE) / reach
        context.warn(
            "start_moved",
            "The start lies on the boundary, or where the density is nil, so it was moved "
            f"{1 - (1 - START_CLEARANCE) / reach:.2%} of the way to the centre.",
        )
    return body.place(y)


def first_point(method: Method, start: Array | None) -> Array:
    """Its y: the user's start, or without rounding the Chebyshev centre, as in the paper."""
    body = method.body
    if start is not None:
        return body.locate(start[None])[0]
    if isinstance(method, DenseMethod) and method.moves.axes is not None and body.uniform:
        ball = chebyshev_centre(method.body.A, np.linalg.norm(method.A, axis=1))
        # In a thin body the ball touches far more than it can resolve, and may sit in a corner.
        return ball * min(
            1.0, (1 - START_CLEARANCE) / max(float(body.reach(ball)), START_CLEARANCE)
        )
    return np.zeros(body.coordinates)
