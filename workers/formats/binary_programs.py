"""LP and MPS files whose variables are all binary, as models with constraints."""

from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array, eye_array, vstack

from workers.arrays import Array
from workers.formats import lp, mps
from workers.formats.contents import (
    LinearConstraints,
    Objective,
    PolytopeContents,
    QuadraticContents,
)
from workers.formats.source import quoted
from workers.formats.sparse import quadratic_model, require_finite
from workers.formats.text import Text


def read_lp(text: Text) -> QuadraticContents:
    return _binary(text, lp.read(text))


def read_mps(text: Text) -> QuadraticContents:
    return _binary(text, mps.read(text))


def _binary(text: Text, program: PolytopeContents) -> QuadraticContents:
    names, objective = program.names, program.objective
    whole = np.isin(np.arange(len(names)), program.integers) | (program.low == program.high)
    if len(others := np.flatnonzero(~whole | (program.low <= -1) | (program.high >= 2))):
        first = others[0]
        fault = "continuous"
        if whole[first]:
            fault = f"an integer from {program.low[first]:g} to {program.high[first]:g}"
        raise text.refusal(
            f"{len(others):,} of its variables are not binary: {quoted(names[first])} is {fault}. "
            "Declare them binary, or write each as a sum of binary variables. To sample a "
            "continuous region, use the kind `mhar`."
        )
    if program.objective_fault:
        raise text.refusal(f"{program.objective_fault}. Correct its objective, or remove it.")
    if objective is None:
        objective = Objective(np.zeros(len(names)), "minimize")
    terms = (objective.quadratic if objective.quadratic is not None else csr_array((0, 0))).tocoo()
    each = np.arange(len(names))
    model = quadratic_model(
        text.source,
        (
            np.append(terms.row, each),
            np.append(terms.col, each),
            np.append(terms.data, objective.linear),
        ),
        names,
        f"{program.read_as}: binary variables",
        offset=objective.offset,
        sense=objective.sense,
    )
    labels = [f"the row {quoted(name)}" for name in program.row_names]
    A = require_finite(text.source, program.A)
    rows = LinearConstraints(A, program.row_low, program.row_high, labels)
    narrowed = (program.low > 0) | (program.high < 1)
    return replace(model, constraints=with_bounds(rows, narrowed, program.low, program.high, names))


def with_bounds(
    rows: LinearConstraints, narrowed: Array, low: Array, high: Array, names: list[str]
) -> LinearConstraints:
    """Adds a row for each variable whose bounds rule out one of its values."""
    bounded = np.flatnonzero(narrowed)
    return LinearConstraints(
        vstack([rows.A, eye_array(len(names), format="csr")[bounded]], "csr"),
        np.append(rows.low, low[bounded]),
        np.append(rows.high, high[bounded]),
        rows.labels + [f"the bounds of {quoted(names[index])}" for index in bounded],
    )
