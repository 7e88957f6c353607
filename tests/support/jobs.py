"""Requests with known answers, for tests and benchmarks of the service itself."""

import numpy as np

STANDARD_ERRORS = 6  # wide, since benchmarks check hundreds of results


def cube(dimension=3, seed=1, **options):
    problem = {"type": "polytope", "bounds": [[0, 1]] * dimension}
    return {"kind": "mhar", "problem": problem, "options": options, "seed": seed}


def tiny(kind, seed=1):
    """A job of about a millisecond, with explicit small options."""
    if kind == "mhar":
        return cube(3, seed, samples=200, chains=4, walk="hit_and_run", thinning=10, burn_in=50)
    if kind == "multiway":
        problem = {"type": "fixed_point", "H": [[0, 0.5], [0.25, 0]], "b": [1, 1.5]}
        problem["target"] = {"type": "components", "indices": [0]}
        options = {"method": "forward", "ways": 1, "walks": 1000}
    else:
        problem = {"type": "qubo", "Q": [[1, 0], [0, -1]]}
        options = {"algorithm": "metropolis", "chains": 4, "samples": 400, "steps": 1000}
        options |= {"burn_in": 50, "tempering": False}
    return {"kind": kind, "problem": problem, "options": options, "seed": seed}


def brief(seed=1):
    """Some tens of milliseconds of sampling, with a small result."""
    return cube(10, seed, samples=640, chains=32, walk="hit_and_run", thinning=3000, burn_in=2000)


def lasting(effort=1.0, seed=1):
    """A fixed amount of sampling, about two steps of the driver for each unit of `effort`.

    How long that takes is the machine's affair. A test that must find a job running submits
    `endless`, or holds the job with `tests/faults/gate.py`.
    """
    thinning = max(1, round(1200 * effort))
    return cube(
        40, seed, samples=32_000, chains=64, walk="hit_and_run", thinning=thinning, burn_in=2000
    )


def endless(**fields):
    return lasting(3000) | fields


def check(done):
    """Asserts that a result of `tiny`, `brief` or `lasting` is whole and right."""
    result = done.result
    arrays = {entry["name"]: done.array(entry["name"]) for entry in result["arrays"]}
    assert [list(array.shape) for array in arrays.values()] == [
        a["shape"] for a in result["arrays"]
    ]
    if result["kind"] == "multiway":
        assert (
            abs(result["estimate"][0] - 2) <= STANDARD_ERRORS * result["standard_error"][0] + 1e-9
        )
        return
    draws = arrays["samples"].reshape(-1, arrays["samples"].shape[-1])
    assert draws.min() >= 0 and draws.max() <= 1
    np.testing.assert_allclose(draws.mean(axis=0), result["mean"], atol=1e-9)
    if result["kind"] == "mhar":
        exact, sd = 0.5, 12**-0.5
    else:
        exact, sd = 1 / (1 + np.exp([1, -1])), 0.45
    error = sd / np.sqrt(min(len(draws), result["diagnostics"]["min_ess"]))
    assert np.abs(draws.mean(axis=0) - exact).max() <= STANDARD_ERRORS * error
