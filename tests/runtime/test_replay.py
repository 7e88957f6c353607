"""CUDA graphs are freed when we say, and never by the garbage collector."""

import gc
import weakref

import pytest
import torch

from tests.mhar.bodies import sample, simplex
from tests.stats.test_devices import DEVICES
from tests.support.gpu import Graphs
from workers import devices
from workers.context import Context
from workers.mhar.methods.table import method_for
from workers.replay import Replay


@pytest.fixture
def no_collector():
    gc.disable()
    yield
    gc.enable()


@pytest.mark.parametrize("device", DEVICES)
def test_each_replay_is_one_run_with_fresh_random_numbers(device):
    generator = devices.open_generator(device, devices.seed_generator(device, 1))
    count, noise = torch.zeros(1, device=device), torch.zeros(1, device=device)
    replay, seen = Replay(device, [generator]), set()
    for _ in range(5):
        replay(lambda: (count.add_(1), noise.uniform_(generator=generator)))
        seen.add(noise.item())
    assert count.item() == len(seen) == 5


def test_a_call_is_captured_once_and_nothing_is_collected_meanwhile(monkeypatch):
    graphs, made = Graphs(monkeypatch), []
    replay = Replay("cpu")
    for number in [1, 1, 2, 1, 2, 2]:
        replay(made.append, number)
    assert made == [1, 1, 2, 1, 2, 2]
    assert graphs.collecting == [False, False] and gc.isenabled()


def test_a_batch_and_its_graphs_go_with_the_last_reference(monkeypatch, no_collector):
    plan = sample(simplex(4), walk="coordinate", thinning=1, burn_in=0, samples=4).plan
    graphs = Graphs(monkeypatch)
    batch = method_for(plan.body, plan.schedule.moves).torch_kernel(8, "cpu")
    batch.take(3)
    batch.take(3)
    slack = weakref.ref(batch.slack)
    assert graphs.held == 2
    del batch
    assert slack() is None and graphs.held == 0


def test_halving_frees_the_graphs_that_fill_the_device(monkeypatch):
    graphs, made = Graphs(monkeypatch), []
    replay = Replay("cpu")
    replay(made.append, 0)
    replay(made.append, 0)

    def work(size):
        if graphs.held:
            raise torch.OutOfMemoryError("CUDA out of memory")
        replay(made.append, 0)

    assert devices.halving(work, 64, Context())[1] == 32
    assert made == [0, 0, 0]
