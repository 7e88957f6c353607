"""Removing loose variables loses nothing."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.sparse import csr_array

from tests.pns.awkward_search import matrix
from tests.pns.exact import all_bits, run
from workers.pns.prepare.elimination import eliminate, glass_of
from workers.pns.problem.binary import binary_model, polynomial


@st.composite
def sparse_models(draw):
    random, n = np.random.default_rng(draw(st.integers(0, 2**32))), draw(st.integers(1, 12))
    numbers = np.round(2 * random.normal(size=(n + 1, n)), draw(st.sampled_from([0, 9])))
    pairs = np.triu(numbers[1:] * (random.random((n, n)) < random.uniform(0.1, 0.7)), 1)
    linear = numbers[0] * (random.random(n) < draw(st.sampled_from([0, 0.3, 1])))
    form = polynomial(linear, csr_array(pairs), 1.5, spins=draw(st.booleans()))
    return binary_model(
        form, list(map(str, range(n))), draw(st.sampled_from(["minimize", "maximize"]))
    )


def glass_values(glass, states):
    spins, n = 1 - 2 * states.astype(float), len(glass.fields)
    J = csr_array((glass.couplings, glass.neighbours, glass.starts), shape=(n, n)).toarray()
    return spins @ glass.fields + ((spins @ J) * spins).sum(axis=1) / 2


@settings(max_examples=150)
@given(model=sparse_models())
def test_each_state_of_the_core_has_the_value_of_its_best_extension(model):
    core, everything = eliminate(glass_of(model)), all_bits(model.moves).astype(np.int8)
    f, states = model.kernel_f(model.values(everything)), all_bits(len(core.kept)).astype(np.int8)
    best = np.full(len(states), -np.inf)
    np.maximum.at(best, everything[:, core.kept] @ (1 << np.arange(len(core.kept))), f)
    assert glass_values(core.glass, states) + core.offset == pytest.approx(best, abs=1e-9)
    assert model.kernel_f(model.values(core.whole(states))) == pytest.approx(best, abs=1e-9)
    assert (np.diff(core.glass.starts) + (core.glass.fields != 0) > 3).all()


def test_a_long_frustrated_ring_is_solved_outright():
    bonds = -np.random.default_rng(0).uniform(1, 2, 5000)
    bonds[0] *= -1
    J = csr_array((bonds, (np.arange(5000), np.roll(np.arange(5000), 1))))
    found = run({"type": "ising", "J": matrix(J)}, goal="optimize").findings
    assert found.best_value == pytest.approx(2 * np.abs(bonds).min() - np.abs(bonds).sum())
    assert (found.diagnostics.stopped_by, found.diagnostics.eliminated) == ("bound", 5000)
