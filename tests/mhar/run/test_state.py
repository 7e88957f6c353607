"""Repeatability, the spacing of draws, shards, chunks and progress."""

import json

import numpy as np
import pytest

from schemas.mhar import MharRequest
from tests.mhar.bodies import (
    WALKS,
    cube,
    job,
    sample,
    simplex,
)
from tests.support.local import run
from workers.context import Context
from workers.mhar.sampler import SAMPLER
from workers.sampler import Shard


@pytest.mark.usefixtures("small_chunks")
@pytest.mark.parametrize("backend", ["numba", "torch"])
@pytest.mark.parametrize("walk", WALKS)
def test_a_seed_gives_the_same_bytes_also_after_resuming(backend, walk):
    request = job(simplex(5), chains=40, samples=1500, **walk) | {"backend": backend, "shards": 2}
    whole = run(request, threads=2).arrays["samples"]
    assert whole.tobytes() == run(request, threads=2, resume=True).arrays["samples"].tobytes()
    assert len(set(whole[:, -1, 0])) == 40
    assert not np.isin(run(request | {"seed": 2}, threads=2).arrays["samples"], whole).any()


@pytest.mark.parametrize("walk", WALKS)
def test_thinning_and_burn_in_count_steps(walk):
    def draws(**options):
        return sample(simplex(4), chains=1, **walk, **options).arrays["samples"]

    every, some = draws(samples=32, thinning=1, burn_in=0), draws(samples=9, thinning=3, burn_in=5)
    assert some == pytest.approx(every[:, 7::3], abs=1e-6)


@pytest.mark.parametrize("threads", [1, 2, 3])
@pytest.mark.parametrize(("shards", "count"), [(1, 1), (1, 17), (3, 2), (3, 50), (4, None)])
def test_chains_split_over_any_shards_and_threads(threads, shards, count):
    outcome = run(job(cube(3), chains=count, samples=1001) | {"shards": shards}, threads=threads)
    used = outcome.findings.options
    assert outcome.plan.shards == min(shards, used.chains) and used.chains == (count or used.chains)
    assert outcome.arrays["samples"].shape == (used.chains, -(-1001 // used.chains), 3)
    assert outcome.findings.steps == used.chains * used.burn_in + used.samples * used.thinning
    assert outcome.findings.converged


def test_draws_leave_in_bounded_chunks_and_the_state_does_not_grow():
    request = MharRequest.model_validate_json(json.dumps(job(cube(50), samples=10**7)))
    context = Context()
    plan = SAMPLER.prepare(SAMPLER.read(request, context), request, context)
    state = SAMPLER.start(plan, Shard(), context)
    steps = [SAMPLER.advance(plan, state, context) for _ in range(3)]
    assert all(0 < step.draws["samples"].nbytes <= 32 * 2**20 for step in steps)
    assert 0 < steps[0].fraction < steps[2].fraction < 0.01 and state.held is None


def test_preparation_reports_progress_and_can_be_stopped_in_every_phase():
    request = MharRequest.model_validate_json(json.dumps(job(simplex(10), volume=True)))
    for last in ("preparing", "tuning", "volume"):

        def progress(phase, fraction, last=last):
            assert 0 <= fraction <= 1
            if phase == last:
                raise InterruptedError

        context = Context(progress=progress)
        with pytest.raises(InterruptedError):
            SAMPLER.prepare(SAMPLER.read(request, context), request, context)
