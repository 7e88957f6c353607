"""The methods by name, and which of them a request may get."""

from schemas.multiway import MultiwayOptions
from workers.multiway.methods.adjoint import Adjoint
from workers.multiway.methods.forward import Forward
from workers.multiway.methods.mcsa import Mcsa
from workers.multiway.methods.protocol import Method
from workers.multiway.methods.sequential import Sequential
from workers.multiway.problem.system import System

_ALL: list[Method] = [Forward(), Adjoint(), Sequential(), Mcsa()]
METHODS = {method.name: method for method in _ALL}
DEFAULT_IN_ROUNDS = METHODS["sequential"]


def candidates(system: System, options: MultiwayOptions) -> list[Method]:
    """The likeliest first."""
    if options.method != "auto":
        return [METHODS[options.method]]
    if options.refines:
        return [DEFAULT_IN_ROUNDS]
    suited = [method for method in METHODS.values() if method.suitability(system)]
    suited.sort(key=lambda method: method.suitability(system), reverse=True)
    choices = options.ways, options.transitions, options.guide, options.scaling, options.tables
    particular = any(choice not in (None, "auto") for choice in choices)
    return suited[:1] if particular or options.exact_variance else suited
