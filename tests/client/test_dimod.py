import unittest

import dimod
import dimod.testing
import numpy as np
import pytest

from manywalks_client import ConvergenceWarning
from manywalks_client.dimod import ManywalksSampler


@pytest.fixture
def sampler(client):
    return ManywalksSampler(client)


def test_dimods_own_api_assertions_and_sampler_tests(sampler):
    dimod.testing.assert_sampler_api(sampler)

    @dimod.testing.load_sampler_bqm_tests(sampler)
    class Suite(unittest.TestCase):
        pass

    outcome = unittest.TestResult()
    unittest.defaultTestLoader.loadTestsFromTestCase(Suite).run(outcome)
    assert outcome.testsRun > 20
    assert not outcome.errors + outcome.failures


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
def test_it_finds_the_ground_state_under_any_labels(sampler, vartype):
    labels = [3, "3", ("a", 1), 0, frozenset({2}), "z", 7, 1]
    bqm = dimod.generators.gnp_random_bqm(labels, 0.7, vartype, random_state=1)
    bqm.add_linear_from((label, -0.9) for label in labels)
    found = sampler.sample(bqm, num_reads=5, seed=1)
    assert len(found) == 5
    assert found.first.sample == dimod.ExactSolver().sample(bqm).first.sample
    assert found.info["best_value"] == pytest.approx(found.first.energy)


def test_with_beta_it_draws_from_the_boltzmann_distribution(sampler):
    bqm = dimod.BinaryQuadraticModel({"a": 0.5, "b": -0.2}, {("a", "b"): -1}, 3, "SPIN")
    energies = dimod.ExactSolver().sample(bqm).record.energy
    exact = np.average(energies, weights=np.exp(-0.6 * energies))
    drawn = sampler.sample(bqm, num_reads=4001, beta=0.6, seed=1)
    assert len(drawn) == 4001
    assert abs(drawn.record.energy.mean() - exact) < 4 * drawn.info["standard_error"]


def test_an_unknown_parameter_warns_as_dimod_asks(sampler):
    with pytest.warns(dimod.exceptions.SamplerUnknownArgWarning):
        sampler.sample_qubo({(0, 0): -1}, annealing_time=20)


def test_a_constrained_model_of_bits_and_spins(sampler):
    (a, b, c), s = dimod.Binaries(["a", ("b", 1), 3]), dimod.Spin("s")
    cqm = dimod.ConstrainedQuadraticModel()
    cqm.set_objective(-3 * a - 2 * b - c + 2 * a * s + 1)
    cqm.add_constraint(a + b + c + 1 == 3)
    cqm.add_constraint(a - s <= 1)
    found = sampler.sample_cqm(cqm, num_reads=3, seed=1)
    exact = dimod.ExactCQMSolver().sample_cqm(cqm).filter(lambda row: row.is_feasible)
    assert found.record.is_feasible.all()
    assert found.first.energy == exact.first.energy
    cqm.add_constraint(a * b <= 0, label="both")
    with pytest.raises(ValueError, match="'both' is quadratic"):
        sampler.sample_cqm(cqm)


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
def test_a_polynomial(sampler, vartype):
    polynomial = dimod.BinaryPolynomial({"abc": 2, "bcd": -3, "a": -1, "ad": 1, "": 4}, vartype)
    exact = dimod.ExactPolySolver().sample_poly(polynomial)
    assert sampler.sample_poly(polynomial, seed=1).first.energy == exact.first.energy


def test_the_annealers_options_are_honoured(sampler):
    """Frozen from the start, a ring stays in the worse of its two valleys."""
    bqm = dimod.BQM.from_ising({"0": -0.1}, {(str(i), str((i + 1) % 40)): -1 for i in range(40)})
    frozen = {"beta_range": (100, 200), "beta_schedule_type": "linear", "num_sweeps": 3}
    with pytest.warns(ConvergenceWarning):
        found = sampler.sample(bqm, initial_states=dict.fromkeys(bqm.variables, 0), **frozen)
    used = found.info["options"]
    assert used["schedule"] == {"type": "linear", "beta_start": 100, "beta_end": 200}
    assert (used["sweeps"], found.record.energy.tolist()) == (3, [pytest.approx(-39.9)])
