"""Dimension, verdicts and means, whatever the units, offsets and clutter."""

from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial import ConvexHull

from schemas.errors import Refusal
from tests.mhar.bodies import box, codes, cube, job, planted, sample, simplex, worst_violation
from tests.support.local import run
from workers.context import Limits
from workers.mhar.prepare import shape

DISGUISES = st.builds(
    planted,
    seed=st.integers(0, 2**32),
    dimension=st.integers(1, 8),
    hidden=st.integers(0, 6),
    decades=st.sampled_from([0, 3, 9]),
    offset=st.sampled_from([0, 1, 1e3, 1e6]),
)


def polytope(**fields):
    return {"type": "polytope", **fields}


def refusal(problem, **options):
    with pytest.raises(Refusal) as raised:
        sample(problem, **options)
    return raised.value


@settings(max_examples=150)
@given(DISGUISES)
def test_a_disguised_body_keeps_its_dimension_and_means(body):
    outcome = sample(body.problem)
    found = outcome.findings
    assert found.dimension == body.dimension
    assert found.converged and not outcome.warnings
    error = body.sd / found.diagnostics.min_ess**0.5 + 1e-12 * np.abs(body.mean)
    assert (np.abs(found.mean - body.mean) <= 5 * error).all()
    assert worst_violation(body.problem, outcome.arrays["samples"]) < 1e-11


@settings(max_examples=12)
@given(DISGUISES)
def test_so_it_does_as_a_sparse_one(body):
    with patch.object(shape, "sparse_is_cheaper", return_value=True):
        test_a_disguised_body_keeps_its_dimension_and_means.hypothesis.inner_test(body)


@settings(max_examples=15)
@given(DISGUISES)
def test_a_disguised_body_keeps_its_volume(body):
    volume = sample(body.problem, volume=True).findings.volume
    assert abs(volume.log_volume - body.log_volume) < 4.5 * volume.standard_error < 0.05


@settings(max_examples=40)
@given(DISGUISES, st.integers(0, 2**32))
def test_a_row_beyond_a_disguised_body_is_named_as_a_conflict(body, seed):
    problem, moving = body.problem, np.flatnonzero(body.sd)
    variable = np.random.default_rng(seed).choice(moving)
    row = np.eye(len(body.sd))[variable]
    # No point of a convex body is more than dimension + 2 standard deviations from its mean.
    side = body.mean[variable] - (body.dimension + 3) * body.sd[variable]
    cut = {"A_ub": [*problem["A_ub"], row.tolist()], "b_ub": [*problem["b_ub"], side]}
    error = refusal(problem | cut)
    assert error.code == "infeasible"
    assert f"A_ub[{len(problem['b_ub'])}]" in error.detail


@settings(max_examples=40)
@given(st.integers(0, 2**32), st.integers(2, 8), st.booleans())
def test_a_planted_ray_or_line_is_found_in_any_units(seed, n, line):
    random = np.random.default_rng(seed)
    ray, A = random.normal(size=n), random.normal(size=(4 * n, n))
    along = A @ ray / (ray @ ray)
    A -= np.outer(along if line else np.maximum(along, 0), ray)
    rows, units = 10.0 ** random.uniform(-9, 9, 4 * n), 10.0 ** random.uniform(-9, 9, n)
    problem = polytope(A_ub=(rows[:, None] * A / units).tolist(), b_ub=rows.tolist())
    assert refusal(problem).code == "unbounded"


@settings(max_examples=15)
@given(st.integers(0, 2**32), st.integers(2, 4))
def test_exactly_the_facets_are_kept(seed, n):
    A = np.random.default_rng(seed).normal(size=(40, n))
    found = sample(polytope(A_ub=A.tolist(), b_ub=[1] * 40), samples=20_000)
    # The facets of A·x ≤ 1 are the vertices of the hull of its rows.
    assert found.findings.facets == len(ConvexHull(A).vertices)


@pytest.mark.usefixtures("either_path")
@pytest.mark.parametrize(
    ("problem", "dimension", "mean"),
    [
        (box((1e9, 1e9 + 1), (0, 1e-100)), 2, [1e9 + 0.5, 5e-101]),
        (polytope(A_ub=[[1, 1]], b_ub=[1], bounds=[0, 1e308]), 2, [1 / 3, 1 / 3]),
        (polytope(A_ub=[[1, 1], [-1, -1]], b_ub=[1 + 1e-9, -1], bounds=[0, 1]), 2, [0.5, 0.5]),
        (
            polytope(A_eq=[[1, -1, 1]], b_eq=[0], bounds=[[0, 1e-15], [0, 1], [0, 1]]),
            2,
            [5e-16, 0.5, 0.5],
        ),
        (
            polytope(A_ub=[[1, 1, 0], [1, 0, 1]], b_ub=[3e-14, 1], bounds=[0, None]),
            3,
            [1e-14, 1e-14, 0.5],
        ),
        (
            polytope(A_eq=[[1, 0, 0], [0, 1, 0], [1, 1, 0]], b_eq=[0.1, 0.2, 0.3], bounds=[0, 1]),
            1,
            [0.1, 0.2, 0.5],
        ),
        (polytope(A_eq=[[0, 0]], b_eq=[0], A_ub=[], b_ub=[], bounds=[0, 1]), 2, [0.5, 0.5]),
    ],
    ids=["offset", "loose-bound", "thin-slab", "narrow-sum", "narrow-corner", "decimals", "empty"],
)
def test_thin_is_not_flat(problem, dimension, mean):
    outcome = sample(problem)
    found = outcome.findings
    assert (found.dimension, found.converged, codes(outcome)) == (dimension, True, [])
    error = 5 * np.array(found.standard_error) + 1e-15 * np.abs(mean)
    assert (np.abs(np.subtract(found.mean, mean)) <= error).all()


