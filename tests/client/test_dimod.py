import unittest

import dimod
import dimod.testing
import numpy as np
import pytest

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
