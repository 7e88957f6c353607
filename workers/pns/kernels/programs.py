"""Runs a parsed expression on many points at once."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from schemas.expressions import Instruction
from workers.jit import inlined, kernel
from workers.sampler import Array

_NAMES = (
    "number", "variable",
    "add", "subtract", "multiply", "divide", "pow", "atan2", "min", "max", "logaddexp",
    "square", "negate", "exp", "log", "sqrt", "abs", "sin", "cos", "tan", "tanh", "sinh", "cosh",
    "atan", "log1p", "expm1", "lgamma", "erf", "floor",
)  # fmt: skip
(
    NUMBER, VARIABLE,
    ADD, SUBTRACT, MULTIPLY, DIVIDE, POW, ATAN2, MIN, MAX, LOGADDEXP,
    SQUARE, NEGATE, EXP, LOG, SQRT, ABS, SIN, COS, TAN, TANH, SINH, COSH,
    ATAN, LOG1P, EXPM1, LGAMMA, ERF, FLOOR,
) = range(len(_NAMES))  # fmt: skip


class Program(NamedTuple):
    operations: Array
    operands: Array
    depth: int
    """The most operands that wait at once."""


def assemble(instructions: Sequence[Instruction]) -> Program:
    operations = np.array([_NAMES.index(one.operation) for one in instructions], np.int64)
    growth = np.where(operations <= VARIABLE, 1, np.where(operations <= LOGADDEXP, -1, 0))
    operands = np.array([one.operand for one in instructions], np.float64)
    return Program(operations, operands, int(growth.cumsum().max()))


def name_of(operation: int) -> str:
    return _NAMES[operation]


@inlined
def _binary(operation: int, a: float, b: float) -> float:
    if operation == ADD:
        return a + b
    if operation == SUBTRACT:
        return a - b
    if operation == MULTIPLY:
        return a * b
    if operation == DIVIDE:
        return a / b
    if operation == POW:
        return a**b
    if operation == ATAN2:
        return math.atan2(a, b)
    if math.isnan(a) or math.isnan(b):
        return np.nan
    if operation == MIN:
        return min(a, b)
    if operation == MAX or max(a, b) == -np.inf:
        return max(a, b)
    return max(a, b) + math.log1p(math.exp(-abs(a - b)))


@inlined
def _unary(operation: int, a: float) -> float:
    if operation == SQUARE:
        return a * a
    if operation == NEGATE:
        return -a
    if operation == EXP:
        return math.exp(a)
    if operation == LOG:
        return math.log(a)
    if operation == SQRT:
        return math.sqrt(a)
    if operation == ABS:
        return abs(a)
    if operation == SIN:
        return math.sin(a)
    if operation == COS:
        return math.cos(a)
    if operation == TAN:
        return math.tan(a)
    if operation == TANH:
        return math.tanh(a)
    if operation == SINH:
        return math.sinh(a)
    if operation == COSH:
        return math.cosh(a)
    if operation == ATAN:
        return math.atan(a)
    if operation == LOG1P:
        return math.log1p(a)
    if operation == EXPM1:
        return math.expm1(a)
    if operation == LGAMMA:
        return math.lgamma(a)
    if operation == ERF:
        return math.erf(a)
    return np.floor(a)


@kernel(_nrt=False)
def evaluate_one(operations: Array, operands: Array, stack: Array, variables: int) -> float:
    """`evaluate` for the first column alone, with the top of the stack in a register."""
    top, value = np.uint64(variables), 0.0
    for place in range(len(operations)):
        operation = operations[place]
        if operation <= VARIABLE:
            stack[top, 0] = value
            top += np.uint64(1)
            value = operands[place] if operation == NUMBER else stack[np.uint32(operands[place]), 0]
        elif operation <= LOGADDEXP:
            top -= np.uint64(1)
            value = _binary(operation, stack[top, 0], value)
        else:
            value = _unary(operation, value)
    stack[variables, 0] = value
    return value


@kernel(_nrt=False)
def evaluate(operations: Array, operands: Array, stack: Array, variables: int, count: int) -> None:
    """stack: (variables + depth, ≥ count), a point in each column. Row `variables` gets f."""
    top = variables - 1
    for place in range(len(operations)):
        operation = operations[place]
        top += 1 if operation <= VARIABLE else -1 if operation <= LOGADDEXP else 0
        a, b = stack[top], stack[int(operands[place]) if operation == VARIABLE else top]
        if VARIABLE < operation <= LOGADDEXP:
            b = stack[top + 1]
        if operation == NUMBER:
            number = operands[place]
            for j in range(count):
                a[j] = number
        elif operation == VARIABLE:
            for j in range(count):
                a[j] = b[j]
        elif operation == ADD:
            for j in range(count):
                a[j] += b[j]
        elif operation == SUBTRACT:
            for j in range(count):
                a[j] -= b[j]
        elif operation == MULTIPLY:
            for j in range(count):
                a[j] *= b[j]
        elif operation == DIVIDE:
            for j in range(count):
                a[j] /= b[j]
        elif operation == SQUARE:
            for j in range(count):
                a[j] *= a[j]
        elif operation == NEGATE:
            for j in range(count):
                a[j] = -a[j]
        elif operation <= LOGADDEXP:
            for j in range(count):
                a[j] = _binary(operation, a[j], b[j])
        else:
            for j in range(count):
                a[j] = _unary(operation, a[j])
