"""Clusters keep their values, and runs that share their parts beat runs that do not."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.pns.awkward_search import frustrated_torus, strip
from tests.pns.exact import all_bits, boltzmann, numbered, request, run, shares
from tests.pns.prepare.test_elimination import glass_values, sparse_models
from tests.support import local
from workers.pns.kernels.cpu.clusters import contract, graft
from workers.pns.kernels.cpu.spin_annealing import Glass, anneal_words
from workers.pns.methods.population import Population, random_words, unpacked
from workers.pns.prepare.elimination import glass_of
from workers.pns.run import search

SEEDS = st.integers(0, 2**32)


@settings(max_examples=60)
@given(model=sparse_models(), seed=SEEDS)
def test_a_contracted_glass_has_the_values_of_the_whole_and_holds_the_parents(model, seed):
    glass = glass_of(model)
    parents = np.random.default_rng(seed).integers(2, size=(3, model.moves), dtype=np.int8)
    marks = ([1, 2] @ (parents[1:] ^ parents[0])).astype(np.uint32)
    small, owners = contract(glass, parents[0], marks)
    flips = all_bits(len(small.fields))
    children = parents[0] ^ flips[:, owners]
    assert np.ptp(glass_values(glass, children) - glass_values(small, flips)) < 1e-9
    assert set(numbered(parents)) <= set(numbered(children))


@settings(max_examples=60)
@given(model=sparse_models(), seed=SEEDS)
def test_a_graft_gains_what_it_says(model, seed):
    glass = glass_of(model)
    state, donor = np.random.default_rng(seed).integers(2, size=(2, model.moves), dtype=np.int8)
    before = glass_values(glass, state[None])[0]
    gain = graft(glass, state, donor, 1e-12)
    assert gain >= 0
    assert glass_values(glass, state[None])[0] == pytest.approx(before + gain, abs=1e-9)


def test_words_at_one_temperature_come_near_the_boltzmann_law():
    """Each of 500 pairs has a spin whose row is too large for int16 as it stands."""
    random, pairs = np.random.default_rng(0), 500
    starts = np.arange(2 * pairs + 1, dtype=np.uint32)
    glass = Glass(np.tile([-20.3, 40.0], pairs), starts, starts[:-1] ^ 1, np.full(2 * pairs, 20.0))
    words, seen = np.zeros(2 * pairs, np.uint32), []
    for _ in range(40):
        anneal_words(glass, words, np.ones(11), random_words(random, 32))
        seen.append(numbered(unpacked(words).reshape(-1, 2)))
    law = boltzmann([39.7, 40.3, -80.3, 0.3])
    assert shares(seen, 4) == pytest.approx(law, abs=0.02)  # the logarithms are rough


def test_an_archive_keeps_the_best_of_each_valley():
    one, other = np.random.default_rng(0).integers(2, size=(2, 400), dtype=np.int8)
    near = one ^ (np.arange(400) < 3)
    archive = Population(one[None], np.array([5.0]))
    archive.admit(np.array([other, near, 1 - one]), np.array([1.0, 6.0, 5.0]))
    assert archive.f.tolist() == [6, 1]
    assert np.array_equal(archive.states, [near, other])


def test_it_reaches_an_optimum_that_ten_times_the_annealing_misses():
    problem, least = strip(np.random.default_rng(0), 6, 300, decades=0)
    found = run(problem, target_value=least).findings
    assert (found.diagnostics.stopped_by, found.diagnostics.method) == ("target", "recombination")
    assert found.best_value == pytest.approx(least, rel=1e-12)
    plain = run(problem, goal="optimize", steps=10 * found.steps // 32).findings
    assert plain.best_value > least + 1e-6
    assert not plain.converged


@pytest.mark.parametrize(("threads", "shards"), [(2, 1), (1, 2)])
def test_a_resumed_search_gives_the_same_bytes(threads, shards, monkeypatch):
    monkeypatch.setattr(search, "CHUNK_SECONDS", 0.02)
    problem, _ = frustrated_torus(np.random.default_rng(0), 40)
    body = request(problem, goal="optimize") | {"shards": shards, "timeout_seconds": 0.6}
    whole, resumed = (local.run(body, threads=threads, resume=resume) for resume in (False, True))
    assert whole.result == resumed.result
    assert np.array_equal(whole.arrays["samples"], resumed.arrays["samples"])
