"""The moves of a continuous target: to x ± δⱼ, for offsets that last a whole block.

The offsets already follow the proposal's law, so each of the 2h candidates has probability 1/2h.
`stack` holds a candidate in each column: its coordinates, then its f.
"""

import numpy as np

from workers.arrays import Array
from workers.expressions.cpu import evaluate, evaluate_one
from workers.jit import inlined
from workers.pns.kernels.cpu.leaps import by_map, by_mixture, multiply
from workers.pns.kernels.cpu.replica import UNDEFINED, VALUE, Replica, random
from workers.pns.problem.targets import Density, Scheme
from workers.stats.streams import close_stream, normal, open_stream


@inlined
def _draw_offset(density: Density, replica: Replica, offset: Array) -> None:
    size = 10.0 ** (-density.decades * random(replica.stream)) if density.decades else 1.0
    stream = open_stream(replica.stream, 0)
    for i in range(len(offset)):
        stream, z = normal(stream)
        offset[i] = size * z
    close_stream(replica.stream, 0, stream)
    multiply(density.shape, offset)


@inlined
def _score(density: Density, replica: Replica, count: int) -> None:
    """f of the first `count` columns; −∞ outside the bounds, and where it is NaN or +∞."""
    d, (operations, operands, _) = len(replica.x), density.expression
    if count == 1:
        evaluate_one(operations, operands, replica.stack, d)
    else:
        evaluate(operations, operands, replica.stack, d, count)
    f = replica.stack[d]
    for i in range(d):
        low, high, coordinate = density.low[i], density.high[i], replica.stack[i]
        for j in range(count):
            f[j] = f[j] if low <= coordinate[j] <= high else -np.inf
    faults = 0
    for j in range(count):
        faults += not f[j] < np.inf
        f[j] = f[j] if f[j] < np.inf else -np.inf
    replica.sums[UNDEFINED] += faults


@inlined
def _log_ratio(replica: Replica, f: float) -> float:
    return replica.beta * (f - replica.sums[VALUE]) if f > -np.inf else -np.inf


def settle(density: Density, replica: Replica, scheme: Scheme, _: int) -> None:
    for i in range(len(replica.x)):
        replica.stack[i, 0] = replica.x[i]
    operations, operands, _depth = density.expression
    replica.sums[VALUE] = evaluate_one(operations, operands, replica.stack, len(replica.x))


def choose_set(density: Density, replica: Replica, scheme: Scheme, block: int) -> None:
    for j in range(len(replica.offsets)):
        _draw_offset(density, replica, replica.offsets[j])


def weigh(density: Density, replica: Replica, scheme: Scheme, _: int) -> tuple[int, float]:
    h, d = replica.offsets.shape
    for i in range(d):
        coordinate, here = replica.stack[i], replica.x[i]
        for j in range(h):
            offset = replica.reach * replica.offsets[j, i]
            coordinate[j], coordinate[np.uint64(h + j)] = here + offset, here - offset
    _score(density, replica, 2 * h)
    for slot in range(2 * h):
        replica.rates[slot] = min(0.0, _log_ratio(replica, replica.stack[d, slot]))
    return 2 * h, 0.5 / h


def propose(density: Density, replica: Replica, scheme: Scheme, _: int) -> tuple[int, float]:
    offset, reach = replica.field, replica.reach
    if scheme.partial:
        slot = int(random(replica.stream) * 2 * len(replica.offsets))
        offset, reach = replica.offsets[slot // 2], reach * (1 - 2 * (slot % 2))
    else:
        _draw_offset(density, replica, offset)
    for i in range(len(replica.x)):
        replica.stack[i, 0] = replica.x[i] + reach * offset[i]
    _score(density, replica, 1)
    return 0, _log_ratio(replica, replica.stack[len(replica.x), 0])


def propose_leap(density: Density, replica: Replica, scheme: Scheme, number: int) -> float:
    leaps = density.leaps
    mapped = number % 2 and len(leaps.maps.scales)
    log_factor = by_map(leaps.maps, replica) if mapped else by_mixture(leaps, replica)
    if not abs(log_factor) < np.inf:
        return -np.inf
    faults = replica.sums[UNDEFINED]
    _score(density, replica, 1)
    replica.sums[UNDEFINED] = faults  # a leap may land anywhere, which says nothing of the bounds
    return log_factor + _log_ratio(replica, replica.stack[len(replica.x), 0])


def move(density: Density, replica: Replica, scheme: Scheme, slot: int) -> None:
    for i in range(len(replica.x)):
        replica.x[i] = replica.stack[i, slot]
    replica.sums[VALUE] = replica.stack[len(replica.x), slot]
