"""A new acceptance rule is a few lines, and never runs as another."""

from typing import NamedTuple

import numpy as np
import pytest

from tests.pns.exact import LIMIT, boltzmann, codes, density, misfit, run
from workers.jit import kernel
from workers.pns.kernels.cpu.sampling import walk
from workers.pns.methods.metropolis import Metropolis
from workers.pns.methods.table import METHODS


class BarkerRule(NamedTuple):
    @staticmethod
    def accepts(rule, log_ratio, u):
        return u < 1 / (1 + np.exp(-log_ratio))


class Barker(Metropolis):
    rule = BarkerRule()
    kernel = staticmethod(kernel(_nrt=False, cache=False)(walk.py_func))  # keeps the cache clean


def test_another_rule_has_the_same_law_and_its_own_acceptance_rate(monkeypatch):
    monkeypatch.setitem(METHODS, "sample", [Barker])
    problem = {"type": "discrete", "log_weights": [0, np.log(3)]}
    outcome = run(problem, algorithm="metropolis")
    assert misfit(outcome.arrays["samples"][:, :, 0], boltzmann(problem["log_weights"])) < LIMIT
    assert outcome.findings.diagnostics.acceptance_rate == pytest.approx(3 / 8, abs=0.01)


def test_torch_does_not_stand_in_for_a_subclass(monkeypatch):
    class Variant(Metropolis):
        pass

    monkeypatch.setitem(METHODS, "sample", [Variant])
    outcome = run(density("-x^2"), "torch", algorithm="metropolis", samples=500)
    assert outcome.findings.backend == "numba" and codes(outcome) == ["cpu_fallback"]
