"""Absorbing chains, against the gambler's ruin."""

import numpy as np
import pytest

from tests.multiway.systems import deviations, inline, refusal, run

FORTUNES = np.arange(7)


def ruin(**fields):
    P = (np.eye(7, k=1) + np.eye(7, k=-1)) / 2
    P[[0, 6]] = np.eye(7)[[0, 6]]
    return chain(P, **fields)


def chain(P, **fields):
    return {"type": "absorbing", "transitions": inline(P)} | fields


@pytest.mark.parametrize("method", ["auto", "forward", "adjoint", "sequential"])
@pytest.mark.parametrize(
    ("fields", "exact"),
    [
        ({}, FORTUNES * (6 - FORTUNES)),
        ({"reach": ["6"]}, FORTUNES / 6),
        ({"absorbing": [0, "3", 6]}, [0, 2, 2, 0, 2, 2, 0]),
        ({"absorbing": [0, 3, 6], "reach": [0, 6]}, np.abs(FORTUNES - 3) / 3),
    ],
)
def test_times_and_chances(fields, exact, method):
    result = run(ruin(**fields), method=method).result
    assert result["converged"]
    assert deviations(result, np.array(exact, float)).max() < 4.5


def test_probabilities_typed_to_six_digits_are_taken_as_meant():
    P = [[0.333333] * 3, [0.333333] * 3, [0, 0, 0]]
    assert run(chain(P), tolerance=1e-10).result["estimate"] == pytest.approx([3, 3, 0], rel=1e-8)


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        (ruin(absorbing=["0"]), "State 6 (counted from 0) is never absorbed"),
        (chain([[0, 1, 0], [1, 0, 0], [0, 0, 1]]), "State 0 (counted from 0) is never absorbed"),
        (chain([[0, 1], [1, 0]]), "never absorbed"),
        (ruin(reach=["3"]), "state 3 (counted from 0) does not end the chain"),
        (ruin(reach=["7"]), "there is no state '7'"),
        (chain([[0.5, 0.4], [0, 1]]), "from state 0 (counted from 0) sum to 0.9"),
        (chain([[0.5, 0.5], [0, 0.8]]), "from state 1 (counted from 0) sum to 0.8"),
        (chain([[0.5, 0], [0.5, 1]]), "transpose"),
        (chain([[1.5, -0.5], [0, 1]]), "from state 0 to state 1"),
    ],
)
def test_what_is_no_absorbing_chain_is_refused_with_the_state(problem, words):
    assert words in refusal(problem).detail
