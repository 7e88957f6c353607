"""Whether a job has a torch kernel, and how many chains it gets. This does not import torch."""

from dataclasses import replace
from math import ceil

from schemas.pns import PnsOptions
from workers.context import Context
from workers.devices import chains_that_fit, torch_device
from workers.pns.methods import Method, method_for
from workers.pns.models.binary import BinaryModel
from workers.pns.models.continuous import ContinuousModel
from workers.pns.models.reading import Model
from workers.sampler import Array

CPU_REPLICAS, GPU_REPLICAS = 1024, 2**15
MIN_CHAINS, MIN_DRAWS = 4, 32
# An iteration without rejections costs several steps of Metropolis, and waits for the slowest.
REJECTION_FREE_BELOW = 0.05
OPERATION_SECONDS, CPU_NUMBER_SECONDS, GPU_NUMBER_SECONDS = 3e-6, 1e-9, 2e-11
# Rows of couplings are padded to the longest. One hub in a large graph would make that dense.
MAX_PADDED_ENTRIES = 2**28


def fall_back(what: str, context: Context) -> None:
    if context.backend == "torch":
        context.warn(
            "cpu_fallback", f"There is no torch kernel for {what}, so numba ran it on the CPU."
        )


def torch_method(
    model: Model, method: Method, options: PnsOptions, acceptance: Array, context: Context
) -> Method | None:
    """The pilot's method as torch would run it, if the job asks for torch and there is a kernel."""
    if context.backend != "torch":
        return None
    if obstacle := _obstacle(model, options):
        fall_back(obstacle, context)
        return None
    torch_device(context)
    if options.algorithm == "auto" and isinstance(model, BinaryModel) and not method.rule.partial:
        cold = acceptance.max() < REJECTION_FREE_BELOW
        plain = method_for(model, "rejection_free" if cold else "metropolis", "torch", options)
        return plain.on_ladder(method.betas, method.reaches, model.moves)
    return replace(method, engine="torch")


def torch_chains(
    model: Model, method: Method, options: PnsOptions, samples: int, context: Context
) -> int:
    replicas = CPU_REPLICAS if context.device == "cpu" else GPU_REPLICAS
    most = max(MIN_CHAINS, context.shards, min(replicas // method.rungs, samples // MIN_DRAWS))
    numbers = 8 * len(model.names) + 8 * method.rule.set_size
    if isinstance(model, ContinuousModel):
        numbers = method.rule.set_size * (4 * len(model.names) + model.depth + 8)
    chains = chains_that_fit(context, 8 * numbers * method.rungs, min(most, samples))
    return (
        max(chains, ceil(samples / options.steps)) if options.steps and options.samples else chains
    )


def torch_step_seconds(
    model: Model, method: Method, chains: int, acceptance: Array, context: Context
) -> float:
    """A rough cost of one step of all `chains`: enough to size chunks and to cap a default."""
    rule, n = method.rule, len(model.names)
    weighed = rule.set_size if rule.rejection_free else 1
    if isinstance(model, BinaryModel):
        operations = 30
        numbers = 30 + 8 * weighed + (n if len(model.target.dense) else 5 * model.degree)
    else:
        assert isinstance(model, ContinuousModel)
        operations = 40 + len(model.target.operations)
        numbers = 30 + weighed * (operations + 5 * n)
    each = CPU_NUMBER_SECONDS if context.device == "cpu" else GPU_NUMBER_SECONDS
    seconds = operations * OPERATION_SECONDS + chains * method.rungs * numbers * each
    if rule.rejection_free:  # all wait for the replica with the most jumps, at each block's end
        blocks = 1 / rule.block_steps + 1 / rule.swap_steps
        return seconds * min(1.0, 3 * float(acceptance.max()) + 8 * blocks)
    return seconds


def _obstacle(model: Model, options: PnsOptions) -> str | None:
    if options.algorithm == "basic_pns":
        return "Basic PNS"
    if options.keep_jumps:
        return "keep_jumps"
    if isinstance(model, ContinuousModel):
        return None
    if not isinstance(model, BinaryModel):
        return "discrete targets"
    if len(model.target.weights):
        return "knapsacks"
    if len(model.target.terms):
        return "terms of three variables or more"
    if model.moves * model.degree > MAX_PADDED_ENTRIES:
        return "a model this large with degrees this uneven"
    return None
