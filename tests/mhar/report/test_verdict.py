"""What `converged` rests on."""

import pytest
from scipy import stats

from tests.mhar.bodies import (
    RUN,
    box,
    codes,
    sample,
    simplex,
)
from workers.mhar.methods.backends import NumbaBackend


@pytest.mark.parametrize(
    "options",
    [
        {"samples": 2000, "chains": 4},
        {"samples": 20_000, "chains": 2000},
        {"samples": 3000, "chains": 1000},
        {"samples": 300, "chains": 1},
    ],
)
def test_a_run_too_short_to_mix_says_so(options):
    outcome = sample(simplex(40), walk="hit_and_run", thinning=1, burn_in=0, **options)
    assert not outcome.findings.converged
    assert set(codes(outcome)) & {"low_ess", "not_converged", "too_few_draws"}


def test_a_thin_body_without_rounding_says_what_to_do():
    outcome = sample(box((0, 1e-9), (0, 1)), round=False, walk="hit_and_run", precision="float32")
    assert not outcome.findings.converged and "Leave `round` on" in outcome.warnings[1].detail
    assert (codes(outcome)[0], outcome.findings.options.precision) == ("precision", "float64")


@pytest.mark.parametrize("options", [{"samples": 1}, {"samples": 50}, {"chains": 1000}])
def test_few_draws_rest_on_the_pilot(options):
    outcome = sample(simplex(5), **options)
    assert outcome.findings.converged and codes(outcome) == ["few_draws"]


def test_a_walk_that_keeps_off_the_facets_fails_the_uniformity_test(monkeypatch):
    load = NumbaBackend.load
    monkeypatch.setattr(
        NumbaBackend, "load", lambda self, slack, streams: load(self, slack * 0.97, streams)
    )
    outcome = sample(simplex(6), walk="hit_and_run", **RUN)
    assert not outcome.findings.converged and "not_uniform" in codes(outcome)


def test_uniformity_p_values_are_uniform():
    run = {"walk": "coordinate", "thinning": 6, "burn_in": 60}
    found = [sample(simplex(4), seed=seed, **run).findings for seed in range(150)]
    assert stats.kstest([one.diagnostics.uniformity_p for one in found], "uniform").pvalue > 1e-3
