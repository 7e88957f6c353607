"""Quantiles of every variable, in bounded memory and time."""

import numpy as np

from schemas.mhar import MharQuantiles
from workers.sampler import Draws
from workers.stats.draws import pieces

LEVELS = [0.025, 0.25, 0.5, 0.75, 0.975]
# Values that are sorted at once. Of more than that, evenly spaced draws stand for the rest,
SORTED_VALUES = 2**22
# but never fewer than this.
LEAST_DRAWS = 5000


def quantiles(draws: Draws) -> MharQuantiles:
    """They interpolate between draws, as NumPy's do."""
    chains, length, width = draws.shape
    stride = max(1, chains * length // max(LEAST_DRAWS, SORTED_VALUES // width))
    count = -(-chains * length // stride)
    places = np.array(LEVELS) * (count - 1)
    below, above = np.floor(places).astype(int), np.ceil(places).astype(int)
    block, found = max(1, 2 * SORTED_VALUES // count), []
    for first in range(0, width, block):
        kept, filled, passed = np.empty((min(block, width - first), count)), 0, 0
        for _, _, piece in pieces(draws):
            rows = piece.reshape(-1, width)
            taken = rows[-passed % stride :: stride, first : first + block]
            kept[:, filled : filled + len(taken)] = taken.T
            filled, passed = filled + len(taken), passed + len(rows)
        kept.sort(axis=1)
        found.append(kept[:, below] + (places - below) * (kept[:, above] - kept[:, below]))
    return MharQuantiles(levels=LEVELS, values=np.vstack(found).T.tolist())
