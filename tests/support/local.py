"""Runs a sampler in this process, as the driver would, but without Redis or storage."""

import io
import json
from dataclasses import dataclass, replace
from importlib import import_module
from pathlib import Path

from schemas.results import Findings
from workers.cache import Cache
from workers.context import Context, Limits, LocalFile
from workers.kinds import sampler_for
from workers.runtime import codec
from workers.runtime.loop import run_in_memory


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


def restarting(sampler, each_step):
    """The sampler, with each shard, or each step, going on from the stored plan and state."""

    def prepare(model, request, context):
        plan = sampler.prepare(model, request, context)
        return stored(plan) if each_step or plan.shards > 1 else plan

    def start(plan, shard, context):
        if each_step or plan.shards > 1:
            context.cache.clear()
        return sampler.start(plan, shard, context)

    def advance(plan, state, context):
        if each_step:
            state = stored(state)
            context.cache.clear()
        return sampler.advance(plan, state, context)

    def summarize(plan, states, draws, context):
        states = stored(states) if each_step or plan.shards > 1 else states
        return sampler.summarize(plan, states, draws, context)

    return replace(sampler, prepare=prepare, start=start, advance=advance, summarize=summarize)


def run(
    request, files=None, threads=1, resume=False, limits=None, device="cpu", sampler=None, kept=None
):
    """With `resume`, every step starts afresh from the stored plan and state.

    Runs that are given the same `Cache` as `kept` share it, as the jobs of one worker do.
    """
    kind = request["kind"]
    schema = getattr(import_module(f"schemas.{kind}"), f"{kind.capitalize()}Request")
    parsed = schema.model_validate_json(json.dumps(request))
    worker = Context(
        threads=threads,
        device=device,
        limits=limits or Limits(timeout_seconds=parsed.timeout_seconds or 3600),
        files={id_: LocalFile(Path(path).name, Path(path)) for id_, path in (files or {}).items()},
        contents={id_: str(path) for id_, path in (files or {}).items()},
        kept=kept or Cache(),
    )
    job = run_in_memory(restarting(sampler or sampler_for(kind), resume), parsed, worker)
    summary = job.summary
    return Outcome(
        summary.findings,
        job.arrays,
        job.context.warnings,
        dict(summary.columns),
        list(summary.plots),
        job.plan,
    )
