"""The kernels take the reference's steps along the axes."""

import numpy as np
import pytest
import torch

from tests.mhar.methods.references import (
    BODIES,
    DIMENSION,
    cpu_chords,
    fresh_streams,
    recorded,
    torch_chords,
    walked,
)
from workers.mhar.kernels.torch.batch import TorchBatch
from workers.mhar.methods.coordinate import Coordinate
from workers.mhar.methods.protocol import Moves

CHAINS, STEPS = 5, 6
IN_TURN = np.repeat(np.arange(STEPS)[:, None] % DIMENSION, CHAINS, axis=1)

pytestmark = [
    pytest.mark.parametrize("body", BODIES),
    pytest.mark.parametrize("directions", ["shared", "independent"]),
]


def test_the_vector_kernels(body, directions):
    method, streams = Coordinate(body, Moves("coordinate", directions)), fresh_streams()
    axes = IN_TURN
    if not method.shared:
        axes = np.random.default_rng(streams[:, 0]).integers(DIMENSION, size=(STEPS, CHAINS))
    expected = cpu_chords(body, np.eye(DIMENSION)[axes], streams, method.shared)
    assert walked(method, "numba", CHAINS, STEPS) == pytest.approx(expected, abs=1e-5)


def test_the_torch_kernel(body, directions, monkeypatch):
    uniforms = recorded(monkeypatch, TorchBatch, "uniform")
    at_random = recorded(monkeypatch, torch, "randint")
    found = walked(Coordinate(body, Moves("coordinate", directions)), "torch", CHAINS, STEPS)
    axes = IN_TURN if directions == "shared" else np.array(at_random)
    assert found == pytest.approx(torch_chords(body, np.eye(DIMENSION)[axes], uniforms), abs=1e-9)
