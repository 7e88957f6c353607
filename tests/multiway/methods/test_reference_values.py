"""Variances, radii and round counts that were worked out independently of this code."""

import numpy as np
import pytest
from scipy import sparse

from tests.multiway.systems import (
    ABSORBING,
    H1,
    H2,
    SIGNED,
    SIGNED_B,
    SIGNED_WEIGHTS,
    deviations,
    estimator_of,
    fixed_point,
    functional,
    linear_system,
    public_matrix,
    request,
    run,
    scaled,
    solution,
    trimmed,
    with_mean_one,
)
from workers.context import Context
from workers.multiway.kernels.cpu.sparse import absolute_product
from workers.multiway.prepare import admission, multiway_transitions
from workers.multiway.prepare.guided_transitions import GuideSeries
from workers.multiway.prepare.variance import second_moment_matrix, variance_radius, walk_variance
from workers.multiway.problem.targets import Functional

ABSORBING_PROBLEM = fixed_point(ABSORBING, [1, 2, 3], functional([1, 0, 0]))


def variances(service, problem, ways, **options):
    options = {"method": "forward", "exact_variance": True, "walks": 100} | options
    results = [service.run(request(problem, ways=m, **options)).result for m in ways]
    return [value for result in results for value in result["exact_variance"]]


def with_ways(H, ways):
    H = sparse.csr_array(H)
    return H, multiway_transitions.multiway_transitions(H, absolute_product(H), ways, Context())


def cycle(H, ways):
    """T = Q₀⋯Qₘ₋₁. The first phase arrives with a guide of ones, so its block is T itself."""
    H, found = with_ways(H, ways)
    power = np.linalg.matrix_power(second_moment_matrix(H, found).toarray(), ways)
    return power[: H.shape[0], : H.shape[0]]


def certified_ways(H):
    return multiway_transitions.certified_ways(H, absolute_product(H), 100, Context())


@pytest.mark.parametrize(
    ("H", "kind", "expected"),
    [
        (H1, "multiway", [1.645278, 0.652615, 0.465398, 0.396038, 0.359924]),
        (H2, "multiway", [None, 3.770865, 1.445860, 0.976364, 0.776779]),
        (H1, "guided", [1.645278, 0.411843, 0.321348, 0.291343, 0.278681]),
        (H2, "guided", [None, 1.420066, 0.714734, 0.538564, 0.466252]),
    ],
)
def test_variances_of_the_two_by_two_systems(service, H, kind, expected):
    found = variances(service, with_mean_one(H), range(1, 6), transitions=kind)
    assert found == pytest.approx(expected, abs=1e-6)


def test_radii_and_powers_of_h2():
    radii = [np.abs(np.linalg.eigvals(cycle(H2, ways))).max() for ways in range(1, 6)]
    assert radii == pytest.approx([1.08100, 0.93490, 0.81917, 0.71685, 0.62738], abs=1e-5)
    for ways, radius in enumerate(radii, 1):
        bounds = variance_radius(*with_ways(H2, ways), Context())
        assert bounds.lower - 1e-9 <= radius <= bounds.upper + 1e-9
        assert bounds.verdict == ("below" if radius < 1 else "not below")
    peaks = [with_ways(H2, ways)[1].totals[0].max() for ways in range(1, 6)]
    assert peaks == pytest.approx([1.25, 1.1425, 1.0711, 1.0019, 0.9373], abs=1e-4)
    assert certified_ways(sparse.csr_array(H2)) == 5


def test_the_two_way_tables_of_h2():
    _, two = with_ways(H2, 2)
    first_rows = np.array(H2[0]) * two.guides / two.totals[:, :1]
    assert first_rows == pytest.approx(np.array([[0.92998, 0.07002], [0.68, 0.32]]), abs=1e-5)
    assert cycle(H2, 2) == pytest.approx(np.array([[0.91686, 0.38845], [0.0425, 0.02]]), abs=1e-5)
    assert run(fixed_point(H2), tolerance=1e-12).result["estimate"] == pytest.approx([20, 5])


def test_empty_rows(service):
    found = variances(service, ABSORBING_PROBLEM, [1, 2, 3])
    assert found == pytest.approx([0.0144, 0.0144, 0.575829], abs=1e-6)
    for ways in (1, 2, 3):
        result = service.run(request(ABSORBING_PROBLEM, ways=ways, walks=100_000)).result
        assert deviations(result, 4.64) < 4


@pytest.mark.parametrize(("ways", "biased_mean"), [(2, 4.16), (3, 2.93)])
def test_the_papers_construction_is_biased_on_empty_rows(monkeypatch, ways, biased_mean):
    monkeypatch.setattr(multiway_transitions, "_next_power", lambda w, product, sums: product)
    result = run(ABSORBING_PROBLEM, ways=ways, walks=200_000, max_length=60).result
    assert result["estimate"][0] == pytest.approx(biased_mean, abs=0.015)
    assert deviations(result, 4.64) > 50


def test_signed_entries(service):
    problem = fixed_point(SIGNED, SIGNED_B, functional(SIGNED_WEIGHTS))
    found = variances(service, problem, [1, 2, 3])
    assert found == pytest.approx([32.469604, 34.802392, 41.128079], abs=1e-6)
    found = variances(service, fixed_point(SIGNED, SIGNED_B), [2], method="adjoint")
    assert found == pytest.approx([4.522507, 0.357199, 2, 17.437224], abs=1e-6)
    x = service.run(request(fixed_point(SIGNED, SIGNED_B), method="mcsa")).array("solution")
    assert x == pytest.approx([0.663296, 0.998989, -2, 0.301314], abs=1e-6)


