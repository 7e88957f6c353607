"""Annealing a sparse spin glass, 32 replicas to a word: bit r of words[i] is set if sᵢ = −1 in r.

The field Fᵢ = hᵢ + Σⱼ Jᵢⱼsⱼ is summed afresh at each visit, so nothing branches on the spins and
the whole state stays in the cache. Flipping i loses 2sᵢFᵢ.
"""

from typing import NamedTuple

import numpy as np

from workers.arrays import Array
from workers.jit import kernel
from workers.pns.kernels.cpu.sweeps import INCREMENT, MAX_DESCENT_SWEEPS, next_noise
from workers.pns.problem.targets import WIDTH
from workers.simd.boltzmann import rough_log_uniform
from workers.simd.masks import mask_of
from workers.simd.vectors import convert, load, mask_bits, minimum, select, splat, store

LARGEST_FIELD = 30_000  # in int16, with room for what rounding adds
HOTTEST_THRESHOLD = 2000.0  # the mean threshold of the first sweep, in the same units
VARIABLES_PER_VECTOR = 16  # so many share one fresh vector of thresholds, on average
FEWEST_VECTORS, MOST_VECTORS = 8, 256  # of thresholds, for one sweep


class Glass(NamedTuple):
    """f(s) = Σ hᵢsᵢ + Σ_{i<j} Jᵢⱼsᵢsⱼ on {−1, +1}ⁿ, which is to be made large."""

    fields: Array
    starts: Array
    neighbours: Array
    couplings: Array
    """With the two above, the symmetric J by rows."""


@kernel
def anneal_words(glass: Glass, words: Array, betas: Array, seeds: Array) -> None:
    """One sweep of Metropolis at each of `betas`, which rise. `seeds` is (WIDTH,) uint32.

    The sums are in int16. A row too large for that is halved until it fits, with its thresholds.
    """
    fields, starts, neighbours, couplings = glass
    n = len(fields)
    scale = 2.0 ** np.floor(np.log2(2 * betas[0] * HOTTEST_THRESHOLD))
    all_up, halvings = np.empty(n, np.int16), np.zeros(n, np.int16)
    drops = np.empty(len(couplings), np.int16)
    for i in range(n):
        largest, row_scale = abs(fields[i]), scale
        for entry in range(starts[i], starts[i + 1]):
            largest += abs(couplings[entry])
        while largest * row_scale > LARGEST_FIELD:
            halvings[i], row_scale = min(halvings[i] + 1, 15), row_scale / 2
        total = fields[i] * row_scale
        for entry in range(starts[i], starts[i + 1]):
            drop = np.rint(2 * couplings[entry] * row_scale)
            drops[entry], total = int(drop), total + drop / 2
        all_up[i] = int(np.rint(total))
    draws = min(max(FEWEST_VECTORS, n // VARIABLES_PER_VECTOR), MOST_VECTORS)
    thresholds = np.empty(draws * WIDTH, np.int16)
    noise, pick = load(seeds, 0, WIDTH), np.uint64(seeds[0])
    for beta in betas:
        for draw in range(draws):
            noise = next_noise(noise)
            limit = minimum(1.0 - rough_log_uniform(noise) * (scale / (2 * beta)), LARGEST_FIELD)
            store(thresholds, draw * WIDTH, convert(convert(limit, np.int32), np.int16))
        for i in range(n):
            field = splat(all_up[i], WIDTH)
            for entry in range(starts[i], starts[i + 1]):
                field = select(mask_of(words[neighbours[entry]]), field - drops[entry], field)
            pick = pick * np.uint64(6364136223846793005) + np.uint64(INCREMENT)
            drawn = np.int64((pick >> np.uint64(32)) * np.uint64(draws) >> np.uint64(32))
            threshold = load(thresholds, drawn * WIDTH, WIDTH)
            if halvings[i]:
                threshold = threshold >> halvings[i]
            words[i] ^= mask_bits(select(mask_of(words[i]), -field, field) < threshold)
    store(seeds, 0, noise)


@kernel
def descend_words(glass: Glass, words: Array, tie: float) -> Array:
    """Flips, in exact arithmetic, until no flip gains more than `tie`. Returns each replica's f."""
    fields, starts, neighbours, couplings = glass
    values = np.empty(WIDTH)
    for _ in range(MAX_DESCENT_SWEEPS):
        total, flipped = splat(0.0, WIDTH), np.uint64(0)
        for i in range(len(fields)):
            field = splat(fields[i], WIDTH)
            for entry in range(starts[i], starts[i + 1]):
                coupling = splat(couplings[entry], WIDTH)
                field += select(mask_of(words[neighbours[entry]]), -coupling, coupling)
            down = mask_of(words[i])
            total += select(down, -(field + fields[i]), field + fields[i])
            flips = mask_bits(select(down, field, -field) > tie)
            words[i] ^= flips
            flipped |= flips
        store(values, 0, total * 0.5)
        if not flipped:
            break
    return values
