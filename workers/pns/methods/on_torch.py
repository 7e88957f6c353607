"""Another method's scheme, followed by the torch loops. Torch is imported only once they run."""

from workers import devices
from workers.arrays import Array
from workers.context import Context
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
OPERATION_SECONDS, CPU_NUMBER_SECONDS, GPU_NUMBER_SECONDS = 3e-6, 1e-9, 2e-11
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


class OnTorch(SamplingMethod[Model]):
    backend = "torch"
    chains_together = NEVER  # one thread drives them all

    def usual_chains(self, model: Model, samples: int, context: Context) -> int:
        full = (CPU_REPLICAS if context.device == "cpu" else GPU_REPLICAS) // self.rungs
        most = max(MIN_CHAINS, context.shards, min(full, samples // MIN_TORCH_DRAWS))
        each = model.torch_bytes(self.scheme) * self.rungs
        return devices.chains_that_fit(context, each, min(most, samples))

    def step_seconds(
        self, model: Model, chains: int, acceptance: Array, device: str = "cpu"
    ) -> float:
        """Rough, but enough to size chunks and to cap a default."""
        scheme = self.scheme
        operations, numbers = model.torch_work(scheme.set_size if scheme.rejection_free else 1)
        each = CPU_NUMBER_SECONDS if device == "cpu" else GPU_NUMBER_SECONDS
        seconds = operations * OPERATION_SECONDS + chains * self.rungs * numbers * each
        if scheme.rejection_free:  # all wait for the replica with the most jumps in each block
            blocks = 1 / scheme.block_steps + 1 / scheme.swap_steps
            return seconds * min(1.0, 3 * float(acceptance.max()) + 8 * blocks)
        return seconds

    def walk(
        self, model: Model, chains: Chains, span: Span, chunk: Chunk, context: Context
    ) -> None:
        import torch

        from workers.pns.kernels.torch.sampling import Tensors

        devices.torch_device(context)
        if chains.states.size < THREADED_NUMBERS:
            torch.set_num_threads(1)

        @torch.inference_mode()
        def work(part: slice) -> None:
            count, tensors = part.stop - part.start, context.cache.pop("pns tensors", None)
            if tensors is None or tensors.chains != count:
                del tensors  # frees its memory first
                tensors = Tensors(model, self.scheme, self.ladder, count, context.device)
            tensors.walk(span, chains.batch(part), Output(chunk.draws[part], chunk.tally))
            context.cache["pns tensors"] = tensors

        _, chains.at_once = devices.in_tiles(work, len(chains.states), chains.at_once, context)
