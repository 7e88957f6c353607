"""What a sampler or a reader may know of the world around it."""

from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

from schemas.base import Upload
from schemas.errors import Refusal
from schemas.results import Backend, Notice
from schemas.warnings import WarningCode
from workers.cache import Cache, Key, freeze

Item = TypeVar("Item")
Value = TypeVar("Value")


@dataclass(frozen=True)
class LocalFile:
    """An upload on this machine's disk, as it was sent: it may still be gzipped."""

    name: str
    path: Path


@dataclass(frozen=True)
class Limits:
    """What a job may use. Check declared sizes against these before allocating."""

    memory_bytes: int = 4 * 10**9
    upload_bytes: int = 2 * 10**9
    result_bytes: int = 8 * 10**9
    timeout_seconds: float = 3600.0

    def require_memory(self, size: float, what: str) -> None:
        _require(size, self.memory_bytes, f"{what} needs", "MANYWALKS_MAX_MEMORY_BYTES")

    def require_upload(self, size: float, what: str) -> None:
        _require(size, self.upload_bytes, f"{what} holds", "MANYWALKS_MAX_UPLOAD_BYTES")

    def require_result(self, size: float, what: str) -> None:
        _require(size, self.result_bytes, f"{what} would take", "MANYWALKS_MAX_RESULT_BYTES")


def _require(size: float, limit: int, subject: str, setting: str) -> None:
    if size > limit:
        raise Refusal(
            "limit_exceeded",
            f"{subject} at least {int(size):,} bytes, but {setting} allows {limit:,}. "
            "Make the job smaller, or raise that setting.",
        )


@dataclass(frozen=True)
class Speed:
    """Of a GPU."""

    launch: float
    """Seconds for the smallest kernel in a CUDA graph."""
    bandwidth: float
    """Bytes read or written in a second."""
    flops: float
    """Operations in a second, in a product of float64 matrices."""


@dataclass
class Placement:
    """Where a job's kernels run, and why. Use it through `workers/placement.py`."""

    speed: Speed | None = None
    """Of the GPU of the worker that prepared the job."""
    open: bool = False
    """Whether the kind may choose that GPU as it prepares."""
    on_gpu: bool = False
    """Whether it has."""
    reason: str = ""


@cache
def _pool(threads: int) -> ThreadPoolExecutor:
    return ThreadPoolExecutor(threads, thread_name_prefix="kernel")


@dataclass
class Context:
    """One run of one job. Only `warnings` and `placement` outlive a restart."""

    seed: int = 0
    threads: int = 1
    backend: Backend = "numba"
    device: str = "cpu"
    shards: int = 1
    """How many shards were asked for; the plan says how many there are."""
    limits: Limits = field(default_factory=Limits)
    files: Mapping[str, LocalFile] = field(default_factory=dict)
    """The request's uploads by id, during `read`."""
    progress: Callable[[str, float], None] = lambda phase, fraction: None
    """Reports a phase and the fraction of it done. Raises if the job is to stop."""
    warnings: list[Notice] = field(default_factory=list)
    cache: dict[str, Any] = field(default_factory=dict)
    """For whatever can be rebuilt from the plan: device copies, work space."""
    clock: Callable[[], float] = lambda: 0.0
    """The seconds of the timeout that are spent. Only a time limit may rest on it."""
    contents: Mapping[str, str] = field(default_factory=dict)
    """For each upload by id, a hash of its owner, its name and its bytes."""
    kept: Cache = field(default_factory=Cache)
    """The worker's own, which outlives the job. Use it through `keep`."""
    placement: Placement = field(default_factory=Placement)

    def warn(self, code: WarningCode, detail: str) -> None:
        notice = Notice(code=code, detail=detail)
        if notice not in self.warnings:
            self.warnings.append(notice)

    def key_of(self, given: object) -> Key | None:
        """The key of an upload with its reading options, or None for data that came inline."""
        if not isinstance(given, Upload) or given.file not in self.contents:
            return None
        options = given.model_dump_json(include=set(type(given).model_fields) - {"file"})
        return Key((self.contents[given.file], options), frozenset([given.file]))

    def keep(self, key: Key | None, make: Callable[[], Value]) -> Value:
        """`make()` with its arrays read-only, from an earlier job if one had an equal key.

        It must rest on nothing that the key leaves out, such as the seed or the threads. Its
        warnings are given every time.
        """
        if key and (entry := self.kept.get(key)):
            value, warnings = cast(Value, entry.value), entry.warnings
        else:
            earlier, self.warnings = self.warnings, []
            try:
                value = make()
            finally:
                warnings, self.warnings = self.warnings, earlier
            freeze(value)
            if key:
                self.kept.put(key, value, warnings)
        self.warnings += [notice for notice in warnings if notice not in self.warnings]
        return value

    def map(self, work: Callable[[Item], Value], items: Iterable[Item]) -> list[Value]:
        """`work` on each item, on all threads, in order. Kernels release the GIL. Do not nest."""
        items = list(items)
        if self.threads == 1 or len(items) < 2:
            return [work(item) for item in items]
        return list(_pool(self.threads).map(work, items))
