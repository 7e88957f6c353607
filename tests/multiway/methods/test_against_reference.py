"""Each method's kernels against the reference: walk by walk, or in law."""

from typing import get_args

import numpy as np
import pytest
from numba import njit
from scipy.spatial import KDTree
from scipy.stats import chisquare

from schemas.multiway import MethodName, MultiwayOptions
from tests.multiway.methods import reference
from tests.multiway.systems import estimator_of, fixed_point, run
from workers.context import Context
from workers.multiway.kernels.backends import NUMBA, choose_backend
from workers.multiway.kernels.cpu.moments import Moments
from workers.multiway.kernels.cpu.sparse import absolute_product
from workers.multiway.methods.table import METHODS
from workers.multiway.methods.walks import WalkRunner, WalkSetup
from workers.multiway.prepare.multiway_transitions import multiway_transitions, plain_transitions
from workers.multiway.problem.targets import Functional, Solution
from workers.stats.streams import next_bits, open_stream

# No row or column sum reaches 1, so one way is allowed in both directions.
H = np.array([[0.31, -0.42, 0.13], [0.11, 0.07, -0.23], [-0.37, 0.19, 0.29]])
B, WEIGHTS = np.array([1.0, -2.3, 0.7]), np.array([0.9, 1.7, -0.6])
STATES, WALKS = 4, 50_000
KERNELS = [
    ("numba", {"ways": 1, "tables": False}),
    ("numba", {"ways": 1, "tables": True}),
    ("numba", {"ways": 3}),
    ("torch", {"ways": 1}),
    ("torch", {"ways": 3}),
]


def test_the_table_and_the_schema_list_the_same_methods():
    assert set(METHODS) == set(get_args(MethodName))
    for name, method in METHODS.items():
        assert MultiwayOptions(method=name).refines == method.refines


@njit
def coins(streams, count):
    """The uniform numbers by which a lone walk chooses its entries."""
    stream, found = open_stream(streams, 0), np.empty(count)
    for step in range(count):
        stream, bits = next_bits(stream)
        found[step] = ((bits & np.uint64(2**32 - 1)) + 0.5) / 2**32
    return found


@pytest.mark.parametrize("name", ["forward", "adjoint"])
def test_a_walk_is_the_references_with_the_same_random_numbers(name):
    method, start = METHODS[name], np.array([0, 1.5, 0])
    b, target = (start, Solution(3)) if method.transposed else (B, Functional(start))
    estimator = estimator_of(H, b, target, method.transposed)
    transitions = plain_transitions(absolute_product(estimator.matrix))
    runner = WalkRunner(WalkSetup(method, NUMBA, estimator, transitions, False, 12), Context())
    (P,) = reference.transition_matrices(H.T if method.transposed else H, 1)
    for number in range(20):
        streams, path = runner.streams("test", number), [1]
        for coin in coins(streams, 12):
            path.append(np.searchsorted(P[path[-1]].cumsum(), coin))
        arguments = (b, 1) if method.transposed else (b, start, 1)
        expected, _ = getattr(reference, name)(path, H, *arguments)
        assert runner.sample(1, 1, streams)[0].mean == pytest.approx(expected, rel=1e-12)


def single_walks(name, backend, options, monkeypatch):
    """The outcome of each walk, as it goes into the moments."""
    method, seen, summarise = METHODS[name], [], Moments.of
    target = Solution(3) if method.transposed else Functional(WEIGHTS)
    estimator = estimator_of(H, B, target, method.transposed)
    matrix, context = estimator.matrix, Context(backend=backend)
    transitions = multiway_transitions(matrix, absolute_product(matrix), options["ways"], context)
    tables = options.get("tables", True)
    chosen = choose_backend(method.kernels, tables, context)
    runner = WalkRunner(
        WalkSetup(method, chosen, estimator, transitions, tables, STATES - 1), context
    )

    def watched(means, size, tails):
        seen.append(means)
        return summarise(means, size, tails)

    monkeypatch.setattr(Moments, "of", watched)
    runner.sample(WALKS, 1, runner.streams("test"), chosen)
    return seen[0]


def agreement(walks, outcomes, probabilities):
    """The p-value of the paths' frequencies; 0 if some walk has the outcome of no path."""
    tree = KDTree(outcomes)
    distances, paths = tree.query(walks)
    if distances.max() > 1e-6:
        return 0.0
    # Paths with the same outcome count as one, and so do all the rare ones.
    alike = np.array([min(near) for near in tree.query_ball_point(outcomes, 1e-6)])
    expected = len(walks) * np.bincount(alike, probabilities)
    cells = np.where(expected[alike] < 10, len(alike), alike)
    expected = len(walks) * np.bincount(cells, probabilities)
    observed = np.bincount(cells[paths], minlength=len(expected))
    return chisquare(observed[expected > 0], expected[expected > 0]).pvalue


@pytest.mark.parametrize(("backend", "options"), KERNELS)
@pytest.mark.parametrize("name", ["forward", "adjoint"])
def test_walks_follow_the_references_law(name, backend, options, monkeypatch):
    walks = single_walks(name, backend, options, monkeypatch)
    vectors = (B, WEIGHTS) if name == "forward" else (B,)
    method = getattr(reference, name)
    outcomes, probabilities = reference.law(method, STATES, H, *vectors, options["ways"])
    assert agreement(walks, outcomes, probabilities) > 1e-4

    tilted = probabilities**0.9
    assert agreement(walks, outcomes, tilted / tilted.sum()) < 1e-4
    assert agreement(walks, *reference.law(method, STATES, H, *vectors, 2)) < 1e-4


@pytest.mark.parametrize(("backend", "options"), KERNELS)
@pytest.mark.parametrize(("name", "other"), [("sequential", "mcsa"), ("mcsa", "sequential")])
def test_a_round_is_the_mean_of_the_references(name, other, backend, options):
    sizes = {"walks": WALKS, "max_length": STATES, "max_rounds": 1}
    result = run(fixed_point(H, B), on={"backend": backend}, method=name, **sizes, **options).result

    def distance(method):
        outcomes, probabilities = reference.law(method, STATES, H, B, options["ways"], np.zeros(3))
        mean = probabilities @ outcomes
        errors = np.sqrt(probabilities @ (outcomes - mean) ** 2 / WALKS)
        return np.abs((result["estimate"] - mean) / errors).max()

    assert distance(getattr(reference, name)) < 4 < distance(getattr(reference, other))
