"""A new walk may leave out torch, and may not apply everywhere."""

import pytest

from schemas.errors import Refusal
from tests.mhar.bodies import codes, cube, gaussian, sample
from workers.mhar.methods import table
from workers.mhar.methods.coordinate import Coordinate
from workers.mhar.methods.hit_and_run import HitAndRun
from workers.mhar.methods.protocol import Method
from workers.mhar.tune import choice

TORCH = ("torch", "cpu")


class Newcomer(Coordinate):
    needs = "the uniform density"
    torch_cost, torch_kernel = Method.torch_cost, Method.torch_kernel

    @classmethod
    def applies(cls, body):
        return body.uniform


@pytest.fixture(autouse=True)
def _listed(monkeypatch):
    for module in (table, choice):
        monkeypatch.setattr(module, "METHODS", [Newcomer, HitAndRun])


def test_named_on_torch_it_runs_on_the_cpu():
    outcome = sample(cube(3), TORCH, walk="coordinate")
    assert (outcome.findings.backend, codes(outcome)) == ("numba", ["cpu_fallback"])
    assert outcome.findings.converged


def test_auto_takes_it_only_where_it_applies_and_has_a_kernel():
    assert sample(cube(3)).findings.walk == "coordinate"
    assert sample(cube(2), **gaussian([[1, 0], [0, 1]])).findings.walk == "hit_and_run"
    found = sample(cube(3), TORCH).findings
    assert (found.walk, found.backend) == ("hit_and_run", "torch")


def test_named_where_it_does_not_apply_it_is_refused():
    with pytest.raises(Refusal, match="coordinate, which needs the uniform density"):
        sample(cube(2), walk="coordinate", **gaussian([[1, 0], [0, 1]]))
