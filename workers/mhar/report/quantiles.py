"""Quantiles of every variable, in bounded memory and time."""

import numpy as np

from schemas.mhar import MharQuantiles
from workers.sampler import Draws
from workers.stats.draws import every
from workers.stats.order import order_statistics

LEVELS = [0.025, 0.25, 0.5, 0.75, 0.975]
# Values that are held at once. Of more than that, evenly spaced draws stand for the rest,
HELD_VALUES = 2**22
# but never fewer than this.
LEAST_DRAWS = 5000


def quantiles(draws: Draws) -> MharQuantiles:
    """They interpolate between draws, as NumPy's do."""
    chains, length, width = draws.shape
    stride = max(1, chains * length // max(LEAST_DRAWS, HELD_VALUES // width))
    count = -(-chains * length // stride)
    places = np.array(LEVELS) * (count - 1)
    ranks = np.append(np.floor(places), np.ceil(places)).astype(np.int64)
    block, found = max(1, 2 * HELD_VALUES // count), []
    for first in range(0, width, block):
        rows = every(draws, stride, slice(first, first + block))
        below, above = np.split(order_statistics(rows, ranks), 2)
        found.append(below + places[:, None] % 1 * (above - below))
    return MharQuantiles(levels=LEVELS, values=np.hstack(found).tolist())
