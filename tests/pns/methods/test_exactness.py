"""Each exact algorithm against enumeration, on random small models of every type."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.pns.exact import (
    BACKENDS,
    LIMIT,
    all_bits,
    boltzmann,
    codes,
    density,
    mean_misfit,
    misfit,
    numbered,
    qubo,
    qubo_values,
    random_qubo,
    run,
)

EXACT = [
    "metropolis",
    "rejection_free",
    "pns",
    "alternating_metropolis",
    "alternating_rejection_free",
    "partial_metropolis",
]
BETAS = st.sampled_from([0, 0.01, 0.3, 1, 3, 30, 1000])
SEEDS = st.integers(0, 2**32)


def binary_model(family, n, whole, random):
    """A problem, and the value of each row of `all_bits`; NaN where a state is not allowed."""

    def numbers(*shape):
        return random.integers(-3, 4, shape).astype(float) if whole else random.normal(size=shape)

    x, M, h = all_bits(n), numbers(n, n), numbers(n)
    if family == "qubo":
        return {"Q": M.tolist(), "offset": 2.5}, qubo_values(M) + 2.5
    if family == "ising":
        s = 2 * x - 1
        return {"h": h.tolist(), "J": M.tolist()}, s @ h + ((s @ M) * s).sum(axis=1)
    if family == "maxcut":
        upper = np.triu(M, 1)
        cut = ((x[:, :, None] != x[:, None, :]) * upper).sum(axis=(1, 2))
        return {"graph": (upper + whole * upper.T).tolist()}, cut
    if family == "knapsack":
        weights = random.integers(0, 6, n)
        problem = {"values": h.tolist(), "weights": (weights / 10).tolist(), "capacity": 0.6}
        return problem, np.where(x @ weights <= 6, x @ h, np.nan)
    vartype = random.choice(["binary", "spin"])
    v = 2 * x - 1 if vartype == "spin" else x
    factors = [[n - 1], *(random.integers(n, size=order).tolist() for order in (0, 2, 3, 4, 5, 7))]
    terms = list(zip(factors, numbers(len(factors)).tolist(), strict=True))
    listed = [{"variables": variables, "coefficient": c} for variables, c in terms]
    return {"terms": listed, "vartype": vartype}, sum(c * v[:, f].prod(axis=1) for f, c in terms)


@st.composite
def binary_models(draw):
    family = draw(st.sampled_from(["qubo", "ising", "maxcut", "knapsack", "polynomial"]))
    random, sense = np.random.default_rng(draw(SEEDS)), draw(st.sampled_from([1, -1]))
    problem, values = binary_model(family, draw(st.integers(1, 5)), draw(st.booleans()), random)
    problem |= {"type": family, "sense": "maximize" if sense > 0 else "minimize"}
    return problem, values, np.nan_to_num(sense * values, nan=-np.inf)


@pytest.mark.parametrize("algorithm", EXACT)
@settings(max_examples=25)
@given(model=binary_models(), beta=BETAS, sets=st.sampled_from(["systematic", "random"]))
def test_binary_models(algorithm, model, beta, sets):
    problem, values, f = model
    outcome = run(problem, algorithm=algorithm, beta=beta, sets=sets, block_steps=7, samples=2000)
    states = numbered(outcome.arrays["samples"])
    assert outcome.findings.converged
    assert misfit(states, boltzmann(f, beta)) < LIMIT
    np.testing.assert_allclose(outcome.arrays["values"], values[states], atol=1e-12)


@pytest.mark.parametrize("algorithm", ["metropolis", "rejection_free", "pns"])
@settings(max_examples=25)
@given(model=binary_models())
def test_optimisers_find_the_optimum(algorithm, model):
    problem, values, f = model
    found = run(problem, goal="optimize", algorithm=algorithm).findings
    assert found.best_value == pytest.approx(values[f.argmax()], abs=1e-12)
    assert found.best_value == pytest.approx(values[numbered(np.array(found.best_state))])


@pytest.mark.parametrize("algorithm", EXACT)
@settings(max_examples=10)
@given(seed=SEEDS, states=st.integers(2, 9), beta=BETAS, uniform=st.booleans())
def test_discrete_targets_with_asymmetric_proposals(algorithm, seed, states, beta, uniform):
    random = np.random.default_rng(seed)
    f, linked = (
        random.normal(size=states),
        np.eye(states, k=1) + (random.random((states,) * 2) < 0.2),
    )
    q = (linked + linked.T > 0) * random.uniform(0.1, 1, (states, states))
    q *= random.uniform(0.5, 1, (states, 1)) / q.sum(axis=1, keepdims=True)
    problem = {"type": "discrete", "log_weights": f.tolist()}
    problem |= {} if uniform else {"proposal": q.tolist()}
    outcome = run(problem, algorithm=algorithm, beta=beta, block_steps=5, samples=2000, leaps=False)
    assert misfit(outcome.arrays["samples"][:, :, 0], boltzmann(f, beta)) < LIMIT
    assert outcome.arrays["frequencies"].sum() == pytest.approx(1)


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize("tempering", [False, True])
@pytest.mark.parametrize(
    "options",
    [
        {"algorithm": "metropolis"},
        {"algorithm": "rejection_free"},
        {"algorithm": "pns", "block_steps": 9},
        {"algorithm": "partial_metropolis", "block_steps": 9, "sets": "random"},
    ],
    ids=lambda options: options["algorithm"],
)
def test_each_backend_samples_this_temperature_and_no_other(backend, tempering, options):
    Q = random_qubo(1, 1, n=5)
    sizes = {"chains": 256, "steps": 640, "samples": 16_384}
    outcome = run(qubo(Q), backend, tempering=tempering, **sizes, **options)
    states = numbered(outcome.arrays["samples"])
    assert outcome.findings.backend == backend.replace("cuda", "torch")
    assert misfit(states, boltzmann(qubo_values(Q))) < LIMIT
    assert misfit(states, boltzmann(qubo_values(Q), beta=1.2)) > LIMIT


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize("algorithm", ["metropolis", "rejection_free"])
def test_a_long_sparse_chain_of_spins(backend, algorithm):
    n, bond = 300, 0.8
    J = {"type": "coo", "shape": [n, n], "row": [*range(n - 1)], "col": [*range(1, n)]}
    problem = {"type": "ising", "J": J | {"data": [-bond] * (n - 1)}}
    sizes = {"chains": 32, "steps": 3000, "samples": 128, "tempering": False}
    spins = run(problem, backend, algorithm=algorithm, **sizes).arrays["samples"]
    agreement = (spins[:, :, 1:] * spins[:, :, :-1]).mean(axis=2)
    assert mean_misfit(agreement, np.tanh(bond)) < LIMIT < mean_misfit(agreement, np.tanh(0.9))


def test_a_barrier_that_takes_a_trillion_steps_to_cross():
    Q = np.array([[-25.0, 51.0], [0, -25.0]])
    outcome = run(qubo(Q), algorithm="rejection_free", steps=10**14, tempering=False)
    assert misfit(numbered(outcome.arrays["samples"]), boltzmann(qubo_values(Q))) < LIMIT


def test_coefficients_too_far_apart_for_single_precision():
    Q = np.array([[0.5**0.5 - 1e9, 1e9, 0], [0, 3e9, 0.3], [0, 0, -0.4]])
    outcome = run(qubo(Q), algorithm="metropolis")
    assert misfit(numbered(outcome.arrays["samples"]), boltzmann(qubo_values(Q))) < LIMIT


def test_a_lone_peak_among_many_states_is_not_overlooked():
    f = np.zeros(3000)
    f[1234] = np.log(2999)
    outcome = run({"type": "discrete", "log_weights": f.tolist()}, samples=500)
    assert mean_misfit(outcome.arrays["samples"][:, :, 0] == 1234, 0.5) < LIMIT


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize("algorithm", ["metropolis", "pns", "partial_metropolis"])
def test_a_bounded_density(backend, algorithm):
    problem = density("2*log(x) - x - (y - x)^2/2", "x y", bounds=[[0, None], None])
    sizes = {"chains": 128, "steps": 400, "samples": 4096, "tempering": False}
    outcome = run(problem, backend, algorithm=algorithm, set_size=10, block_steps=10, **sizes)
    x, y = np.moveaxis(outcome.arrays["samples"], 2, 0)
    assert x.min() > 0
    assert mean_misfit(x, 3) < LIMIT < mean_misfit(x, 3.4)
    assert mean_misfit((y - x) ** 2, 1) < LIMIT


def test_scales_and_correlations_are_learned():
    problem = density("-(x/1e-6)^2/2 - ((y - 3e5)/1e3)^2/2 - (z - y)^2/2", "x y z")
    outcome = run(problem, samples=2000)
    x, y, z = np.moveaxis(outcome.arrays["samples"], 2, 0)
    assert outcome.findings.converged
    for standard in (x / 1e-6, (y - 3e5) / 1e3, z - y):
        assert mean_misfit(standard**2, 1) < LIMIT


@pytest.mark.parametrize("seed", range(12))
def test_a_narrow_peak_far_from_the_origin_is_found(seed):
    outcome = run(density("-(x - 1e6)^2 / 2e-6"), seed=seed, samples=2000)
    assert outcome.findings.converged
    assert mean_misfit((outcome.arrays["samples"][:, :, 0] - 1e6) ** 2, 1e-6) < LIMIT


def test_without_leaps_distant_modes_switch_tempering_on():
    problem = density("logaddexp(-(x-5)^2/0.02, log(3) - (x+5)^2/0.02)", start=[5])
    outcome = run(problem, samples=1000, leaps=False)
    assert outcome.findings.options.tempering and outcome.findings.converged
    assert mean_misfit(outcome.arrays["samples"][:, :, 0] < 0, 0.75) < LIMIT


def test_points_where_the_density_is_undefined_are_never_entered():
    outcome = run(density("2*log(x) - x"), samples=2000)
    assert codes(outcome) == ["undefined_density"]
    assert mean_misfit(outcome.arrays["samples"][:, :, 0], 3) < LIMIT
