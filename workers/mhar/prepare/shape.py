"""The dense or the sparse preparation, whichever takes less work, and what they begin with."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from schemas.errors import Refusal
from schemas.mhar import MharOptions
from workers.context import Context
from workers.mhar.prepare.boundedness import require_bounded
from workers.mhar.prepare.dependence import without_rounded_rows
from workers.mhar.prepare.face import Face, find_face
from workers.mhar.prepare.hull import Hull, dense_bytes, dense_disagreements, find_hull
from workers.mhar.prepare.rounding import round_body
from workers.mhar.prepare.sparse.hull import sparse_disagreements
from workers.mhar.prepare.sparse.rounding import round_sparse
from workers.mhar.problem.body import AnyBody
from workers.mhar.problem.constraints import Constraints, gather
from workers.mhar.problem.densities import Density, ForbiddenRays
from workers.mhar.problem.reading import Problem

NO_VOLUME = ForbiddenRays("It has no finite volume: bound those variables, or leave `volume` out.")

# Counted seconds. Dense preparation and pilots, for each facet times the dimension squared:
DENSE_ROUNDING = 4e-9
# its elimination, for each entry of the table;
DENSE_TABLE = 1e-7
# the sparse preparation whatever its size, and for each product in one factorisation.
SPARSE_START = 0.5
SPARSE_PRODUCT = 6e-8


@dataclass(frozen=True)
class Shape:
    face: Face
    hull: Hull | None
    """None if the polytope is prepared as a sparse one."""


def find_shape(problem: Problem, options: MharOptions, context: Context) -> Shape:
    """Refuses a polytope that is empty, or unbounded where the density or the volume needs it."""
    polytope = problem.polytope
    system, doubt = without_rounded_rows(gather(polytope), polytope, problem.tolerance, context)
    sparse = takes_sparse_path(system, problem.density, options, context)
    if not sparse:
        what = f"A polytope of {len(system.scale):,} variables"
        context.limits.require_memory(dense_bytes(system), what)
    disagreements = (
        partial(sparse_disagreements, context=context) if sparse else dense_disagreements
    )
    try:
        face = find_face(system, polytope, problem.tolerance or 0.0, disagreements, context)
    except Refusal as refusal:
        raise Refusal(refusal.code, f"{doubt} {refusal.detail}".lstrip()) from None
    if doubt:
        context.warn("nearly_dependent", doubt)
    hull = None if sparse else find_hull(face, context)
    for rays in (problem.density.forbidden_rays(), NO_VOLUME if options.volume else None):
        if rays and (hull is None or len(hull.free)):
            require_bounded(system, polytope, rays, context)
    return Shape(face, hull)


def rounded(shape: Shape, density: Density, options: MharOptions, context: Context) -> AnyBody:
    """The body in coordinates in which this density on it is round."""
    if shape.hull is not None:
        return round_body(shape.hull, density, options, context)
    try:
        return round_sparse(shape.face, density.quadratic(len(shape.face.point)), context)
    except (Refusal, FloatingPointError, np.linalg.LinAlgError):
        # The dense way is slow, but it chooses its pivots from the whole matrix.
        if dense_bytes(shape.face.system) > context.limits.memory_bytes:
            raise
    return round_body(find_hull(shape.face, context), density, options, context)


def takes_sparse_path(
    system: Constraints, density: Density, options: MharOptions, context: Context
) -> bool:
    """Only the billiard walk runs on a sparse body, which is always round and has no volume."""
    if options.walk not in ("auto", "billiard") or options.volume or not options.round:
        return False
    return dense_bytes(system) > context.limits.memory_bytes or sparse_is_cheaper(system, density)


def sparse_is_cheaper(system: Constraints, density: Density) -> bool:
    width, wide = len(system.scale), ~system.single
    if not wide.any():
        # The dense body is then the box itself, where the coordinate walk has no rival.
        return False
    equalities = int(system.equal.sum())
    # Metabolic models have so many dependent rows that this is about right for them too.
    dimension = max(width - equalities, width / 10)
    dense = DENSE_ROUNDING * (len(system) - equalities) * dimension**2
    dense += DENSE_TABLE * (equalities + width) * width
    if dense < SPARSE_START:
        return False
    # The rows that share a variable make a full block in the factor, and others fill in around it.
    sharing = np.bincount(system.column[wide[system.row]], minlength=width)
    sharing += np.bincount(density.quadratic(width).root.indices, minlength=width)
    products = np.square(sharing, dtype=float).sum() + float(sharing.max()) ** 3 / 3
    return bool(SPARSE_START + SPARSE_PRODUCT * products < dense)
