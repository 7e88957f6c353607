"""A problem's square matrix with the names of its rows and columns, and checks of its entries."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from schemas.errors import Refusal
from workers.arrays import Array
from workers.context import Context
from workers.formats.contents import MatrixContents
from workers.multiway.problem.vectors import Entries, compact
from workers.names import Names

# Kernels keep a state and a sign in 32 bits.
MAX_INDEX = 2**31 - 1
# Two copies of the matrix beside the one read, and some twenty vectors.
BYTES_PER_ENTRY = 36
BYTES_PER_UNKNOWN = 160


@dataclass(frozen=True)
class NamedMatrix:
    matrix: csr_array
    equations: Names
    unknowns: Names
    right_hand_side: Array | Entries | None
    read_as: str | None

    @classmethod
    def of(cls, contents: MatrixContents, noun: str) -> "NamedMatrix":
        equations = unknowns = contents.columns(noun)
        if contents.row_names is not contents.column_names:
            equations = contents.rows()
        # The first look-up builds the index, which has to be kept with the rest.
        equations.find("")
        unknowns.find("")
        given = contents.right_hand_side
        vector = None if given is None else compact(np.array(given, np.float64))
        return cls(contents.matrix, equations, unknowns, vector, contents.read_as)


def called(names: Names, index: int) -> str:
    """An entry as its user knows it."""
    return repr(names[index]) if names.labels else f"{index} (counted from 0)"


def refuse_negative(
    matrix: csr_array, names: Names, refusal: Callable[[str, str, float], Refusal]
) -> None:
    """`refusal` is given the names of the least entry's row and column, and its value."""
    if matrix.nnz and matrix.data.min() < 0:
        entry = int(matrix.data.argmin())
        row = int(np.searchsorted(matrix.indptr, entry, side="right")) - 1
        source = repr(names[row]) if names.labels else str(row)
        raise refusal(source, called(names, int(matrix.indices[entry])), matrix.data[entry])


def require_diagonal(diagonal: Array, names: Names | None = None) -> None:
    if diagonal.all():
        return
    rows = np.flatnonzero(diagonal == 0)
    place = f"{rows[0]} (counted from 0; row {rows[0] + 1} of a file)"
    raise Refusal(
        "zero_diagonal",
        f"A has a zero on its diagonal in row "
        f"{called(names, rows[0]) if names and names.labels else place}, and in {len(rows):,} of "
        f"its {len(diagonal):,} rows in all. Walks divide by the diagonal. Reorder the equations "
        "so that it is large, or use a direct solver such as scipy.sparse.linalg.spsolve. To rank "
        "the nodes of a graph, use the problem type `pagerank`; for x = Hx + b, `fixed_point`.",
    )


def require_limits(matrix: csr_array, field: str, context: Context) -> None:
    rows = matrix.shape[0]
    if matrix.nnz + 2 * rows > MAX_INDEX:
        raise Refusal(
            "limit_exceeded",
            f"{field} has {matrix.nnz:,} entries in {rows:,} rows, but walks can index only "
            f"{MAX_INDEX:,}. Use a distributed solver such as PETSc.",
        )
    context.limits.require_memory(
        BYTES_PER_ENTRY * matrix.nnz + BYTES_PER_UNKNOWN * rows,
        f"A system of {rows:,} unknowns and {matrix.nnz:,} entries",
    )
