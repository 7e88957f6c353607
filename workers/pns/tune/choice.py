"""What `auto` means on the CPU."""

from functools import partial

from schemas.pns import PnsOptions
from workers.arrays import Array
from workers.pns.methods.protocol import SamplingMethod, SearchMethod
from workers.pns.methods.table import methods_named
from workers.pns.problem.model import Model


def candidates(model: Model, options: PnsOptions) -> list[SamplingMethod]:
    """The methods that `options` leave open, for sampling on the CPU."""
    named = partial(methods_named, model=model, options=options)
    if options.algorithm != "auto":
        return named(options.algorithm)
    if options.set_size or options.block_steps or options.sets:
        return named("pns")
    return named("metropolis") + (named("rejection_free") or named("pns"))


def cheapest(
    model: Model, methods: list[SamplingMethod], chains: int, acceptance: Array
) -> SamplingMethod:
    return min(methods, key=lambda method: method.step_seconds(model, chains, acceptance))


def search_methods(model: Model, options: PnsOptions) -> list[SearchMethod]:
    """Those that apply, down to the first whose moves reach every state."""
    name = options.algorithm
    if name == "auto":
        name = "pns" if options.set_size or options.sets else "metropolis"
    methods = methods_named(name, model, options)
    return methods[: 1 + [method.complete for method in methods].index(True)]
