"""Small jobs that together reach every torch kernel. `size` multiplies their chains or walks."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

Request = dict[str, Any]


class Case(NamedTuple):
    name: str
    request: Request


def cases(size: int) -> list[Case]:
    return [*_polytopes(size), *_systems(size), *_models(size)]


def _job(kind: str, name: str, problem: Request, **options: Any) -> Case:
    request = {"kind": kind, "problem": problem, "options": options, "seed": 1}
    return Case(f"{kind}: {name}", request)


def _simplex(variables: int) -> Request:
    return {"type": "polytope", "A_eq": [[1] * variables], "b_eq": [1], "bounds": [0, None]}


def _polytopes(size: int) -> Iterator[Case]:
    variables, chains = 10, 128 * size
    gaussian = {"density": {"type": "gaussian", "mean": [3] + [0] * (variables - 1)}}
    run = {"chains": chains, "samples": 8 * chains}
    for walk, thinning in (("hit_and_run", 50), ("coordinate", 27), ("billiard", 3)):
        variants: dict[str, Request] = {"uniform": {}, "Gaussian": gaussian}
        variants["float32"] = {"precision": "float32"}
        if walk != "billiard":
            variants["independent"] = {"directions": "independent"}
        for variant, more in variants.items():
            options = run | {"walk": walk, "thinning": thinning, "burn_in": 8 * thinning} | more
            yield _job("mhar", f"{walk}, {variant}", _simplex(variables), **options)
    brief = {"chains": 32 * size, "samples": 128 * size, "thinning": 1, "burn_in": 2}
    yield _job("mhar", "billiard, sparse", _simplex(700), **brief)


def _systems(size: int) -> Iterator[Case]:
    random = np.random.default_rng(0)
    H = random.uniform(-0.5, 1, (12, 12))
    H *= 0.8 / np.abs(H).sum(axis=1, keepdims=True)
    system = {"type": "fixed_point", "H": H.tolist(), "b": random.uniform(size=12).tolist()}
    walks = {"walks": 10_000 * size, "push": False}
    yield _job("multiway", "forward", system, method="forward", **walks)
    yield _job("multiway", "adjoint", system, method="adjoint", **walks)
    yield _job("multiway", "cut walks", system, method="adjoint", max_length=3, **walks)


def _models(size: int) -> Iterator[Case]:
    random, chains = np.random.default_rng(0), 64 * size
    dense = np.triu(random.normal(size=(16, 16)))
    sparse = np.diag(random.normal(size=40)) + np.diag(random.normal(size=39), 1)
    qubos = {
        name: {"type": "qubo", "Q": Q.tolist()}
        for name, Q in (("dense", dense), ("sparse", sparse))
    }
    wells = {
        "type": "continuous",
        "log_density": "-(x^2 - 4)^2 - (y - x)^2",
        "variables": ["x", "y"],
    }
    run: Request = {"chains": chains, "samples": 16 * chains, "steps": 640, "burn_in": 400}
    for name, problem in qubos.items():
        for algorithm in ("metropolis", "rejection_free", "pns"):
            options = run | {"algorithm": algorithm, "tempering": False}
            yield _job("pns", f"{algorithm}, {name}", problem, **options)
    yield _job("pns", "tempering", qubos["dense"], algorithm="metropolis", tempering=True, **run)
    for algorithm in ("metropolis", "pns"):
        options = run | {"algorithm": algorithm, "tempering": False, "leaps": True}
        yield _job("pns", f"{algorithm}, density with leaps", wells, **options)
    # Runs so short that where they end still shows how they move.
    search = {"goal": "optimize", "chains": 4 * chains, "steps": 40}
    for algorithm in ("rejection_free", "pns"):
        yield _job("pns", f"{algorithm}, annealing", qubos["sparse"], algorithm=algorithm, **search)
