"""Small targets with exact limits: ours must reach the right one, and miss each faulty one.

The limits of the faulty algorithms are computed here from their transition matrices.
"""

from itertools import product

import numpy as np
import pytest
from pytest import approx

from tests.pns.exact import (
    BACKENDS,
    LIMIT,
    RING,
    all_bits,
    boltzmann,
    codes,
    distance,
    mean_misfit,
    misfit,
    numbered,
    qubo,
    qubo_values,
    random_qubo,
    run,
    shares,
)
from workers.pns.kernels.bundles import LAZINESS

TRIANGLE = np.array([1, 2, 3]) / 6
FOUR_BITS = boltzmann(all_bits(4).sum(axis=1))
FOUR_STATES = np.array([1, 2, 3, 4]) / 10
LONG = {"chains": 32, "steps": 40_000, "samples": 128_000, "tempering": False}


def discrete(law, **more):
    return {"type": "discrete", "log_weights": np.log(law).tolist(), **more}


def edges(size, *pairs):
    matrix = np.zeros((size, size))
    for x, y in pairs:
        matrix[x, y] = matrix[y, x] = 1
    return matrix


def by_rows(matrix):
    return matrix / np.maximum(matrix.sum(axis=1, keepdims=True), 1e-300)


def moves(law, q):
    return np.minimum(q, q.T * law / law[:, None])


def with_holding(r):
    return r + np.diag(1 - r.sum(axis=1))


def stationary(P):
    values, vectors = np.linalg.eig(P.T)
    vector = vectors[:, np.abs(values - 1).argmin()].real
    return vector / vector.sum()


def cycle(sets, block_steps, start=None):
    """(r, the step's place in its block, the law before it) for each step of a settled cycle."""
    whole = np.eye(len(sets[0]))
    for r in sets:
        whole = whole @ np.linalg.matrix_power(with_holding(r), block_steps)
    law = stationary(whole) if start is None else start @ np.linalg.matrix_power(whole, 2**20)
    for r, place in product(sets * 2, range(block_steps)):
        yield r, place, law
        law = law @ with_holding(r)


def time_average(sets, block_steps, start=None):
    return np.mean([law for _, _, law in cycle(sets, block_steps, start)], axis=0)


def flips(*bits):
    return by_rows(edges(16, *[(x, x ^ 1 << bit) for x in range(16) for bit in bits]))


def test_basic_pns_on_the_triangle_has_the_biased_limit():
    outcome = run(discrete(TRIANGLE), algorithm="basic_pns", set_size=1, keep_jumps=True, **LONG)
    states, jumps = outcome.arrays["samples"][:, :, 0], outcome.arrays["jumps"][:, 0]
    holding = [outcome.arrays["multiplicities"][jumps == x].mean() for x in range(3)]
    assert LAZINESS * np.array(holding) == approx([1, 3 / 2, 9 / 4], rel=0.01)
    assert misfit(states, np.array([4, 6, 9]) / 19) < LIMIT
    assert misfit(states, np.array([2 / 9, 5 / 18, 1 / 2])) > LIMIT
    assert misfit(states, TRIANGLE) > LIMIT
    assert codes(outcome) == ["biased"] and not outcome.findings.converged


@pytest.mark.parametrize("proposal", [{}, {"proposal": ((1 - np.eye(3)) / 2).tolist()}])
def test_unbiased_pns_on_the_triangle_never_counts_a_weight_of_zero(proposal):
    sets = [moves(TRIANGLE, edges(3, pair)) for pair in [(0, 1), (0, 2), (1, 2)]]
    faulty = sum(law + (place == 1) * law @ r for r, place, law in cycle(sets, 2))
    faulty /= faulty.sum()
    assert distance(faulty, TRIANGLE) == approx(0.023, abs=5e-4)
    options = {"algorithm": "pns", "set_size": 1, "block_steps": 2, "keep_jumps": True}
    arrays = run(discrete(TRIANGLE, **proposal), **options, **LONG).arrays
    assert misfit(arrays["samples"][:, :, 0], TRIANGLE) < LIMIT
    assert misfit(arrays["samples"][:, :, 0], faulty) > LIMIT
    assert arrays["multiplicities"].min() == 1
    assert distance(shares(arrays["jumps"], 3, arrays["multiplicities"]), TRIANGLE) < 0.003


