"""The value of binary states, from scratch and in the form that the user gave."""

from typing import NamedTuple

import numpy as np

from workers.arrays import Array
from workers.jit import kernel
from workers.pns.problem.targets import WIDTH
from workers.simd.vectors import convert, fma, load, splat


class Polynomial(NamedTuple):
    """offset + linear·v + Σ pairs + Σ terms of higher order, with each v either `low` or 1."""

    offset: float
    low: int
    linear: Array
    starts: Array
    partners: Array
    pairs: Array
    """With the two above, a strictly upper triangular matrix by rows."""
    factor_starts: Array
    factors: Array
    coefficients: Array


@kernel(_nrt=False)
def evaluate(form: Polynomial, states: Array, v: Array, values: Array) -> None:
    """states: (count, n) of 0 and 1; v: (n, WIDTH) int8 work space; values: (count,)."""
    count, n = states.shape
    for first in range(0, count, WIDTH):
        rows = min(WIDTH, count - first)
        for row in range(rows):
            for i in range(n):
                v[i, row] = form.low + (1 - form.low) * states[first + row, i]
        total = splat(0.0, WIDTH)
        for i in range(n):
            field = splat(form.linear[i], WIDTH)
            for entry in range(form.starts[i], form.starts[i + 1]):
                partner = convert(load(v, np.int64(form.partners[entry]) * WIDTH, WIDTH), total)
                field = fma(partner, form.pairs[entry], field)
            total = fma(convert(load(v, i * WIDTH, WIDTH), total), field, total)
        for term in range(len(form.coefficients)):
            product = splat(np.int8(1), WIDTH)
            for entry in range(form.factor_starts[term], form.factor_starts[term + 1]):
                product *= load(v, np.int64(form.factors[entry]) * WIDTH, WIDTH)
            total = fma(convert(product, total), form.coefficients[term], total)
        for row in range(rows):
            values[first + row] = total[row] + form.offset
