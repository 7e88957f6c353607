"""What an algorithm may ask of a target. The target's type picks the code at compile time.

Each takes (target, walker, rule, number):

    settle       computes f, and whatever else follows from x
    choose_set   makes the partial set of block `number`
    weigh        writes ln r, less ln c, for each move of the set; returns their count and c
    reweigh      updates the rates after the move in slot `number`, if that beats `weigh`
    propose      draws a move; returns its slot and its log acceptance ratio
    move         makes the move in slot `number`
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numba.extending import overload

from workers.jit import inlined
from workers.pns.kernels import edges, flips, offsets
from workers.pns.kernels.walker import LAZINESS

Target = flips.Bits | edges.Edges | offsets.Density

_FAMILIES = {flips.Bits: flips, edges.Edges: edges, offsets.Density: offsets}


def _by_family(name: str) -> Callable[..., Any]:
    def function(target: Any, w: Any, rule: Any, number: Any) -> Any:
        raise TypeError(f"only a kernel can call {name}")

    @overload(function, strict=False, jit_options={"forceinline": True, "error_model": "numpy"})
    def choose(target: Any, w: Any, rule: Any, number: Any) -> Any:
        return getattr(_FAMILIES[target.instance_class], name)

    return function


settle = _by_family("settle")
choose_set = _by_family("choose_set")
weigh = _by_family("weigh")
reweigh = _by_family("reweigh")
propose = _by_family("propose")
move = _by_family("move")


@inlined
def accepts(log_ratio: float, u: float) -> bool:
    """Whether u < λ·min(1, exp(log_ratio)). A cubic below exp spares most exponentials."""
    t = max(0.0, -log_ratio)
    if u * (1.0 + t * (1.0 + t * (0.5 + t * (1 / 6)))) >= LAZINESS:
        return False
    return t == 0.0 or u < LAZINESS * np.exp(-t)
