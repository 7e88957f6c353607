"""The moves of a continuous target: to x ± δⱼ, for offsets that last a whole block.

The offsets already follow the proposal's law, so each of the 2h candidates has probability 1/2h.
`stack` holds a candidate in each column: its coordinates, then its f.
"""

from typing import NamedTuple

import numpy as np

from workers.jit import inlined
from workers.pns.kernels.programs import evaluate, evaluate_one
from workers.pns.kernels.walker import UNDEFINED, VALUE, Rule, Walker, random
from workers.sampler import Array
from workers.stats.streams import close_stream, normal, open_stream


class Density(NamedTuple):
    operations: Array
    operands: Array
    low: Array
    high: Array
    shape: Array
    """δ = shape·z for standard normal z: lower triangular, or one row that holds a diagonal."""
    decades: float
    """Each δ shrinks by up to so many powers of ten, which lets an optimiser close in."""


@inlined
def _draw_offset(density: Density, w: Walker, offset: Array) -> None:
    size = 10.0 ** (-density.decades * random(w.stream)) if density.decades else 1.0
    stream = open_stream(w.stream, 0)
    for i in range(len(offset)):
        stream, z = normal(stream)
        offset[i] = size * z
    close_stream(w.stream, 0, stream)
    for i in range(len(offset) - 1, -1, -1):
        if len(density.shape) == 1:
            offset[i] *= density.shape[0, i]
        else:
            row = 0.0
            for j in range(i + 1):
                row += density.shape[i, j] * offset[j]
            offset[i] = row


@inlined
def _score(density: Density, w: Walker, count: int) -> None:
    """f of the first `count` columns; −∞ outside the bounds, and where it is NaN or +∞."""
    d = len(w.x)
    if count == 1:
        evaluate_one(density.operations, density.operands, w.stack, d)
    else:
        evaluate(density.operations, density.operands, w.stack, d, count)
    f = w.stack[d]
    for i in range(d):
        low, high, coordinate = density.low[i], density.high[i], w.stack[i]
        for j in range(count):
            f[j] = f[j] if low <= coordinate[j] <= high else -np.inf
    faults = 0
    for j in range(count):
        faults += not f[j] < np.inf
        f[j] = f[j] if f[j] < np.inf else -np.inf
    w.sums[UNDEFINED] += faults


@inlined
def _log_ratio(w: Walker, f: float) -> float:
    return w.beta * (f - w.sums[VALUE]) if f > -np.inf else -np.inf


def settle(density: Density, w: Walker, rule: Rule, _: int) -> None:
    for i in range(len(w.x)):
        w.stack[i, 0] = w.x[i]
    w.sums[VALUE] = evaluate_one(density.operations, density.operands, w.stack, len(w.x))


def choose_set(density: Density, w: Walker, rule: Rule, block: int) -> None:
    for j in range(len(w.offsets)):
        _draw_offset(density, w, w.offsets[j])


def weigh(density: Density, w: Walker, rule: Rule, _: int) -> tuple[int, float]:
    h, d = w.offsets.shape
    for i in range(d):
        coordinate, here = w.stack[i], w.x[i]
        for j in range(h):
            offset = w.reach * w.offsets[j, i]
            coordinate[j], coordinate[np.uint64(h + j)] = here + offset, here - offset
    _score(density, w, 2 * h)
    for slot in range(2 * h):
        w.rates[slot] = min(0.0, _log_ratio(w, w.stack[d, slot]))
    return 2 * h, 0.5 / h


def reweigh(density: Density, w: Walker, rule: Rule, slot: int) -> bool:
    return False


def propose(density: Density, w: Walker, rule: Rule, _: int) -> tuple[int, float]:
    offset, reach = w.field, w.reach
    if rule.partial:
        slot = int(random(w.stream) * 2 * len(w.offsets))
        offset, reach = w.offsets[slot // 2], reach * (1 - 2 * (slot % 2))
    else:
        _draw_offset(density, w, offset)
    for i in range(len(w.x)):
        w.stack[i, 0] = w.x[i] + reach * offset[i]
    _score(density, w, 1)
    return 0, _log_ratio(w, w.stack[len(w.x), 0])


def move(density: Density, w: Walker, rule: Rule, slot: int) -> None:
    for i in range(len(w.x)):
        w.x[i] = w.stack[i, slot]
    w.sums[VALUE] = w.stack[len(w.x), slot]
