"""The kernels take the reference's steps along Gaussian directions."""

import numpy as np
import pytest

from tests.mhar.methods.references import (
    BODIES,
    DIMENSION,
    SEED,
    cpu_chords,
    fresh_streams,
    recorded,
    torch_chords,
    walked,
)
from workers.mhar.kernels.cpu.batch import CHAIN_LANES
from workers.mhar.kernels.cpu.variates import normals
from workers.mhar.kernels.torch.batch import TorchBatch
from workers.mhar.methods.hit_and_run import HitAndRun
from workers.mhar.methods.protocol import Moves
from workers.stats.streams import seed_streams

CHAINS, STEPS = 5, 6
SHAPE = (STEPS, CHAINS, DIMENSION)

pytestmark = [
    pytest.mark.parametrize("body", BODIES),
    pytest.mark.parametrize("directions", ["shared", "independent"]),
]


def test_the_vector_kernels(body, directions):
    method, streams = HitAndRun(body, Moves("hit_and_run", directions)), fresh_streams()
    if method.shared:
        block = seed_streams(SEED, "block", range(CHAIN_LANES))
        along = np.broadcast_to(normals(STEPS, DIMENSION, block, float)[:, None], SHAPE)
    else:
        along = normals(STEPS * CHAINS, DIMENSION, streams, float).reshape(SHAPE)
    expected = cpu_chords(body, along, streams, method.shared)
    assert walked(method, "numba", CHAINS, STEPS) == pytest.approx(expected, abs=1e-5)


def test_the_torch_kernel(body, directions, monkeypatch):
    uniforms = recorded(monkeypatch, TorchBatch, "uniform")
    gaussians = recorded(monkeypatch, TorchBatch, "normal")
    found = walked(HitAndRun(body, Moves("hit_and_run", directions)), "torch", CHAINS, STEPS)
    along = np.broadcast_to(np.transpose(gaussians, (0, 2, 1)), SHAPE)
    assert found == pytest.approx(torch_chords(body, along, uniforms), abs=1e-9)
