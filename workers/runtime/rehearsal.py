"""Runs tiny jobs, so that kernels are compiled or loaded before a user waits for them."""

import json
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from schemas.requests import parse_request
from workers.context import Context
from workers.kinds import sampler_for
from workers.runtime.driver import backend_for
from workers.runtime.spool import Spool
from workers.sampler import Shard
from workers.stats.draws import ArrayDraws


def rehearse(kind: str, request: Mapping[str, Any], worker: Context) -> None:
    parsed = parse_request(json.dumps({"kind": kind, **request}).encode())
    sampler, backend = sampler_for(kind), backend_for(parsed.backend, worker.device)
    context = replace(worker, seed=parsed.seed or 0, backend=backend, warnings=[], cache={})
    plan = sampler.prepare(sampler.read(parsed, context), parsed, context)
    spool = Spool()
    step = sampler.advance(plan, sampler.start(plan, Shard(), context), context)
    spool.add(step)
    while not step.done:
        spool.add(step := sampler.advance(plan, step.state, context))
    draws = {name: ArrayDraws(one.joined()) for name, one in spool.streams.items() if one.axis}
    sampler.summarize(plan, [step.state], draws, context)


def rehearse_all(kind: str) -> None:
    for request in sampler_for(kind).rehearsals:
        if request.get("backend") != "torch":
            rehearse(kind, request, Context())
