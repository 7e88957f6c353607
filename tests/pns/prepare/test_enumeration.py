"""Small models, and models of small pieces, get their exact optimum and a proof."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.sparse import block_diag, csr_array

from tests.pns.awkward_search import matrix, partition
from tests.pns.exact import all_bits, qubo_values, random_qubo, run
from workers.pns.prepare.enumeration import enumeration_of
from workers.pns.problem.binary import binary_model, polynomial

THIRTY = [
    473189, 511822, 755167, 950463, 34853, 144160, 822943, 948649, 249229, 311832,
    869025, 423327, 273170, 827702, 256992, 409199, 643829, 549594, 85740, 27560,
    865588, 753513, 837884, 538143, 817544, 329732, 452680, 788428, 123919, 303195,
]  # fmt: skip


@settings(max_examples=60)
@given(seed=st.integers(0, 2**32), n=st.integers(1, 15), spins=st.booleans(), cubic=st.booleans())
def test_against_every_state(seed, n, spins, cubic):
    random = np.random.default_rng(seed)
    pairs = csr_array(np.triu(random.normal(size=(n, n)), 1))
    terms = {(0, 1, n - 1): 5 * random.normal()} if cubic and n > 2 else None
    form = polynomial(random.normal(size=n), pairs, 0.0, spins, terms)
    model = binary_model(form, list(map(str, range(n))), "minimize")
    least = model.values(all_bits(n).astype(np.int8)).min()
    assert model.values(enumeration_of(model).optimum(model)) == pytest.approx(least, abs=1e-12)


def test_a_partition_that_annealing_rarely_finds():
    problem, least = partition(THIRTY)
    found = run(problem, goal="optimize").findings
    assert (found.best_value, least, found.diagnostics.stopped_by) == (1, 1, "bound")
    assert found.converged


def test_each_piece_is_solved_on_its_own():
    pieces = [random_qubo(seed, 1, 10) for seed in range(40)]
    order = np.random.default_rng(0).permutation(400)
    Q = csr_array(block_diag(pieces))[order][:, order]
    found = run({"type": "qubo", "Q": matrix(Q)}, goal="optimize").findings
    assert found.best_value == pytest.approx(sum(qubo_values(piece).min() for piece in pieces))
    assert found.diagnostics.stopped_by == "bound"
