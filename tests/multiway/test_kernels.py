"""The parts below the estimators: alias tables, moments, admission and the torch loop."""

import numpy as np
import pytest
import torch
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy import sparse

from tests.multiway.systems import (
    SIGNED,
    SIGNED_B,
    codes,
    deviations,
    fixed_point,
    ring,
    run,
    scattered,
    solution,
)
from workers.context import Context
from workers.multiway import admission, walk_torch
from workers.multiway.estimator import orient
from workers.multiway.moments import Moments
from workers.multiway.push import push
from workers.multiway.sparse import row_sums
from workers.multiway.system import System
from workers.multiway.tables import build_edges, build_nodes
from workers.multiway.transitions import multiway_rule
from workers.multiway.walk import NO_LIMIT

ENTRIES = st.sampled_from([0, 0, 0, 1e-6, 0.1, -0.25, 0.3, 0.5, -0.5, 1, 3])
MATRICES = st.integers(1, 6).flatmap(lambda n: arrays(float, (n, n), elements=ENTRIES))


def radius_of(matrix):
    return np.abs(np.linalg.eigvals(np.abs(matrix))).max()


def bounds(matrix):
    matrix = sparse.csr_array(matrix)
    return admission.bound_radius(matrix, row_sums(matrix), Context())


@given(MATRICES, st.integers(1, 3))
def test_alias_tables_hold_the_probabilities_and_the_signs(dense, ways):
    H, n = sparse.csr_array(dense), len(dense)
    rule = multiway_rule(H, row_sums(H), ways, Context())
    nodes, edges = build_nodes(H, rule, np.ones(n), 0.05), build_edges(H, rule, Context())
    for number, node in enumerate(nodes):
        phase, row = divmod(number, n)
        found = np.zeros(ways * n)
        for threshold, own, other, _ in edges[node["first"] :][: node["degree"]].tolist():
            for code, share in ((own, threshold / 2**32), (other, 1 - threshold / 2**32)):
                found[code // 2] += (-1) ** code * share / node["degree"]
        wanted = np.zeros((ways, n))
        wanted[(phase + 1) % ways] = dense[row] * rule.guides[phase]
        assert found == pytest.approx(wanted.ravel() / (np.abs(wanted).sum() or 1), abs=1e-9)


@given(MATRICES)
def test_admission_brackets_the_spectral_radius(dense):
    found, radius = bounds(dense), radius_of(dense)
    # Eigenvalues of a defective matrix are only accurate to a root of the rounding.
    assert found.lower - 1e-2 <= radius <= found.upper + 1e-2
    if abs(radius - 1) > 1e-2:
        assert found.verdict == ("below" if radius < 1 else "not below")


def test_rows_that_sum_to_one_only_by_rounding_are_refused():
    stochastic = np.full((10, 10), 0.1)
    assert row_sums(sparse.csr_array(stochastic)).max() < 1
    assert bounds(stochastic).verdict == "not below"


def test_a_long_line_that_leaks_only_at_its_ends_is_admitted_by_its_pattern():
    line = sparse.diags_array([np.full(49_999, 0.5)] * 2, offsets=[-1, 1])
    assert bounds(line).verdict == "below"
    assert bounds(ring(50_000, 1.0)).verdict == "not below"


def test_a_small_divergent_part_of_a_large_matrix_is_found():
    matrix = ring(50_000, 0.9).tolil()
    matrix[10, 11] = matrix[11, 10] = 1.1
    found = bounds(matrix)
    assert found.verdict == "not below"
    assert 1 <= found.lower <= 1.3


@pytest.mark.parametrize(("radius", "verdict"), [(1.0001, "not below"), (1 + 1e-9, "undecided")])
def test_a_slowly_mixing_matrix_is_judged_when_the_iteration_gives_up(monkeypatch, radius, verdict):
    monkeypatch.setattr(admission, "VERDICT_VISITS", 10**6)
    found = bounds(sparse.diags_array([np.full(19_999, radius / 2)] * 2, offsets=[-1, 1]))
    assert found.verdict == verdict
    assert found.lower <= radius * np.cos(np.pi / 20_001) <= found.upper


@pytest.mark.parametrize(("radius", "verdict"), [(1 - 1e-7, "below"), (1 + 1e-7, "not below")])
def test_a_radius_very_near_one_is_decided(radius, verdict):
    scale = np.random.default_rng(0).uniform(1, 2, 1000)
    assert bounds(ring(1000, radius) * scale[:, None] / scale).verdict == verdict


@given(arrays(float, st.tuples(st.integers(2, 30), st.just(2)), elements=st.integers(-9, 9)))
def test_merged_moments_equal_those_of_the_whole(values):
    cut = len(values) // 3 + 1
    merged = Moments.of(values[:cut], 5, True) + Moments.of(values[cut:], 5, True)
    distance = values - values.mean(axis=0)
    assert merged.mean == pytest.approx(values.mean(axis=0))
    for power, found in enumerate((merged.m2, merged.m3, merged.m4), 2):
        assert found == pytest.approx(5 * (distance**power).sum(axis=0), abs=1e-7)


@settings(max_examples=25)
@given(st.integers(0, 99), st.integers(1, 3000), st.sampled_from(["forward", "adjoint"]))
def test_pushing_keeps_the_answer(seed, entries, direction):
    H, b = scattered(30, 0.7, seed, signed=True), 1e-30 * np.eye(30)[seed % 30]
    estimator = orient(System("fixed_point", H, b, 0.0, None, None, None), direction)
    pushed, _ = push(estimator, estimator.columns(), entries)
    answer = pushed.offset + pushed.factor * solution(H, pushed.source)
    assert answer == pytest.approx(solution(H, b), abs=1e-42)
    assert pushed.offset.any()


@settings(max_examples=40)
@given(MATRICES, st.sampled_from(["forward", "adjoint"]))
def test_any_small_convergent_system_is_solved_or_flagged(dense, method):
    H = dense * min(1, 0.8 / (radius_of(dense) + 1e-3))
    b = np.arange(len(H)) - 1.5
    result = run(fixed_point(H, b), method=method, walks=3000).result
    x = solution(H, b)
    close = np.abs(result["estimate"] - x) <= 1e-4 * np.abs(x).max()
    assert codes(result) or (close | (deviations(result, x) < 5)).all()


@pytest.mark.parametrize("tally", [False, True], ids=["forward", "adjoint"])
@pytest.mark.parametrize("limit", [NO_LIMIT, 7], ids=["roulette", "refinement"])
def test_the_torch_loop_runs_on_the_meta_device(tally, limit):
    H = sparse.csr_array(SIGNED)
    rule = multiway_rule(H, row_sums(H), 2, Context())
    nodes, edges = build_nodes(H, rule, np.ones(4), 0.05), build_edges(H, rule, Context())
    lanes = walk_torch.Lanes(
        walk_torch.DeviceTables(nodes, edges, "meta"), 32, 99, 99, tally, limit
    )
    before = {name: value for name, value in vars(lanes).items() if torch.is_tensor(value)}
    lanes.block()
    assert all(value.is_meta and getattr(lanes, name) is value for name, value in before.items())
    with pytest.raises((RuntimeError, NotImplementedError)):
        int(lanes.steps)


def test_torch_halves_its_lanes_when_memory_runs_out(monkeypatch):
    block, widths = walk_torch.Lanes.block, []

    def cramped(lanes):
        widths.append(lanes.width)
        if lanes.width > 1500:
            raise torch.OutOfMemoryError("CUDA out of memory")
        block(lanes)

    monkeypatch.setattr(walk_torch.Lanes, "block", cramped)
    result = run(fixed_point(SIGNED, SIGNED_B), on={"backend": "torch"}, walks=40_000).result
    assert widths[:4] == [8192, 4096, 2048, 1024]
    assert max(widths[4:]) == 1024
    assert codes(result) == ["device_memory"]
    assert deviations(result, solution(SIGNED, SIGNED_B)).max() < 4
