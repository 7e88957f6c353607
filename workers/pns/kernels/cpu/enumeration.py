"""The inner loop of trying every state of a small quadratic model."""

import numpy as np

from workers.arrays import Array
from workers.jit import kernel
from workers.pns.problem.targets import WIDTH
from workers.simd.vectors import lane_max, load, maximum, splat


@kernel(_nrt=False)
def largest_sums(ab: Array, ca: Array, cb: Array, largest: Array) -> None:
    """largest[c] = the most, over a and b, of ab[b, a] + ca[c, a] + cb[c, b]. a < WIDTH."""
    for c in range(len(ca)):
        best = splat(-np.inf, WIDTH)
        for b in range(len(ab)):
            best = maximum(load(ab, b * WIDTH, WIDTH) + cb[c, b], best)
        largest[c] = lane_max(best + load(ca, c * WIDTH, WIDTH))
