"""What a run promises beyond its law: repeatability, records and burn-in."""

import numpy as np
import pytest

from tests.pns.exact import LIMIT, RING, WARM, numbered, request, run, xorsat
from tests.support import local
from workers.pns.methods import protocol
from workers.pns.run import search

SMALL = {"steps": 3000, "samples": 256, "chains": 8}


@pytest.mark.parametrize(
    "body",
    [
        request(WARM, algorithm="metropolis", tempering=True, **SMALL),
        request(WARM, algorithm="pns", sets="random", keep_jumps=True, **SMALL),
        request(RING, algorithm="pns", **SMALL),
        request(WARM, algorithm="pns", tempering=False, **SMALL) | {"backend": "torch"},
        request(xorsat(0), goal="optimize", steps=50_000, chains=40),
        request(xorsat(0), goal="optimize", algorithm="pns", steps=5000),
    ],
    ids=["lanes", "jumps", "ring", "torch", "annealing", "partial annealing"],
)
def test_a_resumed_run_gives_the_same_bytes(body, monkeypatch):
    seconds = 0.02 if "backend" in body else 2e-4
    monkeypatch.setattr(protocol, "CHUNK_SECONDS", seconds)
    monkeypatch.setattr(search, "CHUNK_SECONDS", seconds)
    body = body | {"shards": 2}
    plain, resumed = local.run(body, threads=2), local.run(body, threads=2, resume=True)
    assert plain.result == resumed.result
    for name, array in plain.arrays.items():
        assert array.tobytes() == resumed.arrays[name].tobytes()
    other = local.run(body | {"seed": 1}, threads=2)
    assert other.arrays["samples"].tobytes() != plain.arrays["samples"].tobytes()


@pytest.mark.parametrize("backend", ["numba", "torch"])
def test_shards_have_streams_of_their_own(backend):
    outcome = local.run(request(WARM, chains=96, samples=3072) | {"shards": 3, "backend": backend})
    found = outcome.findings
    assert len({chain.tobytes() for chain in outcome.arrays["samples"]}) == 96
    assert abs(found.mean_value - 22.699178) < LIMIT * found.standard_error


@pytest.mark.parametrize("algorithm", ["metropolis", "rejection_free", "pns"])
@pytest.mark.parametrize("tempering", [False, True])
def test_the_jump_chain_spells_out_every_step(algorithm, tempering, monkeypatch):
    monkeypatch.setattr(protocol, "CHUNK_SECONDS", 2e-5)
    sizes = {"chains": 3, "steps": 500, "samples": 1500}
    arrays = run(WARM, algorithm=algorithm, tempering=tempering, keep_jumps=True, **sizes).arrays
    for chain, draws in enumerate(numbered(arrays["samples"])):
        rows = arrays["jump_chains"] == chain
        spelled = np.repeat(numbered(arrays["jumps"][rows]), arrays["multiplicities"][rows])
        assert np.array_equal(spelled[1:], draws[:-1])  # a draw is the state after its step


def test_optimisation_pns_as_burn_in_starts_from_likely_states():
    sizes = {"chains": 500, "steps": 1, "burn_in": 0}
    assert run(WARM, **sizes).findings.mean_value < 10
    assert run(WARM, burn_in_jumps=50, **sizes).findings.mean_value > 19
