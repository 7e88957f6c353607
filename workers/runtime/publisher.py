"""Writes a result to storage: its arrays, its plots and its summary."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from typing import Any

import numpy as np
from pydantic_core import to_json

from schemas.plots import Plots
from schemas.results import ArrayInfo, RunFacts
from workers.broker.records import Table, Tables
from workers.broker.storage import Storage
from workers.runtime.arrays import ArrayFile
from workers.runtime.spool import Spool, Stream, by_name
from workers.sampler import Draws, Summary
from workers.stats.draws import ArrayDraws


class Publisher(ExitStack):
    """The files are stored as it exits. They count once the job's record names their folder."""

    def __init__(self, storage: Storage, folder: str) -> None:
        super().__init__()
        self.storage, self.folder = storage, folder
        self.tables: dict[str, Table] = {}

    def _open(
        self, name: str, shape: Sequence[int], dtype: np.dtype[Any], row_axes: list[str]
    ) -> ArrayFile:
        path = self.enter_context(self.storage.writing(f"{self.folder}{name}.npy"))
        file = ArrayFile(self.enter_context(path.open("w+b")), shape, dtype)
        self.tables[name] = Table(
            shape=list(shape), dtype=dtype.name, offset=file.offset, row_axes=row_axes, names=None
        )
        return file

    def merge(self, spools: Sequence[Spool], progress: Callable[[float], None]) -> dict[str, Draws]:
        """Joins the output of the shards, and returns the draws among it."""
        draws: dict[str, Draws] = {}
        for name, streams in by_name(spools).items():
            file = self._join(name, streams, progress)
            if (first := streams[0]).axis == 1:
                in_memory = len(streams) == 1 and not first.segments
                draws[name] = ArrayDraws(first.joined()) if in_memory else file
        return draws

    def _join(
        self, name: str, streams: list[Stream], progress: Callable[[float], None]
    ) -> ArrayFile:
        first = streams[0]
        if any(stream.shape[1:] != first.shape[1:] for stream in streams):
            raise ValueError(f"the shards' {name} differ in shape: {[s.shape for s in streams]}")
        shape = [sum(stream.shape[0] for stream in streams), *first.shape[1:]]
        file = self._open(
            name, shape, np.dtype(first.dtype), ["chain", "draw"] if first.axis else ["row"]
        )
        row, written = 0, 0
        for stream in streams:
            along = 0
            for block in stream.blocks(self.storage):
                if stream.axis:
                    file.write_draws(block, row, along)
                else:
                    file.write(block, row + along)
                along += block.shape[stream.axis]
                written += block.size
                progress(written / max(1, int(np.prod(shape))))
            row += stream.shape[0]
        return file

    def add(self, summary: Summary) -> list[ArrayInfo]:
        """Writes the summary's own arrays and plots, and returns what all the arrays are."""
        for name, array in summary.arrays.items():
            self._open(name, array.shape, array.dtype, ["row"]).write(array)
        for name, table in self.tables.items():
            if name in summary.columns:
                table.names = list(summary.columns[name])
        self._put("tables.json", Tables(items=self.tables))
        self._put("plots.json", Plots(items=list(summary.plots)))
        return [ArrayInfo(name=n, shape=t.shape, dtype=t.dtype) for n, t in self.tables.items()]

    def finish(self, summary: Summary, facts: RunFacts) -> None:
        self._put("result.json", dict(summary.findings) | dict(facts))

    def _put(self, name: str, value: Any) -> None:
        self.storage.put(self.folder + name, to_json(value))
