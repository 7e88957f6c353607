"""The one place where a back end is chosen: torch if asked for, or if a GPU would be faster."""

from collections.abc import Callable
from dataclasses import replace
from math import ceil

from schemas.pns import PnsOptions
from workers.context import Context
from workers.devices import torch_device
from workers.placement import gpu_on_offer, gpu_speed, gpu_wins
from workers.pns.methods.annealing import PartialAnnealing, RejectionFreeAnnealing
from workers.pns.methods.metropolis import Metropolis
from workers.pns.methods.on_torch import OnTorch, torch_obstacle
from workers.pns.methods.protocol import SamplingMethod, SearchMethod
from workers.pns.methods.rejection_free import RejectionFree
from workers.pns.methods.tempering import on_ladder
from workers.pns.methods.torch_annealing import TorchAnnealing
from workers.pns.problem.binary import BinaryModel
from workers.pns.problem.model import Model
from workers.pns.tune.pilot import Pilot

# On torch, an iteration without rejections costs several steps, and waits for the slowest replica.
TORCH_REJECTION_FREE_BELOW = 0.05


def on_torch(pilot: Pilot, method: SamplingMethod, options: PnsOptions) -> OnTorch | None:
    """The pilot's method as torch would run it, if the job asks for torch and there is a kernel."""
    if not _takes_torch(_sampling_obstacle(pilot.model, method, options), pilot.context):
        return None
    torch_device(pilot.context)
    return _as_torch(pilot, method, options)


def on_gpu_if_faster(
    pilot: Pilot,
    method: SamplingMethod,
    chains: int,
    options: PnsOptions,
    samples: int,
    length: Callable[[int], int],
) -> tuple[SamplingMethod, int]:
    """The method and its chains, given those for the CPU and the steps of each of so many."""
    model, context = pilot.model, pilot.context
    if not gpu_on_offer(context) or _sampling_obstacle(model, method, options):
        return method, chains
    on_gpu, counts = _as_torch(pilot, method, options), [chains]
    if not (options.chains or options.steps):
        room = context.limits.memory_bytes // on_gpu.bytes_per_chain(model)
        most = min(room, on_gpu.usual_chains(model, samples, context))
        counts += [2**power for power in range(chains.bit_length(), most.bit_length())]

    def seconds(method: SamplingMethod, chains: int) -> float:
        share = ceil(chains / context.shards)
        threads = min(context.threads, ceil(share / method.chains_together))
        return length(chains) * method.step_seconds(model, share, pilot.acceptance) / threads

    best = min(counts, key=lambda count: seconds(on_gpu, count))
    wins = gpu_wins(context, seconds(method, chains), seconds(on_gpu, best))
    return (on_gpu, best) if wins else (method, chains)


def search_on_torch(
    model: Model, method: SearchMethod, options: PnsOptions, budget: float, context: Context
) -> tuple[TorchAnnealing, int] | None:
    """What replaces a search's method on the CPU, if anything does, and its chains."""
    obstacle = _search_obstacle(model, options)
    if not (_takes_torch(obstacle, context) or (may_choose_gpu(options, context) and not obstacle)):
        return None
    assert isinstance(model, BinaryModel)
    in_sets = options.algorithm == "pns" or (
        options.algorithm == "auto" and (options.set_size or options.sets)
    )
    plain = (PartialAnnealing if in_sets else RejectionFreeAnnealing).of(model, options)
    annealing = TorchAnnealing(plain.algorithm, plain.scheme, plain.ladder, gpu_speed(context))
    given = 0 if model.starts is None else len(model.starts)
    chains = options.chains or options.samples
    chains = chains or max(given, context.shards * annealing.usual_runs(model, context))
    annealing = replace(annealing, runs=ceil(chains / context.shards))
    if context.backend == "torch":
        return annealing, chains
    on_cpu = ceil(annealing.runs / context.threads) * method.iteration_seconds(model)
    steps = options.sweeps * model.moves if options.sweeps else options.steps
    iterations = steps or (options.time_limit_seconds or budget) / on_cpu
    wins = gpu_wins(context, iterations * on_cpu, iterations * annealing.iteration_seconds(model))
    return (annealing, chains) if wins else None


def may_choose_gpu(options: PnsOptions, context: Context) -> bool:
    """Counts can compare two searches only if they make the same runs by the same algorithm."""
    named = options.algorithm in ("rejection_free", "pns")
    return bool(gpu_on_offer(context) and named and (options.chains or options.samples))


def _as_torch(pilot: Pilot, method: SamplingMethod, options: PnsOptions) -> OnTorch:
    model = pilot.model
    if options.algorithm == "auto" and model.two_valued and not method.scheme.partial:
        plain = RejectionFree if pilot.acceptance.max() < TORCH_REJECTION_FREE_BELOW else Metropolis
        method = on_ladder(plain.of(model, options), method.ladder, model)
    return OnTorch(method.algorithm, method.scheme, method.ladder, gpu_speed(pilot.context))


def _sampling_obstacle(model: Model, method: SamplingMethod, options: PnsOptions) -> str | None:
    jumps = "keep_jumps" if options.keep_jumps else None
    return torch_obstacle(method) or jumps or model.torch_obstacle()


def _search_obstacle(model: Model, options: PnsOptions) -> str | None:
    if not isinstance(model, BinaryModel):
        return "optimising any model but a quadratic one without constraints"
    if options.tempering:
        return "optimising with tempering"
    if options.algorithm not in ("auto", "rejection_free", "pns"):
        return f'optimising with the algorithm "{options.algorithm}"'
    return model.torch_obstacle()


def _takes_torch(obstacle: str | None, context: Context) -> bool:
    if context.backend == "torch" and obstacle:
        detail = f"There is no torch kernel for {obstacle}, so numba ran it on the CPU."
        context.warn("cpu_fallback", detail)
    return context.backend == "torch" and not obstacle
