"""The verdict "unbounded", with the variables along a ray."""

import numpy as np
from scipy.sparse import csr_array, diags_array

from schemas.errors import Refusal
from workers.arrays import Array
from workers.context import Context
from workers.formats.contents import PolytopeContents
from workers.mhar.prepare.elimination import eliminate, null_space
from workers.mhar.prepare.linear_programmes import loosen
from workers.mhar.prepare.sparse.elimination import reduce_rows
from workers.mhar.problem.constraints import Constraints, listing
from workers.mhar.problem.densities import ForbiddenRays

# A variable takes part in a ray if it moves by this share of the largest move.
RAY_SHARE = 1e-9
# Lines are sought in a dense table of up to this many entries, which tells rank more surely.
DENSE_ENTRIES = 2**22


def require_bounded(
    system: Constraints, polytope: PolytopeContents, rays: ForbiddenRays, context: Context
) -> None:
    scale = diags_array(system.scale)
    if rays.level is not None:
        system = system.with_rows(rays.level @ scale, equal=True)
    if _plainly_bounded(system):
        return
    unlimited = np.isinf(system.box).all(axis=0)
    if rays.rates is not None:
        system = system.with_rows(csr_array(rays.rates[None]) @ scale, equal=False)
    ray, loose = loosen(system)
    if not loose.any():
        # No ray leaves a facet, but a whole line may run beside them all.
        ray = np.zeros(len(system.scale))
        ray[unlimited] = _line(system.sparse()[:, unlimited], context)
    if ray.any():
        moves = [
            f"{polytope.names[index]} → {'+' if ray[index] > 0 else '−'}∞"
            for index in np.flatnonzero(np.abs(ray) > RAY_SHARE * np.abs(ray).max())
        ]
        detail = f"The region goes on without end as {listing(moves)}. {rays.advice}"
        raise Refusal("unbounded", detail)


def _line(matrix: csr_array, context: Context) -> Array:
    """A v with matrix·v = 0, which is 0 only if it must be."""
    rows, width = matrix.shape
    mixture = np.sqrt(np.arange(1.0, width + 1))
    if rows * width > DENSE_ENTRIES:
        return reduce_rows(matrix, np.ones(width), context).solved(mixture)
    table = matrix.toarray(order="C")
    free, lines = null_space(table, eliminate(table, np.zeros(rows), np.ones(width)), width)
    return lines @ mixture[: len(free)]


def _plainly_bounded(system: Constraints) -> bool:
    """A row bounds each of its terms above if all of them are bounded below, as in a simplex."""
    below, above = map(np.isfinite, system.box)
    for sign, rows in ((1, True), (-1, system.equal)):
        rising = sign * system.value > 0
        floored = np.where(rising, below[system.column], above[system.column])
        capped = (rows & (np.bincount(system.row, ~floored, len(system)) == 0))[system.row]
        above[system.column[capped & rising]] = below[system.column[capped & ~rising]] = True
    return bool(below.all() and above.all())
