"""The torch kernel, and when it is used."""

from dataclasses import replace

import numpy as np
import pytest
import torch
from scipy import sparse

from tests.multiway.systems import (
    SIGNED,
    SIGNED_B,
    codes,
    deviations,
    fixed_point,
    request,
    ring,
    run,
    solution,
)
from tests.support import local
from tests.support.gpu import Graphs
from workers.context import Context
from workers.multiway.kernels.cpu.sparse import absolute_product
from workers.multiway.kernels.cpu.walk import NO_LIMIT, Batch
from workers.multiway.kernels.torch.walk import DeviceTables, WalkPool
from workers.multiway.prepare.multiway_transitions import multiway_transitions
from workers.multiway.prepare.tables import build_edges, build_nodes
from workers.multiway.sampler import SAMPLER


@pytest.mark.parametrize("tally", [False, True], ids=["forward", "adjoint"])
@pytest.mark.parametrize("limit", [NO_LIMIT, 7], ids=["roulette", "refinement"])
def test_the_torch_loop_runs_on_the_meta_device(tally, limit):
    H = sparse.csr_array(SIGNED)
    transitions = multiway_transitions(H, absolute_product(H), 2, Context())
    nodes, edges = (
        build_nodes(H, transitions, np.ones(4), 0.05),
        build_edges(H, transitions, Context()),
    )
    pool = WalkPool(
        DeviceTables(nodes, edges, "meta"), 32, Batch(*np.zeros((3, 99)), 99, tally, limit)
    )
    before = {name: value for name, value in vars(pool).items() if torch.is_tensor(value)}
    pool.block(16, tally, limit != NO_LIMIT)
    assert all(value.is_meta and getattr(pool, name) is value for name, value in before.items())
    with pytest.raises((RuntimeError, NotImplementedError)):
        int(pool.steps)


def test_torch_halves_its_pool_when_memory_runs_out(monkeypatch):
    block, widths = WalkPool.block, []

    def cramped(pool, *arguments):
        widths.append(pool.width)
        if pool.width > 1500:
            raise torch.OutOfMemoryError("CUDA out of memory")
        block(pool, *arguments)

    monkeypatch.setattr(WalkPool, "block", cramped)
    result = run(fixed_point(SIGNED, SIGNED_B), on={"backend": "torch"}, walks=40_000).result
    assert widths[:4] == [8192, 4096, 2048, 1024]
    assert max(widths[4:]) == 1024
    assert codes(result) == ["device_memory"]
    assert deviations(result, solution(SIGNED, SIGNED_B)).max() < 4


def test_torch_hands_walks_without_tables_to_the_cpu():
    result = run(fixed_point([[0.5]]), on={"backend": "torch"}, tables=False).result
    assert (result["backend"], codes(result)) == ("numba", ["cpu_fallback"])


# Enough walks that they take several batches, whose sizes depend on the back end.
@pytest.mark.parametrize(
    "options",
    [
        {"method": "sequential", "walks": 10**6, "max_rounds": 1},
        {"method": "adjoint", "walks": 10**5},
    ],
    ids=lambda options: options["method"],
)
def test_a_job_handed_to_the_cpu_keeps_its_bytes_when_it_is_resumed(options):
    def as_after_a_restart(plan, state, context):
        afresh = replace(context, backend="torch", cache={})
        return SAMPLER.advance(local.stored(plan), local.stored(state), afresh)

    options = options | {"tables": False}
    asked = request(fixed_point(ring(9, 0.8), range(9)), on={"backend": "torch"}, **options)
    resumed = local.run(asked, sampler=replace(SAMPLER, advance=as_after_a_restart))
    assert resumed.result == local.run(asked).result


@pytest.mark.parametrize("radius", [0.5, 0.8, 0.95])
@pytest.mark.parametrize("walks", [2000, 10_000])
def test_most_lanes_do_useful_work(monkeypatch, radius, walks):
    step, turns = WalkPool._step, []

    def counting(pool, width, *arguments):
        turns.append(width)
        step(pool, width, *arguments)

    monkeypatch.setattr(WalkPool, "_step", counting)
    problem = fixed_point(ring(9, radius), range(9))
    result = run(problem, on={"backend": "torch"}, method="adjoint", walks=walks, push=False).result
    assert (result["steps"] + walks) / sum(turns) > 0.7


def test_rounds_and_their_check_capture_each_graph_once(monkeypatch):
    graphs, block, calls = Graphs(monkeypatch), WalkPool.block, set()

    def noting(pool, *arguments):
        calls.add(arguments)
        block(pool, *arguments)

    monkeypatch.setattr(WalkPool, "block", noting)
    problem = fixed_point(ring(9, 0.8), range(9))
    result = run(problem, on={"backend": "torch"}, method="sequential", max_rounds=5).result
    assert result["rounds"] == 5 and 0 < graphs.captures <= len(calls) <= 4


def test_threads_do_not_multiply_the_budget_of_a_device():
    def budget(backend, threads):
        asked = request(fixed_point(SIGNED, SIGNED_B), on={"backend": backend}, walks=100)
        return local.run(asked, threads=threads).plan.work.budget

    assert budget("torch", 4) == budget("torch", 1) == budget("numba", 4) / 4
