"""Evaluates an expression on a torch device, without reading a value back."""

import torch
from torch import Tensor

from workers.expressions.postfix import LOGADDEXP, NAMES, NUMBER, VARIABLE, Expression

_SPELLING = {"negate": "neg", "min": "minimum", "max": "maximum"}


def values_at(expression: Expression, operands: Tensor, points: Tensor) -> Tensor:
    """`operands` are the expression's, on the device. The last axis of `points` is variables."""
    stack: list[Tensor] = []
    for place, operation in enumerate(expression.operations.tolist()):
        if operation == NUMBER:
            stack.append(operands[place])
        elif operation == VARIABLE:
            stack.append(points[..., int(expression.operands[place])])
        else:
            function = getattr(torch, _SPELLING.get(NAMES[operation], NAMES[operation]))
            count = 2 if operation <= LOGADDEXP else 1
            stack[-count:] = [function(*stack[-count:])]
    return stack[0]
