"""Chooses the 1 of each one-hot group afresh, in SIMD lanes, without crossing its penalty.

With the group emptied, the member with the largest field[j] + Eⱼ/β gets the 1, or none does if
E/β alone is larger. The noise E is exponential, which is close to a heat bath and cheaper.
"""

from typing import Any, NamedTuple

import numpy as np

from workers.arrays import Array
from workers.jit import inlined
from workers.pns.kernels.cpu.lanes import Lanes, flip, gain
from workers.pns.kernels.cpu.sweeps import next_noise
from workers.pns.problem.targets import NONE, WIDTH, Bits
from workers.simd.boltzmann import rough_log_uniform
from workers.simd.vectors import convert, load, mask_bits, select, splat


class OneHot(NamedTuple):
    members: Array
    """Group by group."""
    starts: Array


@inlined
def _jitter(noise: Any, heat: float) -> Any:
    return convert(rough_log_uniform(noise), np.float64) * -heat


@inlined
def choose_afresh(
    bits: Bits, lanes: Lanes, groups: OneHot, heat: float, noise: Any
) -> tuple[Any, int]:
    """One pass over the groups at the temperature `heat`. Returns the noise, and the flips made."""
    flips = 0
    for group in range(len(groups.starts) - 1):
        members = groups.members[groups.starts[group] : groups.starts[group + 1]]
        for i in members:
            ones = load(lanes.signs, i * WIDTH, WIDTH) < 0
            if mask_bits(ones):
                flip(bits, lanes, i, ones)
                flips += 1
        noise = next_noise(noise)
        chosen, top = splat(np.int32(NONE), WIDTH), _jitter(noise, heat)
        for i in members:
            noise = next_noise(noise)
            score = convert(gain(lanes, i), top) + _jitter(noise, heat)
            chosen, top = select(score > top, i, chosen), select(score > top, score, top)
        for i in members:
            if mask_bits(chosen == i):
                flip(bits, lanes, i, chosen == i)
                flips += 1
    return noise, flips
