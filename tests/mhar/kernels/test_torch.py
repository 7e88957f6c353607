"""What a GPU needs of the torch kernels, shown without one."""

from dataclasses import replace

import pytest
import torch

from tests.mhar.bodies import LIMIT, RUN, WALKS, codes, sample, simplex, simplex_misses
from workers.context import Context
from workers.mhar.kernels.torch.batch import TorchBatch
from workers.mhar.kernels.torch.chords import Chords
from workers.mhar.methods.table import method_for
from workers.mhar.tune.schedule import tune

DENSITIES = [None, {"type": "gaussian"}, {"type": "exponential", "c": [1, 2, 3, 4]}]


def batch_on_meta(density=None, precision="float64", **walk):
    plan = sample(simplex(4), density=density, thinning=1, burn_in=0, samples=4, **walk).plan
    moves = replace(plan.schedule.moves, precision=precision)
    return method_for(plan.body, moves).torch_kernel(32, "meta")


@pytest.mark.parametrize("walk", WALKS)
@pytest.mark.parametrize("density", DENSITIES, ids=["uniform", "gaussian", "exponential"])
@pytest.mark.parametrize("precision", ["float64", "float32"])
def test_steps_run_in_place_on_the_meta_device(walk, density, precision):
    batch = batch_on_meta(density, precision, **walk)
    slack = batch.slack
    batch.take(1 if walk["walk"] == "billiard" else 3)
    assert batch.slack is slack
    assert (slack.device.type, slack.dtype) == ("meta", getattr(torch, precision))


def test_the_meta_device_would_catch_a_value_read_back(monkeypatch):
    monkeypatch.setattr(Chords, "steps", lambda self, count: bool(self.slack.min() > 0))
    with pytest.raises(RuntimeError, match="meta"):
        batch_on_meta(walk="hit_and_run").take(1)


def test_after_running_out_of_memory_fewer_chains_go_at_a_time(monkeypatch):
    take = TorchBatch.take

    def cramped(self, steps):
        take(self, steps)
        if self.chains > 40:
            raise torch.OutOfMemoryError("CUDA out of memory")

    monkeypatch.setattr(TorchBatch, "take", cramped)
    outcome = sample(simplex(6), ("torch", "cpu"), walk="coordinate", **RUN)
    draws = outcome.arrays["samples"]
    assert codes(outcome) == ["device_memory"] and outcome.findings.converged
    assert len(set(draws[:, -1, 0])) == RUN["chains"]
    assert simplex_misses(draws).max() < LIMIT


@pytest.mark.parametrize(
    ("free", "least", "most"), [(10**10, 10_000, 20_000), (4 * 10**6, 1000, 2048)]
)
def test_chains_on_a_gpu_follow_its_free_memory(monkeypatch, free, least, most):
    monkeypatch.setattr("workers.devices.free_bytes", lambda context: free)
    plan = sample(simplex(10), thinning=1, burn_in=0).plan
    context = Context(backend="torch", device="cuda:0")
    options = plan.options.model_copy(update={"samples": 480_000, "thinning": 10**6})
    assert least < tune(plan.body, options, None, context)[1].chains <= most
