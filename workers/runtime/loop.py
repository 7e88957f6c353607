"""The loop of a job, apart from where its state and output are kept."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from schemas.base import BaseRequest
from workers.arrays import Array
from workers.context import Context
from workers.kinds import AnySampler
from workers.placement import backend_for, place_job
from workers.runtime.clock import start_clock
from workers.runtime.spool import Spool, by_name
from workers.sampler import Shard, Step, Summary
from workers.stats.draws import ArrayDraws


def steps(sampler: AnySampler, plan: Any, state: Any, context: Context) -> Iterator[Step[Any]]:
    """Each step from `state` on, up to the one that is done."""
    while True:
        step = sampler.advance(plan, state, context)
        yield step
        if step.done:
            return
        state = step.state


@dataclass(frozen=True)
class Finished:
    plan: Any
    summary: Summary
    arrays: dict[str, Array]
    context: Context


def run_in_memory(sampler: AnySampler, request: BaseRequest, worker: Context) -> Finished:
    """A whole job in this process, shard after shard, without Redis or storage."""
    placement = place_job(request.backend, worker)
    context = replace(
        worker,
        seed=request.seed or 0,
        backend=backend_for(request.backend, placement),
        placement=placement,
        shards=request.shards,
        clock=start_clock(),
        warnings=[],
        cache={},
    )
    plan = sampler.prepare(sampler.read(request, context), request, context)
    context.backend = backend_for(request.backend, placement)
    states, spools = [], []
    for index in range(plan.shards):
        spool, state = Spool(), sampler.start(plan, Shard(index, plan.shards), context)
        for step in steps(sampler, plan, state, context):
            spool.add(step)
        states.append(step.state)
        spools.append(spool)
    arrays, draws = {}, {}
    for name, streams in by_name(spools).items():
        arrays[name] = np.concatenate([stream.joined() for stream in streams])
        if streams[0].axis == 1:
            draws[name] = ArrayDraws(arrays[name])
    summary = sampler.summarize(plan, states, draws, context)
    return Finished(plan, summary, arrays | dict(summary.arrays), context)
