"""Leaps between modes, which are not in the paper. Any exact sampler can use them.

Every `LEAP_STEPS` steps, a replica tries a few moves that know where the modes lie. Each passes
the Metropolis–Hastings test, so the modes get their exact weights however roughly they were
measured. `kernels/cpu/leaps.py` has those of a density. A discrete target leaps to a state drawn
from its own law.
"""

from dataclasses import replace

from workers.pns.methods.protocol import SamplingMethod


def leaping(method: SamplingMethod, leaps: bool = True) -> SamplingMethod:
    return replace(method, scheme=method.scheme._replace(leaping=leaps))