def test_a_rotation_is_refused_although_its_powers_vanish(service):
    error = service.failure(request(fixed_point([[0.6, 0.6], [-0.6, 0.6]])))
    assert error["code"] == "not_convergent"
    assert "at least 1.2 " in error["detail"]
    assert "gmres" in error["detail"]


def test_jpwh_991(service):
    A = public_matrix("jpwh_991")
    problem = linear_system(A, target=functional())
    refined = service.run(request(problem, tolerance=1e-12)).result
    assert refined["estimate"] == pytest.approx([-7091.028626], abs=1e-6)
    assert service.run(request(problem, transitions="multiway")).result["ways"] == 7
    H = scaled(A)
    assert np.count_nonzero(absolute_product(H) == 0) == 145
    bounds = admission.bound_radius(H, absolute_product(H), Context())
    assert bounds.lower <= 0.97972197 <= bounds.upper < bounds.lower + 1e-4


def test_jpwh_991_without_its_empty_rows(service):
    left, right = trimmed("jpwh_991"), trimmed("jpwh_991", "right")
    assert (left.shape, left.nnz) == ((846, 846), 4716)
    assert solution(left).sum() == pytest.approx(36288.29152, abs=1e-5)
    assert certified_ways(left) == 6
    found = variances(service, with_mean_one(left), range(1, 6))
    assert found == pytest.approx([0.765157, 0.625338, 0.530165, 0.460841, 0.407976], abs=1e-6)
    assert round(found[0] / found[4], 2) == 1.88
    for H, radius in [(left, 0.97526), (right.T, 0.97526), (right, 1.05048), (left.T, 1.05048)]:
        bounds = variance_radius(*with_ways(H, 1), Context())
        assert bounds.lower - 1e-5 <= radius <= bounds.upper + 1e-5
        assert bounds.upper - bounds.lower < 1e-3


def test_more_ways_are_far_worse_on_fs_760_1(service):
    H = trimmed("fs_760_1")
    problem = with_mean_one(H)
    assert (H.shape[0], certified_ways(H)) == (760 - 15, 3)
    found = variances(service, problem, [1, 3, 5])
    assert found == pytest.approx([72.2155, 9.40037e6, 5.41676e14], rel=1e-5)
    guided = variances(service, problem, [3], transitions="guided")
    assert guided == pytest.approx([72.2127], rel=1e-5)

    chosen = service.run(request(problem, transitions="multiway", relative_error=0.05)).result
    assert (chosen["ways"], chosen["converged"]) == (1, True)
    forced = service.run(request(problem, ways=5, walks=100_000))
    assert not forced.result["converged"]
    assert "hidden_variance" in forced.warning_codes
    assert abs(forced.result["estimate"][0] - 1) < 2 * forced.result["standard_error"][0]


@pytest.mark.parametrize(
    ("method", "length", "walks", "rounds"),
    [
        ("sequential", 2, 800, 471),
        ("sequential", 6, 2500, 162),
        ("sequential", 10, 5000, 96),
        ("sequential", 30, 25_000, 33),
        ("sequential", 50, 50_000, 24),
        ("sequential", 120, 500_000, 11),
        ("mcsa", 2, 800, 306),
        ("mcsa", 6, 2500, 132),
        ("mcsa", 10, 5000, 84),
        ("mcsa", 30, 25_000, 30),
        ("mcsa", 50, 50_000, 19),
    ],
)
def test_rounds_to_eight_digits_on_jpwh_991(service, method, length, walks, rounds):
    problem = fixed_point(trimmed("jpwh_991", "right"))
    done = service.run(request(problem, method=method, ways=5, max_length=length, walks=walks))
    assert done.result["rounds"] == pytest.approx(rounds, abs=3)
    assert done.result["residual"] <= 1e-8
    assert not done.warning_codes


@pytest.mark.parametrize(
    ("method", "side", "walks", "published"),
    [("forward", "left", 150, 0.0493), ("adjoint", "right", 7000, 0.0500)],
)
def test_errors_of_the_whole_solution_of_jpwh_991(method, side, walks, published):
    H = trimmed("jpwh_991", side)
    x, options = solution(H), {"method": method, "ways": 1, "walks": walks, "max_length": 200}
    runs = [run(fixed_point(H), seed, **options).arrays["solution"] for seed in range(6)]
    assert np.abs(runs - x).mean() / x.mean() == pytest.approx(published, rel=0.1)


def test_speed_ups_on_a_dense_random_matrix():
    random, context = np.random.default_rng(0), Context()
    base = sparse.csr_array(random.random((1000, 1000)) * (random.random((1000, 1000)) < 0.181))
    base /= (base @ (base @ absolute_product(base))).sum() / (base @ absolute_product(base)).sum()
    b, h = random.random((2, 1000))

    def variance(H, transitions):
        estimator = estimator_of(H, b, Functional(h))
        return walk_variance(estimator, transitions, 1e12, context, 1e-7)[1][0]

    for radius, speed_up in [(0.8, 1.16), (0.9, 1.76), (0.95, 3.06), (0.99, 6.35)]:
        H = radius * base
        one, five = (variance(*with_ways(H, ways)) for ways in (1, 5))
        assert one / five == pytest.approx(speed_up, rel=0.07)
    guided = GuideSeries(H, np.ones(1000), "uniform").deepen(5, context).transitions()
    assert one / variance(H, guided) == pytest.approx(22, rel=0.1)
