"""Working on a torch device: how much fits on it, copies and random streams.

Importing this module does not import torch; only a function that needs it does.
"""

from __future__ import annotations

import hashlib
from collections.abc import Callable
from typing import TYPE_CHECKING, TypeVar

import numpy as np
import psutil

from schemas.errors import Refusal
from workers.context import Context
from workers.replay import release_device

if TYPE_CHECKING:
    import torch

    from workers.arrays import Array

Value = TypeVar("Value")

# The rest is for temporaries that an estimate overlooks, and for the allocator's fragments.
MEMORY_SHARE = 0.5
_OUT_OF_MEMORY = ("out of memory", "can't allocate memory", "_alloc_failed")


def device_name(device: str) -> str:
    """The product name of a GPU, or the device as given."""
    if not device.startswith("cuda"):
        return device
    import torch

    return torch.cuda.get_device_name(device)


def torch_device(context: Context) -> torch.device:
    """The job's device, with torch set to the job's threads and to full float32 products."""
    import torch

    device = torch.device(context.device)
    torch.set_num_threads(context.threads)
    # TensorFloat-32 keeps ten bits, which would carry a walk through its facets.
    torch.set_float32_matmul_precision("highest")
    if device.type == "cuda" and device.index is not None:
        torch.cuda.set_device(device)
    return device


def to_device(
    array: Array, device: torch.device | str, dtype: torch.dtype | None = None
) -> torch.Tensor:
    """A contiguous copy, which never shares the array's memory, not even on the CPU."""
    import torch

    return torch.from_numpy(np.array(array, order="C")).to(device, dtype)


def to_host(tensor: torch.Tensor) -> Array:
    """A contiguous copy, which never shares the tensor's memory. It waits for the device."""
    return tensor.detach().contiguous().to("cpu", copy=True).numpy()


def free_bytes(context: Context) -> int:
    """The memory that the job can still take on its device."""
    if not context.device.startswith("cuda"):
        return min(context.limits.memory_bytes, psutil.virtual_memory().available)
    import torch

    device = context.device
    idle = torch.cuda.memory_reserved(device) - torch.cuda.memory_allocated(device)
    return torch.cuda.mem_get_info(device)[0] + idle


def chains_that_fit(
    context: Context, bytes_per_chain: float, most: int, fixed_bytes: float = 0
) -> int:
    """`most`, or the largest power of two that fits beside `fixed_bytes`, and at least 1.

    Powers of two keep the choice, and so the result of a seed, steady as free memory wavers.
    """
    room = int((MEMORY_SHARE * free_bytes(context) - fixed_bytes) / max(1.0, bytes_per_chain))
    return most if room >= most else 1 << (max(1, room).bit_length() - 1)


def is_out_of_memory(error: BaseException) -> bool:
    """Torch's CPU allocator and cuBLAS raise a plain RuntimeError, so the text decides."""
    return isinstance(error, MemoryError) or (
        isinstance(error, RuntimeError)
        and (
            type(error).__name__ == "OutOfMemoryError"
            or any(sign in str(error).lower() for sign in _OUT_OF_MEMORY)
        )
    )


def halving(work: Callable[[int], Value], size: int, context: Context) -> tuple[Value, int]:
    """`work(size)` and the size, which is halved whenever memory runs out.

    `work` must leave the sampler's state as it was if it raises.
    """
    while True:
        try:
            return work(size), size
        except (RuntimeError, MemoryError) as error:
            if not is_out_of_memory(error):
                raise
        # Out here the traceback is gone, and with it the tensors of the failed attempt.
        release_device(context.device)
        if size <= 1:
            raise Refusal(
                "out_of_memory",
                f"Not even one chain fits in the memory of {context.device}. "
                "Free that memory, or run the job with `device: cpu` and `backend: numba`.",
            )
        size = (size + 1) // 2
        context.warn(
            "device_memory",
            f"{context.device} ran out of memory, so fewer chains ran at a time. The result is as "
            "good, but the same seed may give other draws when more memory is free.",
        )


def in_tiles(
    work: Callable[[slice], Value], total: int, size: int, context: Context
) -> tuple[list[Value], int]:
    """`work` on successive slices of `total` chains, `size` at a time, halving as need be.

    Returns the values and the size that fitted, which belongs in the state for the next call.
    """
    values: list[Value] = []
    done = 0

    def attempt(count: int) -> Value:
        return work(slice(done, done + count))

    while done < total:
        wanted = min(size, total - done)
        value, count = halving(attempt, wanted, context)
        values.append(value)
        done += count
        size = count if count < wanted else size
    return values, size


def seed_generator(device: torch.device | str, seed: int, *purpose: str | int) -> Array:
    """The state of a new generator, unrelated to that of any other purpose, as uint8."""
    from workers.stats.streams import derive_seed

    return generator_state(_generator(device).manual_seed(derive_seed(seed, "torch", *purpose)))


def open_generator(device: torch.device | str, state: Array) -> torch.Generator:
    """A generator that goes on from `state`."""
    return restore_generator(_generator(device), state)


def restore_generator(generator: torch.Generator, state: Array) -> torch.Generator:
    """Set the state in place, so that a graph captured with this generator follows it.

    The state of another type of device cannot be continued, and seeds a fresh stream instead.
    """
    if len(state) == len(generator.get_state()):
        return generator.set_state(to_device(state, "cpu"))
    digest = hashlib.blake2b(state.tobytes(), digest_size=7).digest()
    return generator.manual_seed(int.from_bytes(digest, "little"))


def generator_state(generator: torch.Generator) -> Array:
    return to_host(generator.get_state())


def _generator(device: torch.device | str) -> torch.Generator:
    import torch

    # The meta device has no generator of its own, and accepts the CPU's.
    return torch.Generator("cpu" if str(device) == "meta" else device)
