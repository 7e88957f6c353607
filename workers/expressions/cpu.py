"""Evaluates an expression on the CPU, at one point or at many."""

import math

import numpy as np

from workers.arrays import Array
from workers.expressions import postfix as op
from workers.jit import inlined, kernel

POINTS_AT_ONCE = 512  # so that the stack stays in the cache


def values_at(expression: op.Expression, points: Array) -> Array:
    """The value at each row of `points`."""
    count, variables = points.shape
    values = np.empty(count)
    stack = np.empty((variables + expression.depth, min(count, POINTS_AT_ONCE)))
    for first in range(0, count, POINTS_AT_ONCE):
        part = points[first : first + POINTS_AT_ONCE]
        stack[:variables, : len(part)] = part.T
        evaluate(expression.operations, expression.operands, stack, variables, len(part))
        values[first : first + len(part)] = stack[variables, : len(part)]
    return values


@inlined
def binary(operation: int, a: float, b: float) -> float:
    if operation == op.ADD:
        return a + b
    if operation == op.SUBTRACT:
        return a - b
    if operation == op.MULTIPLY:
        return a * b
    if operation == op.DIVIDE:
        return a / b
    if operation == op.POW:
        return a**b
    if operation == op.ATAN2:
        return math.atan2(a, b)
    if math.isnan(a) or math.isnan(b):
        return np.nan
    if operation == op.MIN:
        return min(a, b)
    if operation == op.MAX or max(a, b) == -np.inf:
        return max(a, b)
    return max(a, b) + math.log1p(math.exp(-abs(a - b)))


@inlined
def unary(operation: int, a: float) -> float:
    if operation == op.SQUARE:
        return a * a
    if operation == op.NEGATE:
        return -a
    if operation == op.EXP:
        return math.exp(a)
    if operation == op.LOG:
        return math.log(a)
    if operation == op.SQRT:
        return math.sqrt(a)
    if operation == op.ABS:
        return abs(a)
    if operation == op.SIN:
        return math.sin(a)
    if operation == op.COS:
        return math.cos(a)
    if operation == op.TAN:
        return math.tan(a)
    if operation == op.TANH:
        return math.tanh(a)
    if operation == op.SINH:
        return math.sinh(a)
    if operation == op.COSH:
        return math.cosh(a)
    if operation == op.ATAN:
        return math.atan(a)
    if operation == op.LOG1P:
        return math.log1p(a)
    if operation == op.EXPM1:
        return math.expm1(a)
    if operation == op.LGAMMA:
        return math.lgamma(a)
    if operation == op.ERF:
        return math.erf(a)
    return np.floor(a)


@kernel(_nrt=False)
def evaluate_one(operations: Array, operands: Array, stack: Array, variables: int) -> float:
    """`evaluate` for the first column alone, with the top of the stack in a register."""
    top, value = np.uint64(variables), 0.0
    for place in range(len(operations)):
        operation = operations[place]
        if operation <= op.VARIABLE:
            stack[top, 0] = value
            top += np.uint64(1)
            operand = operands[place]
            value = operand if operation == op.NUMBER else stack[np.uint32(operand), 0]
        elif operation <= op.LOGADDEXP:
            top -= np.uint64(1)
            value = binary(operation, stack[top, 0], value)
        else:
            value = unary(operation, value)
    stack[variables, 0] = value
    return value


@kernel(_nrt=False)
def evaluate(operations: Array, operands: Array, stack: Array, variables: int, count: int) -> None:
    """stack: (variables + depth, ≥ count), a point in each column. Row `variables` gets f."""
    top = variables - 1
    for place in range(len(operations)):
        operation = operations[place]
        top += 1 if operation <= op.VARIABLE else -1 if operation <= op.LOGADDEXP else 0
        a, b = stack[top], stack[int(operands[place]) if operation == op.VARIABLE else top]
        if op.VARIABLE < operation <= op.LOGADDEXP:
            b = stack[top + 1]
        if operation == op.NUMBER:
            number = operands[place]
            for j in range(count):
                a[j] = number
        elif operation == op.VARIABLE:
            for j in range(count):
                a[j] = b[j]
        elif operation == op.ADD:
            for j in range(count):
                a[j] += b[j]
        elif operation == op.SUBTRACT:
            for j in range(count):
                a[j] -= b[j]
        elif operation == op.MULTIPLY:
            for j in range(count):
                a[j] *= b[j]
        elif operation == op.DIVIDE:
            for j in range(count):
                a[j] /= b[j]
        elif operation == op.SQUARE:
            for j in range(count):
                a[j] *= a[j]
        elif operation == op.NEGATE:
            for j in range(count):
                a[j] = -a[j]
        elif operation <= op.LOGADDEXP:
            for j in range(count):
                a[j] = binary(operation, a[j], b[j])
        else:
            for j in range(count):
                a[j] = unary(operation, a[j])