def test_tempering_swaps_after_steps_and_so_needs_no_correction():
    cold, hot = (moves(boltzmann(np.log(TRIANGLE), b), (1 - np.eye(3)) / 2) for b in (1, 0.2))
    swap = np.zeros((9, 9))
    for x, y in product(range(3), repeat=2):
        swap[3 * x + y, 3 * y + x] = min(1, (TRIANGLE[y] / TRIANGLE[x]) ** 0.8) * (x != y)
    pairs = stationary(np.kron(by_rows(cold), by_rows(hot)) @ with_holding(swap))
    faulty = pairs.reshape(3, 3).sum(axis=1) / cold.sum(axis=1)
    faulty /= faulty.sum()
    assert faulty == approx([0.11823, 0.28598, 0.59579], abs=1e-5)
    outcome = run(discrete(TRIANGLE), algorithm="rejection_free", tempering=True)
    assert len(outcome.findings.diagnostics.betas) > 1
    assert misfit(outcome.arrays["samples"][:, :, 0], TRIANGLE) < LIMIT
    assert misfit(outcome.arrays["samples"][:, :, 0], faulty) > LIMIT


def test_four_bits_count_their_ones():
    law = np.array([0.00523, 0.05688, 0.23194, 0.42031, 0.28563])
    assert shares(all_bits(4).sum(axis=1), 5, FOUR_BITS) == approx(law, abs=1e-5)
    assert misfit(run(qubo(np.eye(4)), **LONG).arrays["samples"].sum(axis=2), law) < LIMIT


@pytest.mark.parametrize(("size", "bias"), [(1, 0.30680), (2, 0.10832), (3, 0.03535)])
def test_basic_pns_on_four_bits_has_the_known_bias(size, bias):
    outcome = run(qubo(np.eye(4)), algorithm="basic_pns", set_size=size, **LONG)
    states = numbered(outcome.arrays["samples"])
    assert distance(shares(states, 16), FOUR_BITS) == approx(bias, abs=0.005)
    assert misfit(states, FOUR_BITS) > LIMIT


def test_the_jump_chain_is_right_only_with_its_multiplicities():
    arrays = run(qubo(np.eye(4)), algorithm="rejection_free", keep_jumps=True, **LONG).arrays
    jumps = numbered(arrays["jumps"])
    assert distance(shares(jumps, 16), FOUR_BITS) == approx(0.0996, abs=0.003)
    assert distance(shares(jumps, 16, arrays["multiplicities"]), FOUR_BITS) < 0.004


def test_blocks_are_weighted_by_steps_and_not_by_escape_probabilities():
    sets = [moves(FOUR_BITS, flips(0, 1)), moves(FOUR_BITS, flips(2, 3))]
    faulty = sum(
        ((place == 0) * law + (place < 9) * law @ r) / r.sum(axis=1)
        for r, place, law in cycle(sets, 10)
    )
    faulty /= faulty.sum()
    assert distance(faulty, FOUR_BITS) == approx(0.0159, abs=5e-5)
    outcome = run(qubo(np.eye(4)), algorithm="pns", set_size=2, block_steps=10, **LONG)
    assert misfit(numbered(outcome.arrays["samples"]), FOUR_BITS) < LIMIT
    assert misfit(numbered(outcome.arrays["samples"]), faulty) > LIMIT


@pytest.mark.parametrize("algorithm", ["alternating_metropolis", "alternating_rejection_free"])
@pytest.mark.parametrize("renormalised", [True, False])
def test_uneven_sets_keep_the_proposal_ratio(algorithm, renormalised):
    law, sets = FOUR_STATES, [edges(4, (0, 1), (0, 2), (0, 3)), edges(4, (1, 2), (2, 3))]
    q = by_rows(sum(sets))
    whole_ratio = [by_rows(q * S) * moves(law, q) / np.maximum(q, 1e-300) for S in sets]
    no_ratio = [
        moves(law, by_rows(q * S)).sum(axis=1, keepdims=True) * by_rows(q * moves(law, S))
        for S in sets
    ]
    faulty = [time_average(whole_ratio, 10), time_average(no_ratio, 10)]
    assert [distance(limit, law) for limit in faulty] == approx([0.1026, 0.0457], abs=5e-5)
    proposals = [(by_rows(q * S) if renormalised else q * S).tolist() for S in sets]
    outcome = run(discrete(law, proposals=proposals), algorithm=algorithm, block_steps=10, **LONG)
    states = outcome.arrays["samples"][:, :, 0]
    assert misfit(states, law) < LIMIT < min(misfit(states, limit) for limit in faulty)


