"""The parts of an expression, and those of them that hint at where it has peaks.

In postfix order a part is a slice, which ends with its outermost operation.
"""

from typing import NamedTuple

import numpy as np

from workers.arrays import Array
from workers.expressions import postfix as op

# Functions that squash a distance, so that a bump such as 1 / (1 + distance) is flat from afar.
_SQUASHING = (op.LOG, op.LOG1P, op.SQRT, op.TANH, op.ATAN, op.ERF)
_DISTANCES = (op.SQUARE, op.ABS, op.POW)


class Hint(NamedTuple):
    """The whole may have a peak where `sign` times this part is highest."""

    part: op.Expression
    sign: float


def firsts(expression: op.Expression) -> Array:
    """For each place, where the part that ends there begins."""
    found: list[int] = []
    for place, operation in enumerate(expression.operations.tolist()):
        first = place if operation <= op.VARIABLE else found[-1]
        found.append(found[first - 1] if op.VARIABLE < operation <= op.LOGADDEXP else first)
    return np.array(found, np.int64)


def hints(expression: op.Expression) -> tuple[list[Hint], list[Hint]]:
    """The components of mixtures, and then the distances. Each list has its longest first."""
    operations, operands, depth = expression
    codes, first = operations.tolist(), firsts(expression).tolist()
    components: list[tuple[int, float]] = []
    distances: list[tuple[int, float]] = []
    for place, code in enumerate(codes):
        right, left = place - 1, first[place - 1] - 1
        if code in (op.LOGADDEXP, op.MAX, op.MIN):
            sign = -1.0 if code == op.MIN else 1.0
            components += [(end, sign) for end in (left, right) if codes[end] != code]
        elif code == op.EXP:
            components.append((right, 1.0))
        elif code in _SQUASHING or code == op.DIVIDE:
            distances.append((right, -1.0))
        elif code in _DISTANCES:
            distances.append((place, -1.0))

    def listed(ends: list[tuple[int, float]]) -> list[Hint]:
        parts = [(slice(first[end], end + 1), sign) for end, sign in ends if first[end] < end]
        parts.sort(key=lambda pair: pair[0].start - pair[0].stop)
        return [
            Hint(op.Expression(operations[part], operands[part], depth), sign)
            for part, sign in parts
            if op.VARIABLE in codes[part]
        ]

    return listed(components), listed(distances)
