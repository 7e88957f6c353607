"""The output of a shard on its way to storage, so that memory does not grow with a job."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from workers.arrays import Array
from workers.broker.storage import Storage
from workers.runtime.arrays import ArrayFile
from workers.sampler import Step

HELD_BYTES = 64 * 2**20


@dataclass
class Stream:
    """One array of one shard, growing along `axis`: 1 for draws, 0 for records."""

    axis: int
    shape: list[int]
    dtype: str
    segments: list[str] = field(default_factory=list)
    held: list[Array] = field(default_factory=list)

    def blocks(self, storage: Storage) -> Iterator[Array]:
        for key in self.segments:
            with storage.reading(key) as path:
                yield np.load(path, allow_pickle=False)
        if self.held:
            yield self.joined()

    def joined(self) -> Array:
        if len(self.held) > 1:
            self.held = [np.concatenate(self.held, axis=self.axis)]
        return self.held[0]


@dataclass
class Spool:
    streams: dict[str, Stream] = field(default_factory=dict)
    total_bytes: int = 0
    held_bytes: int = 0

    def add(self, step: Step[Any]) -> None:
        for axis, chunks in ((1, step.draws), (0, step.records)):
            for name, chunk in chunks.items():
                if name in self.streams:
                    self.streams[name].shape[axis] += chunk.shape[axis]
                else:
                    self.streams[name] = Stream(axis, list(chunk.shape), chunk.dtype.str)
                self.streams[name].held.append(chunk)
                self.total_bytes += chunk.nbytes
                self.held_bytes += chunk.nbytes

    def spill(self, storage: Storage, prefix: str) -> None:
        for name, stream in self.streams.items():
            if stream.held:
                key, block = f"{prefix}{name}-{len(stream.segments)}.npy", stream.joined()
                with storage.writing(key) as path, path.open("wb") as file:
                    ArrayFile(file, block.shape, block.dtype).write(block)
                stream.segments.append(key)
                stream.held = []
        self.held_bytes = 0


def by_name(spools: Sequence[Spool]) -> dict[str, list[Stream]]:
    """For each array, its streams in the order of the shards."""
    streams: dict[str, list[Stream]] = {}
    for spool in spools:
        for name, stream in spool.streams.items():
            streams.setdefault(name, []).append(stream)
    return streams
