"""The back ends, and the one that a job's request asks for."""

from collections.abc import Callable, Mapping
from typing import Any, Literal, NamedTuple

from workers.arrays import Array
from workers.context import Context
from workers.multiway.kernels.cpu.alias import Tables
from workers.multiway.kernels.cpu.walk import Batch, Counts, walk
from workers.multiway.kernels.lanes import GPU_WIDTH, QUEUE_PER_LANE

Kernel = Callable[[Tables, Batch, Array, Context], tuple[Array, Counts]]


class Backend(NamedTuple):
    name: Literal["numba", "torch"]
    slowdown: float
    """A step over one of numba. For a GPU, `tune/device.py` works it out after the pilots."""
    batch_seconds: float
    most_walks: int
    most_cells: int
    first_walks: int
    growth: int
    """A batch has up to `first_walks` walks, or `growth` times those made so far."""
    threaded: bool
    """Whether batches run side by side on the job's threads."""
    needs_tables: bool


NUMBA = Backend("numba", 1.0, 0.01, 2**18, 2**19, 250, 1, threaded=True, needs_tables=False)
TORCH = Backend("torch", 15.0, 0.25, 2**18, 2**24, 16_000, 3, threaded=False, needs_tables=True)
TORCH_ON_GPU = TORCH._replace(
    slowdown=0.5, most_walks=QUEUE_PER_LANE * GPU_WIDTH, first_walks=GPU_WIDTH
)


def _walk_on_torch(*arguments: Any) -> tuple[Array, Counts]:
    from workers.multiway.kernels.torch import walk  # torch takes seconds to load

    return walk.walk(*arguments)


WALK_KERNELS: Mapping[str, Kernel] = {"numba": walk, "torch": _walk_on_torch}


def choose_backend(kernels: Mapping[str, Kernel], tables: bool | None, context: Context) -> Backend:
    if context.backend == "numba":
        return NUMBA
    if tables is False or "torch" not in kernels:
        walks = "Walks without tables" if tables is False else "The walks of this method"
        context.warn("cpu_fallback", f"{walks} have no torch kernel, so they ran on the CPU.")
        return NUMBA
    return TORCH if context.device == "cpu" else TORCH_ON_GPU
