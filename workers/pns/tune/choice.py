"""What `auto` means, and the one place where a back end is chosen."""

from functools import partial

from schemas.pns import PnsOptions
from workers.arrays import Array
from workers.context import Context
from workers.devices import torch_device
from workers.pns.methods.metropolis import Metropolis
from workers.pns.methods.on_torch import OnTorch, torch_obstacle
from workers.pns.methods.protocol import SamplingMethod, SearchMethod
from workers.pns.methods.rejection_free import RejectionFree
from workers.pns.methods.table import methods_named
from workers.pns.methods.tempering import on_ladder
from workers.pns.problem.model import Model

# On torch, an iteration without rejections costs several steps, and waits for the slowest replica.
TORCH_REJECTION_FREE_BELOW = 0.05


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


def search_methods(model: Model, options: PnsOptions, context: Context) -> list[SearchMethod]:
    """Those that apply, down to the first whose moves reach every state."""
    _takes_torch("optimising", context)
    name = options.algorithm
    if name == "auto":
        name = "pns" if options.set_size or options.sets else "metropolis"
    methods = methods_named(name, model, options)
    return methods[: 1 + [method.complete for method in methods].index(True)]


def on_torch(
    model: Model, method: SamplingMethod, options: PnsOptions, acceptance: Array, context: Context
) -> SamplingMethod | None:
    """The pilot's method as torch would run it, if the job asks for torch and there is a kernel."""
    jumps = "keep_jumps" if options.keep_jumps else None
    if not _takes_torch(torch_obstacle(method) or jumps or model.torch_obstacle(), context):
        return None
    torch_device(context)
    if options.algorithm == "auto" and model.two_valued and not method.scheme.partial:
        plain = RejectionFree if acceptance.max() < TORCH_REJECTION_FREE_BELOW else Metropolis
        method = on_ladder(plain.of(model, options), method.ladder, model)
    return OnTorch(method.algorithm, method.scheme, method.ladder)


def _takes_torch(obstacle: str | None, context: Context) -> bool:
    if context.backend == "torch" and obstacle:
        detail = f"There is no torch kernel for {obstacle}, so numba ran it on the CPU."
        context.warn("cpu_fallback", detail)
    return context.backend == "torch" and not obstacle
