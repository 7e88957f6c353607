"""Runs tiny jobs, so that kernels are compiled or loaded before a user waits for them."""

import json
from collections.abc import Mapping
from typing import Any

from schemas.requests import parse_request
from workers.context import Context
from workers.kinds import sampler_for
from workers.runtime.loop import run_in_memory


def rehearse(kind: str, request: Mapping[str, Any], worker: Context) -> None:
    parsed = parse_request(json.dumps({"kind": kind, **request}).encode())
    run_in_memory(sampler_for(kind), parsed, worker)


def rehearse_all(kind: str) -> None:
    for request in sampler_for(kind).rehearsals:
        if request.get("backend") != "torch":
            rehearse(kind, request, Context())