@pytest.mark.parametrize(
    ("diagonal", "block_steps", "trapped"), [([1, 1, 1, 0], 100, 0.375), ([0, 0, 0, 0], 101, 0.5)]
)
def test_moves_that_are_always_accepted_do_not_lock_to_the_block(diagonal, block_steps, trapped):
    law = boltzmann(all_bits(4) @ diagonal)
    eager = time_average([moves(law, flips(bit)) for bit in range(4)], block_steps, np.eye(16)[0])
    assert distance(eager, law) == approx(trapped, abs=1e-3)
    options = {"algorithm": "pns", "set_size": 1, "block_steps": block_steps, "chains": 1}
    outcome = run(qubo(np.diag(diagonal)), steps=10**7, samples=77_777, tempering=False, **options)
    assert distance(shares(numbered(outcome.arrays["samples"]), 16), law) < 0.015


@pytest.mark.parametrize(
    ("sigma", "log_z", "mean", "largest"),
    [(1, 27.541349, 22.699178, 0.069567), (10, 248.798152, 248.597415, 0.961402)],
)
def test_sixteen_bits(sigma, log_z, mean, largest):
    f = qubo_values(Q := random_qubo(0, sigma))
    law = boltzmann(f)
    assert [np.logaddexp.reduce(f), law @ f, law.max()] == approx([log_z, mean, largest], abs=1e-6)
    outcome = run(qubo(Q))
    found = outcome.findings
    assert found.best_value == approx(24.875879 * sigma)
    assert numbered(np.array(found.best_state)) == 63719
    assert abs(found.mean_value - mean) < LIMIT * found.standard_error
    assert mean_misfit(numbered(outcome.arrays["samples"]) == 63719, largest) < LIMIT


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"algorithm": "metropolis"}, 0.008),
        ({"algorithm": "rejection_free"}, 0.008),
        ({"algorithm": "pns", "sets": "systematic"}, 0.011),
        ({"algorithm": "pns", "sets": "random"}, 0.013),
        ({"algorithm": "basic_pns"}, 0.099),
    ],
)
def test_sixteen_bits_after_ten_million_steps(options, expected):
    Q = random_qubo(0, 1)
    arrays = run(qubo(Q), chains=1, steps=10**7, keep_jumps=True, tempering=False, **options).arrays
    seen = shares(numbered(arrays["jumps"]), 2**16, arrays["multiplicities"])
    assert distance(seen, boltzmann(qubo_values(Q))) == approx(expected, abs=0.003)


def test_the_effective_sample_size_is_not_that_of_the_weights():
    options = {"chains": 16, "steps": 10**5, "samples": 400_000, "keep_jumps": True}
    outcome = run(qubo(random_qubo(0, 1)), algorithm="rejection_free", **options)
    found, weights = outcome.findings, outcome.arrays["multiplicities"]
    assert found.diagnostics.acceptance_rate == approx(0.25122 * LAZINESS, rel=0.01)
    assert outcome.arrays["values"].var() / found.standard_error**2 / 16 == approx(2700, rel=0.15)
    assert weights.sum() ** 2 / (weights**2).sum() / 16 == approx(13_250, rel=0.05)


@pytest.mark.parametrize("backend", BACKENDS)
def test_the_ring_with_standard_normal_offsets(backend):
    options = {"algorithm": "pns", "step_size": 1, "chains": 128, "steps": 30_000}
    outcome = run(
        RING, backend, burn_in=5000, samples=4096, tempering=False, leaps=False, **options
    )
    x, y = np.moveaxis(outcome.arrays["samples"], 2, 0)
    assert outcome.findings.diagnostics.acceptance_rate == approx(0.0215 * LAZINESS, rel=0.05)
    assert mean_misfit(x, 0) < LIMIT and mean_misfit(x > 0, 0.5) < LIMIT
    assert mean_misfit(x**2, 4.5) < LIMIT and mean_misfit(x**4, 30.37875) < LIMIT
    assert mean_misfit((x**2 + y**2 - 9) ** 2, 0.01) < LIMIT