@pytest.mark.usefixtures("either_path")
def test_equalities_printed_with_twelve_digits_are_reconciled_with_a_warning():
    rows = [[1, 1, 1], [0.333333333333] * 3]
    outcome = sample(polytope(A_eq=rows, b_eq=[1, 0.333333333334], bounds=[0, 1]))
    assert (outcome.findings.dimension, codes(outcome)) == (2, ["nearly_infeasible"])


@pytest.mark.usefixtures("either_path")
def test_fixed_variables_are_constant_to_the_last_bit():
    rows = [[1, 1, 1, 0], [0.3, 0.3, 0.3, 0.7]]
    outcome = sample(polytope(A_eq=rows, b_eq=[1, 0.65], bounds=[0, 1]))
    assert np.unique(outcome.arrays["samples"][:, :, 3]) == pytest.approx([0.5])
    assert outcome.findings.diagnostics.ess[3] is None


@pytest.mark.usefixtures("either_path")
@pytest.mark.parametrize(
    ("problem", "named", "innocent"),
    [
        (
            polytope(A_ub=[[0, 0, 1], [-1, -1, 0]], b_ub=[5, -3], bounds=[0, 1], names=[*"abc"]),
            "A_ub[1] ≤ -3; a ≤ 1; b ≤ 1.",
            "A_ub[0]",
        ),
        (polytope(A_ub=[[-1, -1]], b_ub=[-3e-12], bounds=[0, 1e-12]), "x1 ≤ 1e-12", "≥"),
        (polytope(A_ub=[[-1, -1]], b_ub=[-2 - 1e-9], bounds=[0, 1]), "≤ -2.000000001", "≥"),
        (
            polytope(A_eq=[[1, 1], [1, 0], [2, 2]], b_eq=[1, 0, 3]),
            "A_eq[0] = 1; A_eq[2] = 3",
            "[1]",
        ),
        (box((0, 1), (1, 0)), "x1 ≤ 0; x1 ≥ 1", "x0"),
        (polytope(A_ub=[[1, 0], [0, 0]], b_ub=[1, -1]), "A_ub[1] ≤ -1, because", "A_ub[0]"),
    ],
)
def test_an_empty_polytope_names_just_the_conflict(problem, named, innocent):
    error = refusal(problem)
    assert error.code == "infeasible"
    assert named in error.detail and innocent not in error.detail


@pytest.mark.usefixtures("either_path")
@pytest.mark.parametrize(
    ("problem", "options", "named"),
    [
        (box((0, 1), (None, 0)) | {"names": ["width", "depth"]}, {}, "as depth → −∞."),
        (polytope(A_ub=[[1, 1], [-1, -1]], b_ub=[1, 1]), {}, "x0 → −∞, x1 → +∞"),
        (box((None, None)), {}, "x0"),
        (polytope(A_eq=[[1, -1]], b_eq=[1], bounds=[0, None]), {}, "x0 → +∞, x1 → +∞"),
        (box((0, None), (0, None)), {"density": {"type": "exponential", "c": [1, 0]}}, "as x1 →"),
        (box((0, None)), {"density": {"type": "gaussian"}, "volume": True}, "finite volume"),
    ],
)
def test_an_unbounded_polytope_names_the_variables(problem, options, named):
    error = refusal(problem, **options)
    assert error.code == "unbounded" and named in error.detail


def test_leaving_out_the_volume_is_advised_only_where_that_helps():
    assert "`volume`" not in refusal(box((0, None)), volume=True).detail


def test_numbers_beyond_double_precision_are_refused():
    assert refusal(box((-1e308, 1e308), (0, 1))).code == "numerical_failure"


@pytest.mark.parametrize(
    ("request_", "setting"),
    [
        (job(simplex(3000), walk="coordinate"), "MANYWALKS_MAX_MEMORY_BYTES"),
        (job(cube(10), target_ess=1e9), "MANYWALKS_MAX_RESULT_BYTES"),
    ],
)
def test_sizes_are_checked_before_any_work(request_, setting):
    with pytest.raises(Refusal, match=setting):
        run(request_, limits=Limits(memory_bytes=10**8))
