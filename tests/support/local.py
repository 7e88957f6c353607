"""Runs a sampler in this process, as the driver would, but without Redis or storage."""

import io
import json
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

import numpy as np

from schemas.results import Findings
from workers.context import Context, Limits, LocalFile
from workers.kinds import sampler_for
from workers.runtime import codec
from workers.sampler import Shard
from workers.stats.draws import ArrayDraws


def file_id(number=0):
    """A well-formed id to use in a request and as a key of `files`."""
    return f"file_{number:032x}"


@dataclass
class Outcome:
    findings: Findings
    arrays: dict
    warnings: list
    columns: dict
    plots: list
    plan: object

    @property
    def result(self):
        """The JSON summary as the service gives it, but for the runtime's own fields."""
        warnings = [notice.model_dump() for notice in self.warnings]
        return json.loads(self.findings.model_dump_json()) | {"warnings": warnings}


def stored(value):
    file = io.BytesIO()
    codec.dump(value, file)
    file.seek(0)
    return codec.load(file)


def run(request, files=None, threads=1, resume=False, limits=None, device="cpu", sampler=None):
    """With `resume`, every step starts afresh from the stored plan and state."""
    kind = request["kind"]
    schema = getattr(import_module(f"schemas.{kind}"), f"{kind.capitalize()}Request")
    parsed = schema.model_validate_json(json.dumps(request))
    sampler = sampler or sampler_for(kind)
    on_gpu = device != "cpu"
    context = Context(
        seed=parsed.seed or 0,
        threads=threads,
        backend=parsed.backend if parsed.backend != "auto" else "torch" if on_gpu else "numba",
        device=device,
        shards=parsed.shards,
        limits=limits or Limits(timeout_seconds=parsed.timeout_seconds or 3600),
        files={id_: LocalFile(Path(path).name, Path(path)) for id_, path in (files or {}).items()},
    )
    plan = sampler.prepare(sampler.read(parsed, context), parsed, context)
    states, draws, records = [], {}, {}
    for index in range(plan.shards):
        if resume or plan.shards > 1:
            plan = stored(plan)
            context.cache.clear()
        state = sampler.start(plan, Shard(index, plan.shards), context)
        while True:
            if resume:
                state = stored(state)
                context.cache.clear()
            step = sampler.advance(plan, state, context)
            state = step.state
            for name, chunk in step.draws.items():
                draws.setdefault(name, {}).setdefault(index, []).append(chunk)
            for name, chunk in step.records.items():
                records.setdefault(name, []).append(chunk)
            if step.done:
                break
        states.append(stored(state) if resume or plan.shards > 1 else state)
    arrays = {
        name: np.concatenate([np.concatenate(chunks, axis=1) for chunks in shards.values()])
        for name, shards in draws.items()
    }
    arrays |= {name: np.concatenate(chunks) for name, chunks in records.items()}
    readable = {name: ArrayDraws(arrays[name]) for name in draws}
    summary = sampler.summarize(plan, states, readable, context)
    return Outcome(
        summary.findings,
        arrays | dict(summary.arrays),
        context.warnings,
        dict(summary.columns),
        list(summary.plots),
        plan,
    )
