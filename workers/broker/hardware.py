"""What a worker may use of its machine: GPUs, cores and memory. It does not import torch."""

import contextlib
import ctypes
import math
import os
import resource
import subprocess
import sys
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import psutil

from schemas.errors import Refusal

MEMORY_SHARE = 0.8  # the rest is for the system, the API and Redis
_INSTALL_TORCH = 'install the extra `gpu`: pip install ".[gpu]" in the project folder'


@cache
def find_gpus() -> tuple[int, str]:
    """The number of GPUs that torch can use, and if none, why."""
    try:
        ctypes.CDLL("libcuda.so.1")
    except OSError:
        return 0, "this machine has no NVIDIA driver (in a container, reserve a GPU for it)"
    if find_spec("torch") is None:
        return 0, f"torch is missing; {_INSTALL_TORCH}"
    # In another process, so that the supervisor stays small and holds no CUDA state.
    probe = [sys.executable, "-P", "-c", "import torch; print(torch.cuda.device_count())"]
    answer = subprocess.run(probe, capture_output=True, text=True, check=False).stdout.strip()
    count = int(answer) if answer.isdigit() else 0
    return count, "torch sees no GPU; check that it is a CUDA build that suits the driver"


def resolve_device(asked: str, worker: int = 0) -> str:
    """`cpu` or `cuda:N`. The workers of one `serve` take the GPUs in turn."""
    if asked == "cpu":
        return asked
    count, reason = find_gpus()
    if count == 0 and asked == "auto":
        return "cpu"
    if count == 0:
        raise Refusal("unavailable", f"No CUDA device is available: {reason}. Or use --device cpu.")
    index = int(asked.partition(":")[2] or worker % count)
    if index >= count:
        raise Refusal("unavailable", f"There is no {asked}: the last GPU is cuda:{count - 1}.")
    return f"cuda:{index}"


def require_torch() -> None:
    if find_spec("torch") is None:
        detail = f"This worker has no torch. Leave out `backend`, or {_INSTALL_TORCH}."
        raise Refusal("unavailable", detail)


def _control_group(*names: str) -> list[str]:
    """The words in the first of these files that exists: version 2 of cgroups, then version 1."""
    for name in names:
        with contextlib.suppress(OSError):
            return Path("/sys/fs/cgroup", name).read_text().split()
    return []


def usable_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    quota = _control_group("cpu.max", "cpu/cpu.cfs_quota_us")
    quota += _control_group("cpu/cpu.cfs_period_us")
    if len(quota) >= 2 and quota[0].isdigit():
        return min(cores, math.ceil(int(quota[0]) / int(quota[1])))
    return cores


def usable_memory() -> int:
    limits = [psutil.virtual_memory().total, resource.getrlimit(resource.RLIMIT_AS)[0]]
    words = _control_group("memory.max", "memory/memory.limit_in_bytes")
    limits += [int(word) for word in words if word.isdigit()]
    return int(MEMORY_SHARE * min(limit for limit in limits if limit > 0))
