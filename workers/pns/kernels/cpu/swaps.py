"""The exchange step of parallel tempering."""

import numpy as np

from workers.arrays import Array
from workers.jit import inlined
from workers.pns.kernels.bundles import SWAP_TRIES, SWAPS
from workers.pns.kernels.cpu.replica import random


@inlined
def swap(betas: Array, order: Array, values: Array, turn: int, stream: Array, tally: Array) -> None:
    """Rungs a and a + 1 exchange with probability min(1, exp((β_a − β_b)(f_b − f_a))).

    `order` names the replica on each rung, and indexes `values`. Even and odd pairs take turns.
    """
    for a in range(turn % 2, len(betas) - 1, 2):
        log_ratio = (betas[a] - betas[a + 1]) * (values[order[a + 1]] - values[order[a]])
        tally[SWAP_TRIES, a] += 1
        if log_ratio >= 0.0 or random(stream) < np.exp(log_ratio):
            order[a], order[a + 1] = order[a + 1], order[a]
            tally[SWAPS, a] += 1
