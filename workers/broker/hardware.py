"""What a worker may use of its machine: GPUs, cores and memory. It does not import torch."""

import contextlib
import ctypes
import json
import logging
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
from workers.broker.processes import python_module

log = logging.getLogger(__name__)

MEMORY_SHARE = 0.8  # the rest is for the system, the API and Redis
PROBE_SECONDS = 300  # the driver may have to compile torch's kernels for a newer GPU
_INSTALL_TORCH = 'install the extra `gpu`: pip install ".[gpu]" in the project folder'


class DeviceFailed(Refusal):
    """A GPU passed the probe, and then could not run our kernels."""

    EXIT_CODE = 3  # of a worker; it tells `serve` that starting it again will not help

    def __init__(self, device: str, cause: str) -> None:
        super().__init__(
            "unavailable", f"The warm-up failed on {device}: {cause}. Or use --device cpu."
        )


def _has_driver() -> bool:
    try:
        ctypes.CDLL("libcuda.so.1")
    except OSError:
        return False
    return True


@cache
def find_gpus(only: str = "") -> tuple[list[int], str]:
    """The GPUs that have run a kernel, of all or of `only` that number, and why others have not."""
    if not _has_driver():
        return [], "this machine has no NVIDIA driver (in a container, reserve a GPU for it)"
    if find_spec("torch") is None:
        return [], f"torch is missing; {_INSTALL_TORCH}"
    # In another process, so that the supervisor stays small and holds no CUDA state.
    probe = [*python_module("workers.broker.gpu_probe"), *only.split()]
    try:
        ended = subprocess.run(
            probe, capture_output=True, text=True, timeout=PROBE_SECONDS, check=False
        )
    except subprocess.TimeoutExpired:
        return [], f"a test kernel did not end within {PROBE_SECONDS} s"
    faults = dict(json.loads(line) for line in ended.stdout.splitlines() if line.startswith("["))
    causes = [f"cuda:{index} cannot run a kernel ({why})" for index, why in faults.items() if why]
    if ended.returncode:
        last_words = ended.stderr.strip().rpartition("\n")[2] or f"code {ended.returncode}"
        causes.append(f"torch failed ({last_words})")
    elif not faults and only:
        causes.append(f"torch sees no cuda:{only}")
    elif not faults:
        causes.append("torch sees no GPU; check that it is a CUDA build that suits the driver")
    return [index for index, why in faults.items() if not why], "; ".join(causes)


def resolve_devices(asked: str, workers: int = 1, or_cpu: bool = False) -> list[str]:
    """`cpu` or `cuda:N` for each worker. They take the GPUs in turn."""
    if asked == "cpu" or workers == 0:
        return ["cpu"] * workers
    number = asked.partition(":")[2]
    usable, cause = find_gpus(number and str(int(number)))
    if not (usable or or_cpu or asked == "auto"):
        raise Refusal("unavailable", f"No CUDA device is available: {cause}. Or use --device cpu.")
    if cause and _has_driver():
        log.warning("a GPU is left unused", extra={"cause": cause})
    names = [f"cuda:{index}" for index in usable] or ["cpu"]
    return [names[worker % len(names)] for worker in range(workers)]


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
