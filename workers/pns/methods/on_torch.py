"""Another method's scheme, followed by the torch loops. Torch is imported only once they run."""

from dataclasses import dataclass

from workers import devices
from workers.arrays import Array
from workers.context import Context, Speed
from workers.pns.kernels.bundles import NEVER, Output, Span
from workers.pns.methods.chains import Chains, Chunk
from workers.pns.methods.metropolis import (
    AlternatingMetropolis,
    LaneMetropolis,
    Metropolis,
    PartialMetropolis,
)
from workers.pns.methods.partial_neighbor_search import (
    AlternatingRejectionFree,
    PartialNeighborSearch,
)
from workers.pns.methods.protocol import MIN_CHAINS, SamplingMethod
from workers.pns.methods.rejection_free import RejectionFree
from workers.pns.problem.model import Model

CPU_REPLICAS, GPU_REPLICAS = 1024, 2**15
MIN_TORCH_DRAWS = 32
CPU_OPERATION_SECONDS, CPU_NUMBER_SECONDS = 3e-6, 1e-9
BYTES_PER_NUMBER = 10  # read and written, in a mixture of float32 and float64
# Threads wait for each other after every operation, which smaller tensors cannot repay.
THREADED_NUMBERS = 2**20
# The methods whose law the torch loops have. A subclass may have another, so it does not count.
FOLLOWED = (
    Metropolis,
    LaneMetropolis,
    PartialMetropolis,
    AlternatingMetropolis,
    RejectionFree,
    PartialNeighborSearch,
    AlternatingRejectionFree,
)


def torch_obstacle(method: SamplingMethod) -> str | None:
    return None if type(method) in FOLLOWED else f'the algorithm "{method.algorithm}"'


def torch_seconds(operations: int, numbers: int, speed: Speed | None) -> float:
    """On a GPU of this speed, or else on the CPU."""
    if speed is None:
        return operations * CPU_OPERATION_SECONDS + numbers * CPU_NUMBER_SECONDS
    return operations * speed.launch + numbers * BYTES_PER_NUMBER / speed.bandwidth


def open_torch(numbers: int, context: Context) -> None:
    """Readies torch for states that hold so many numbers."""
    import torch

    devices.torch_device(context)
    if numbers < THREADED_NUMBERS:
        torch.set_num_threads(1)


@dataclass(frozen=True)
class OnTorch(SamplingMethod[Model]):
    speed: Speed | None = None
    """Of the GPU; None on a CPU."""

    backend = "torch"
    chains_together = NEVER  # one thread drives them all

    def usual_chains(self, model: Model, samples: int, context: Context) -> int:
        full = (GPU_REPLICAS if self.speed else CPU_REPLICAS) // self.rungs
        most = max(MIN_CHAINS, context.shards, min(full, samples // MIN_TORCH_DRAWS))
        each = model.torch_bytes(self.scheme) * self.rungs
        return devices.chains_that_fit(context, each, min(most, samples))

    def step_seconds(self, model: Model, chains: int, acceptance: Array) -> float:
        """Rough, but enough to size chunks, to cap a default and to choose a device."""
        scheme = self.scheme
        operations, numbers = model.torch_work(scheme.set_size if scheme.rejection_free else 1)
        seconds = torch_seconds(operations, chains * self.rungs * numbers, self.speed)
        if scheme.rejection_free:  # all wait for the replica with the most jumps in each block
            blocks = 1 / scheme.block_steps + 1 / scheme.swap_steps
            return seconds * min(1.0, 3 * float(acceptance.max()) + 8 * blocks)
        return seconds

    def walk(
        self, model: Model, chains: Chains, span: Span, chunk: Chunk, context: Context
    ) -> None:
        import torch

        from workers.pns.kernels.torch.sampling import Tensors

        open_torch(chains.states.size, context)

        @torch.inference_mode()
        def work(part: slice) -> None:
            count, tensors = part.stop - part.start, context.cache.pop("pns tensors", None)
            if tensors is None or tensors.chains != count:
                del tensors  # frees its memory first
                tensors = Tensors(model, self.scheme, self.ladder, count, context.device)
            tensors.walk(span, chains.batch(part), Output(chunk.draws[part], chunk.tally))
            context.cache["pns tensors"] = tensors

        _, chains.at_once = devices.in_tiles(work, len(chains.states), chains.at_once, context)
