"""The rules by which a proposed move is accepted. The rule's type picks the code at compile time.

A rule is a named tuple of its settings, with a static method `accepts(rule, log_ratio, u)`, in
which u is uniform on (0, 1). It must accept with a chance a that has a(t) = eᵗ·a(−t).
Excursions from soft rows (`groups.py`) go on by the Metropolis rule, and are exact with it alone.
"""

from typing import Any, NamedTuple

from numba.extending import overload

from workers.pns.kernels.cpu.moves import accepts


class MetropolisRule(NamedTuple):
    """a(t) = λ·min(1, eᵗ)."""

    @staticmethod
    def accepts(rule: Any, log_ratio: float, u: float) -> bool:
        return accepts(log_ratio, u)


def accepted(rule: Any, log_ratio: float, u: float) -> bool:
    raise TypeError("only a kernel can call accepted")


@overload(accepted, strict=False, jit_options={"forceinline": True, "error_model": "numpy"})
def _by_rule(rule: Any, log_ratio: Any, u: Any) -> Any:
    return rule.instance_class.accepts
