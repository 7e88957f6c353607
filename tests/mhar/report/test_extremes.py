"""Ranges, loops and quantiles, against one plain programme or sort for each variable."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import linprog
from scipy.sparse import csr_array

from tests.mhar.bodies import gaussian, job, planted, sample
from tests.support.local import file_id, run
from workers.context import Context
from workers.formats.contents import PolytopeContents
from workers.mhar.report import quantiles, ranges
from workers.mhar.report.loops import in_loops
from workers.stats.draws import ArrayDraws


def network(seed, metabolites=9, reactions=20):
    """Conversions of two or three metabolites, and three exchanges."""
    random, S = np.random.default_rng(seed), np.zeros((metabolites, reactions))
    for column in range(reactions):
        rows = random.permutation(metabolites)[: 1 if column < 3 else random.integers(2, 4)]
        S[rows, column] = np.array([-1, 1, 1])[: len(rows)] * random.choice([1, 1, 2], len(rows))
    low, high = random.choice([-5.0, 0, 0], reactions), random.choice([0.0, 7, 7, 10], reactions)
    space, zero = PolytopeContents.space([""] * reactions, ""), np.zeros(metabolites)
    return replace(
        space.with_rows(csr_array(S), zero, zero, [""] * metabolites), low=low, high=high
    )


def plain_ranges(polytope):
    given = {"A_eq": polytope.A, "b_eq": polytope.row_low}
    given["bounds"] = np.column_stack([polytope.low, polytope.high])
    axes = np.eye(len(polytope.low))
    return np.array([[sign * linprog(sign * x, **given).fun for x in axes] for sign in (1, -1)])


@pytest.mark.parametrize("seed", range(6))
def test_ranges_and_loops_of_random_networks(seed, monkeypatch):
    monkeypatch.setattr(ranges, "WORTH_THREADS", 2)
    monkeypatch.setattr(ranges, "ROUND", 2)
    polytope, moving = network(seed), np.ones(20, bool)
    found = ranges.ranges(polytope, np.zeros(20), moving, Context(threads=1 + seed % 2))
    assert np.array(found) == pytest.approx(plain_ranges(polytope), abs=1e-9)
    inner = np.arange(20) >= 3
    closed = replace(polytope, low=polytope.low * inner, high=polytope.high * inner)
    running = np.abs(plain_ranges(closed)).max(axis=0) > 1e-9
    assert in_loops(polytope, 9, moving).tolist() == running.tolist()


def test_ranges_do_not_depend_on_units():
    plain, odd = (planted(3, 4, 2, decades, 10) for decades in (0, 7))
    widths = []
    for body in (plain, odd):
        found = sample(body.problem, ranges=True).findings
        widths.append((np.array([found.minimum, found.maximum]) - body.mean) / body.sd)
    assert widths[1] == pytest.approx(widths[0], rel=1e-6) and np.abs(widths).min() > 0.8


def test_ranges_are_those_of_the_polytope_whatever_the_density():
    wedge = {"type": "polytope", "A_ub": [[1, -1]], "b_ub": [-2], "bounds": [[1, 5], None]}
    found = sample(wedge, ranges=True, **gaussian([1e-4, 1e-4])).findings
    assert (found.minimum, found.maximum) == ([1, pytest.approx(3)], [5, None])


def test_the_optimum_and_ranges_are_those_of_the_rows_that_tolerance_leaves(tmp_path):
    rows = "0.333333 x + 0.333334 y = 0.3333335\nx + y = 1\n"
    (tmp_path / "shares.lp").write_text("max\n x\nst\n" + rows + "end\n")
    problem = {"type": "file", "file": file_id(), "tolerance": 1e-5, "fraction_of_optimum": 0.5}
    found = run(job(problem, ranges=True), {file_id(): tmp_path / "shares.lp"}).findings
    assert (found.optimum, *found.minimum) == pytest.approx((1, 0.5, 0), abs=1e-5)


def test_quantiles_are_numpys_and_stay_near_them_in_little_memory(monkeypatch):
    draws = np.random.default_rng(0).normal(size=(7, 3001, 5)) + np.arange(5)
    exact = np.quantile(draws, quantiles.LEVELS, axis=(0, 1))
    assert np.array(quantiles.quantiles(ArrayDraws(draws)).values) == pytest.approx(exact)
    monkeypatch.setattr(quantiles, "HELD_VALUES", 6000)
    thinned = np.quantile(draws.reshape(-1, 5)[::4], quantiles.LEVELS, axis=0)
    assert np.array(quantiles.quantiles(ArrayDraws(draws)).values) == pytest.approx(thinned)
