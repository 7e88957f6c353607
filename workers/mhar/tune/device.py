"""Whether a GPU on offer would finish a run sooner than the cores, and with how many chains."""

from math import ceil

from workers.context import Context
from workers.mhar.methods.backends import Backend, TorchBackend
from workers.mhar.methods.stepper import Spacing
from workers.mhar.tune.batches import SHORT_CHAIN, count_batches, dividing
from workers.placement import gpu_on_offer, gpu_wins

# Seconds of the host for each slack of a draw: chains go to the GPU and back about once a draw.
COPIED_SLACK = 6e-9
# Of the host's memory, for each number of a chain.
STATE_BYTES = 64


def on_gpu_if_faster(
    cpu: Backend, chains: int, fixed: bool, samples: int, spacing: Spacing, context: Context
) -> tuple[Backend, int]:
    """The back end and its chains, given those for the CPU. `fixed` chains are the user's."""
    method = cpu.method
    if not gpu_on_offer(context) or method.torch_obstacle:
        return cpu, chains
    gpu, counts = TorchBackend(method, context), [chains]
    if not fixed:
        width = max(len(method.body.origin), method.body.facets)
        room = context.limits.memory_bytes // (STATE_BYTES * width)
        most = min(samples // SHORT_CHAIN, context.shards * gpu.best_batch(), room)
        halvings = (most // chains).bit_length()
        counts += [dividing(samples, most >> times, 1) for times in range(halvings)]

    def seconds(backend: Backend, chains: int) -> float:
        batches = count_batches(backend, chains, context)
        turns = ceil(batches / (context.shards * backend.threads))
        steps = spacing.clock_of(ceil(samples / chains))
        return steps * turns * backend.cost(ceil(chains / batches))

    best = min(counts, key=lambda count: seconds(gpu, count))
    copying = COPIED_SLACK * method.rows * samples / context.shards
    wins = gpu_wins(context, seconds(cpu, chains), seconds(gpu, best) + copying)
    return (gpu, best) if wins else (cpu, chains)
