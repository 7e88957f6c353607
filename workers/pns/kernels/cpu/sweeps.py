"""What the optimisers that sweep over all variables have in common."""

from typing import Any

from workers.jit import inlined

# A descent ends long before this; the bound guards against rounding that could make it cycle.
MAX_DESCENT_SWEEPS = 100
_MULTIPLIER, INCREMENT = 741103597, 1442695041


@inlined
def next_noise(noise: Any) -> Any:
    """A linear congruential generator in each uint32 lane, which is enough to anneal."""
    return noise * _MULTIPLIER + INCREMENT
