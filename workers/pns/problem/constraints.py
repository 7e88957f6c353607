"""From a request's `constraints`, `one_hot` and `fixed`, to rows on bits and pinned variables."""

import numpy as np

from schemas.errors import invalid_at
from schemas.pns import BinaryProblem
from workers.arrays import Array
from workers.context import Context
from workers.names import Names, pointer_to
from workers.pns.problem.binary import FREE, BinaryModel
from workers.pns.problem.constrained import constrain
from workers.pns.problem.model import Model
from workers.pns.problem.rows import Rows, counting, in_whole_numbers, joined

BYTES_PER_COEFFICIENT = 200  # by rows and by variables, and in the solver


def with_constraints(
    model: BinaryModel, problem: BinaryProblem, own: Rows | None, context: Context
) -> Model:
    """`own` are the rows that the model brought along, on its variables as they are shown."""
    if not (own or problem.constraints or problem.one_hot or problem.fixed):
        return model
    names = names_of(model)
    labels = [f"/problem/constraints/{row}" for row in range(len(problem.constraints or ()))]
    stated = Rows(*names.rows(problem.constraints or (), "/problem/constraints"), labels)
    stated = joined([own, stated]) if own else stated
    groups = _one_hot(problem.one_hot or [], names)
    size = BYTES_PER_COEFFICIENT * (stated.A.nnz + groups.A.nnz)
    context.limits.require_memory(size, "Holding the constraints")
    rows = joined([groups, in_whole_numbers(stated, model.shows_spins)])
    return constrain(model, rows, _pinned(problem.fixed or {}, names, model.levels))


def default_names(count: int) -> list[str]:
    return [f"x{i}" for i in range(count)]


def names_of(model: Model) -> Names:
    """A variable that has only our own name also answers to its index."""
    n = len(model.names)
    return Names(model.names, n, numbered=model.names == default_names(n))


def _one_hot(lists: list[list[str]], names: Names) -> Rows:
    labels = [f"/problem/one_hot/{place}" for place in range(len(lists))]
    groups = [np.sort(names.indices(*given)) for given in zip(lists, labels, strict=True)]
    for group, label in zip(groups, labels, strict=True):
        if len(twice := group[1:][np.diff(group) == 0]):
            raise invalid_at(label, f"holds {names[twice[0]]!r} by name and by number; keep one")
    return counting(groups, np.ones(len(groups)), np.ones(len(groups)), labels, len(names))


def _pinned(fixed: dict[str, int], names: Names, levels: tuple[int, int]) -> Array:
    pinned = np.full(len(names), FREE, np.int8)
    for name, value in fixed.items():
        pointer = pointer_to("/problem/fixed", name)
        index = names.index(name, pointer)
        if value not in levels:
            raise invalid_at(
                pointer, f"is {value}, but this model's variables are {levels[0]} or 1"
            )
        if pinned[index] != FREE:
            raise invalid_at(pointer, f"fixes {names[index]!r} a second time; keep one")
        pinned[index] = levels.index(value)
    return pinned
