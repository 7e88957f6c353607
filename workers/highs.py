"""The one way that a linear programme is handed to HiGHS: silent, and on one thread."""

from typing import Any

import highspy
import numpy as np
from scipy.sparse import csr_array

from workers.arrays import Array


def minimising(
    cost: Array,
    A: csr_array,
    sides: tuple[Array, Array],
    bounds: tuple[Array, Array],
    **options: Any,
) -> Any:
    """A solver, not yet run, for the least cost·x with A·x within `sides` and x within `bounds`."""
    solver = highspy.Highs()
    set_options(solver, output_flag=False, threads=1, **options)
    solver.addVars(len(cost), *bounds)
    solver.changeColsCost(len(cost), np.arange(len(cost), dtype=np.int32), cost)
    starts, columns = A.indptr[:-1].astype(np.int32), A.indices.astype(np.int32)
    solver.addRows(A.shape[0], *sides, A.nnz, starts, columns, A.data)
    return solver


def set_options(solver: Any, **options: Any) -> None:
    for option, setting in options.items():
        solver.setOptionValue(option, setting)
