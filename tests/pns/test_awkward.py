"""No lost mode or tail is called converged, and nearly all are solved."""

import pytest

from schemas.errors import Refusal
from tests.pns.awkward import FAMILIES
from tests.pns.exact import LIMIT, codes, density, mean_misfit, run
from tests.support.awkward import Case, assert_trustworthy, in_turn, judge_locally
from tests.support.awkward import mean_misfit as known_mean


def test_a_case_of_each_family():
    assert_trustworthy(in_turn(FAMILIES, len(FAMILIES), seed=0))


def test_the_judge_knows_a_wrong_answer():
    request = {"kind": "pns", "problem": density("-x^2"), "options": {"samples": 1000}, "seed": 0}
    verdicts = [judge_locally(Case("", request, known_mean([mean]))).verdict for mean in (0, 0.3)]
    assert verdicts == ["solved", "wrong"]


@pytest.mark.parametrize("seed", [1, 2, 3])
@pytest.mark.parametrize("text", ["-10*(x^2-9)^2", "-(x^2-9)^2/(2*0.1^2)"])
def test_both_wells_of_a_measured_square(text, seed):
    outcome = run(density(text), seed=seed, samples=2000)
    assert outcome.findings.converged
    assert mean_misfit(outcome.arrays["samples"][:, :, 0] > 0, 0.5) < LIMIT


def test_a_low_plateau_is_refused():
    with pytest.raises(Refusal, match="k goes to -infinity") as caught:
        run(density("-(exp(k)-5)^2/2", "k"), seed=1)
    assert caught.value.code == "unbounded"


def test_the_faint_tail_of_a_product_is_only_warned_of():
    outcome = run(density("-10*(x^2 - 9)^2 - 10*(x*y - 6)^2", "x y"), samples=1000)
    assert codes(outcome) == ["flat_tail"] and outcome.findings.converged
    assert mean_misfit(outcome.arrays["samples"][:, :, 1] > 0, 0.5) < LIMIT


@pytest.mark.parametrize(
    ("bounds", "expected"),
    [([None, None], ["heavy_tails"]), ([0, None], ["infinite_variance"]), ([0, 1000], [])],
)
def test_a_mean_that_may_not_exist(bounds, expected):
    assert codes(run(density("-log(1 + x^2)", bounds=bounds))) == expected
