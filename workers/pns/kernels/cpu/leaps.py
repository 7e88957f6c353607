"""The leaps of a density. Each leaves a point in `stack[:, 0]`, and returns the logarithm of
what the acceptance ratio has beside the densities.
"""

import numpy as np

from workers.arrays import Array
from workers.jit import inlined
from workers.pns.kernels.bundles import LEAP_NOISE
from workers.pns.kernels.cpu.replica import Replica, random
from workers.pns.problem.targets import Leaps, Maps
from workers.stats.streams import close_stream, normal, open_stream


@inlined
def multiply(shape: Array, vector: Array) -> None:
    """In place. `shape` is lower triangular, or one row that holds a diagonal."""
    for i in range(len(vector) - 1, -1, -1):
        if len(shape) == 1:
            vector[i] *= shape[0, i]
        else:
            row = 0.0
            for j in range(i + 1):
                row += shape[i, j] * vector[j]
            vector[i] = row


@inlined
def by_map(maps: Maps, replica: Replica) -> float:
    """A map is as likely as its inverse, which leaves only its Jacobian."""
    which = int(random(replica.stream) * len(maps.scales))
    for i in range(len(replica.x)):
        source = replica.x[maps.sources[which, i]]
        replica.stack[i, 0] = maps.scales[which, i] * source + maps.shifts[which, i]
    return maps.log_jacobians[which]


@inlined
def by_mixture(leaps: Leaps, replica: Replica) -> float:
    """A move that is reversible for q, a mixture of Cauchy densities, so the factor is q(x)/q(y).

    Draw the mode of x from its share of q(x), and put z for x in that mode's units. Refresh z to
    ρz + √((1 − ρ²)s)·ξ, with s = (1 + |z|²)/χ²(d + 1), which keeps the Cauchy law. Then read it in
    the units of a mode drawn afresh. With ρ = 0 that is an independent draw, which suits few
    variables; with ρ near 1 the point keeps its place within the mode, which suits many.
    """
    z, d, modes = replica.field, len(replica.x), len(leaps.centres)
    before = _log_mixture(leaps, replica, replica.x)
    here = _pick(replica.rates, modes, random(replica.stream))
    there = _pick(leaps.cumulative, modes, random(replica.stream))
    noise = min(1.0, LEAP_NOISE[0] * (LEAP_NOISE[1] / LEAP_NOISE[0]) ** random(replica.stream))
    squares, chi_square = _standardise(leaps, here, replica.x, z), 0.0
    stream = open_stream(replica.stream, 0)
    for _ in range(d + 1):
        stream, xi = normal(stream)
        chi_square += xi * xi
    kept, fresh = np.sqrt(1 - noise**2), noise * np.sqrt((1 + squares) / chi_square)
    for i in range(d):
        stream, xi = normal(stream)
        z[i] = kept * z[i] + fresh * xi
    close_stream(replica.stream, 0, stream)
    multiply(leaps.shapes[there], z)
    for i in range(d):
        replica.stack[i, 0] = leaps.centres[there, i] + z[i]
    return before - _log_mixture(leaps, replica, replica.stack[:d, 0])


@inlined
def _standardise(leaps: Leaps, mode: int, x: Array, z: Array) -> float:
    """Writes z, and returns |z|²."""
    squares = 0.0
    for i in range(len(z)):
        z[i] = x[i] - leaps.centres[mode, i]
    multiply(leaps.inverses[mode], z)
    for i in range(len(z)):
        squares += z[i] * z[i]
    return squares


@inlined
def _log_mixture(leaps: Leaps, replica: Replica, x: Array) -> float:
    """ln q(x). `rates` gets the running sums of its terms, in some unit."""
    terms, top, total = replica.rates, -np.inf, 0.0
    for mode in range(len(leaps.centres)):
        squares = _standardise(leaps, mode, x, replica.field)
        terms[mode] = leaps.log_heights[mode] - (len(x) + 1) / 2 * np.log(1 + squares)
        top = max(top, terms[mode])
    for mode in range(len(leaps.centres)):
        total += np.exp(terms[mode] - top)
        terms[mode] = total
    return top + np.log(total)


@inlined
def _pick(cumulative: Array, count: int, u: float) -> int:
    place = 0
    while place < count - 1 and cumulative[place] <= u * cumulative[count - 1]:
        place += 1
    return place
