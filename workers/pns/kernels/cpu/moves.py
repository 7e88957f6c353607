"""What an algorithm may ask of a target. The target's type picks the code at compile time.

Each takes (target, replica, scheme, number):

    settle       computes f, and whatever else follows from x
    choose_set   makes the partial set of block `number`
    weigh        writes ln r, less ln c, for each move of the set; returns their count and c
    reweigh      optional: updates the rates after the move in slot `number`, if that beats `weigh`
    propose      draws a move; returns its slot and its log acceptance ratio
    propose_leap optional: draws leap `number` of a row into slot 0; returns that ratio
    move         makes the move in slot `number`
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numba.extending import overload

from workers.jit import inlined
from workers.pns.kernels.bundles import LAZINESS
from workers.pns.kernels.cpu import edges, flips, groups, offsets
from workers.pns.problem.targets import Bits, Density, Edges, Grouped

_MOVES = {Bits: flips, Grouped: groups, Edges: edges, Density: offsets}


def _by_target(name: str, default: Any = None) -> Callable[..., Any]:
    def function(target: Any, replica: Any, scheme: Any, number: Any) -> Any:
        raise TypeError(f"only a kernel can call {name}")

    @overload(function, strict=False, jit_options={"forceinline": True, "error_model": "numpy"})
    def choose(target: Any, replica: Any, scheme: Any, number: Any) -> Any:
        return getattr(_MOVES[target.instance_class], name, default)

    return function


settle = _by_target("settle")
choose_set = _by_target("choose_set")
weigh = _by_target("weigh")
reweigh = _by_target("reweigh", default=lambda target, replica, scheme, number: False)
propose = _by_target("propose")
propose_leap = _by_target("propose_leap", default=lambda target, replica, scheme, number: -np.inf)
move = _by_target("move")


@inlined
def accepts(log_ratio: float, u: float) -> bool:
    """Whether u < λ·min(1, exp(log_ratio)). A cubic below exp spares most exponentials."""
    t = max(0.0, -log_ratio)
    if u * (1.0 + t * (1.0 + t * (0.5 + t * (1 / 6)))) >= LAZINESS:
        return False
    return t == 0.0 or u < LAZINESS * np.exp(-t)
