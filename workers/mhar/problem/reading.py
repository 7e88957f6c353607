"""A request and its files, as one polytope with its density."""

from collections.abc import Callable
from dataclasses import dataclass

from schemas.mhar import MharRequest, Polytope, PolytopeFile, Vertices
from workers.arrays import Array
from workers.context import Context
from workers.formats.contents import PolytopeContents
from workers.formats.inline import load_vector, uploaded
from workers.formats.polytopes import read_polytope
from workers.mhar.problem.densities import DENSITIES, Density, Uniform
from workers.mhar.problem.edits import Editing, Study, edit
from workers.mhar.problem.matrices import from_matrices, from_points
from workers.mhar.problem.vertices import within_hull

Merging = Callable[[PolytopeContents, float, Context], PolytopeContents]
"""Frees the rows that a tolerance makes redundant."""


@dataclass(frozen=True)
class Problem:
    study: Study
    density: Density
    start: Array | None
    tolerance: float | None
    editing: Editing | None

    @property
    def polytope(self) -> PolytopeContents:
        """With the request's edits made."""
        return self.study.polytope


def read(request: MharRequest, context: Context, merging: Merging | None = None) -> Problem:
    problem, options = request.problem, request.options
    if isinstance(problem, Polytope):
        polytope = from_matrices(problem, options, context)
    elif isinstance(problem, Vertices):
        polytope = from_points(problem, options, context)
    else:
        polytope = _from_file(problem, context)
    names, given, start = polytope.variables(), options.density, None
    density = DENSITIES[given.type](given, names, context) if given else Uniform()
    if options.start is not None:
        start = load_vector(options.start, "/options/start", context, names)
    if polytope.vertices is not None:
        polytope = within_hull(polytope, polytope.vertices, problem.tolerance, context)

    def meant(edited: PolytopeContents) -> PolytopeContents:
        needed = options.ranges or problem.fraction_of_optimum is not None
        if merging and needed and problem.tolerance:
            return merging(edited, problem.tolerance, context)
        return edited

    study, editing = edit(polytope, problem, meant)
    return Problem(study, density, start, problem.tolerance, editing)


def _from_file(problem: PolytopeFile, context: Context) -> PolytopeContents:
    unedited = PolytopeFile(type="file", file=problem.file, format=problem.format)
    key = context.key_of(unedited)
    return context.keep(
        key and key.plus("polytope"),
        lambda: read_polytope(uploaded(problem, "/problem", context), problem.format, context),
    )
