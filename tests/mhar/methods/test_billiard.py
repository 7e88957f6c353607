"""The kernels fly the reference's flights."""

from itertools import count

import numpy as np
import pytest

from tests.mhar.methods.references import (
    BODIES,
    DIMENSION,
    flight,
    fresh_streams,
    next_uniform,
    recorded,
    walked,
)
from workers.mhar.kernels.cpu.variates import normals
from workers.mhar.kernels.torch.batch import TorchBatch
from workers.mhar.methods.billiard import Billiard
from workers.mhar.methods.protocol import Moves

MOVES = Moves("billiard", longest_step=2.0)

pytestmark = pytest.mark.parametrize("body", BODIES)


def test_the_vector_kernels(body):
    """One chain, since several take their random numbers in the order in which they land."""
    streams, y, expected = fresh_streams(), np.zeros(DIMENSION), []
    heights = (-np.log(next_uniform(streams, 0)) for _ in count())
    for velocity in normals(4, DIMENSION, streams, float):
        y = flight(body, y, velocity, MOVES.longest_step * next_uniform(streams, 0), heights)
        expected.append(y)
    found = walked(Billiard(body, MOVES), "numba", chains=1, steps=4)
    assert found[0] == pytest.approx(np.array(expected), abs=1e-7)


def test_the_torch_kernel_undoes_just_the_flights_that_need_more_legs(body, monkeypatch):
    uniforms = recorded(monkeypatch, TorchBatch, "uniform")
    gaussians = recorded(monkeypatch, TorchBatch, "normal")
    method = Billiard(body, MOVES)
    found = walked(method, "torch", chains=60, steps=1)[:, 0]
    for chain, velocity in enumerate(gaussians[0]):
        duration = MOVES.longest_step * uniforms[0][chain, 0]
        heights = (-np.log1p(-u[chain]) for u in uniforms[1:])
        expected = flight(body, np.zeros(DIMENSION), velocity, duration, heights, method.legs)
        assert found[chain] == pytest.approx(expected, abs=1e-9)
    assert 0 < found.any(axis=1).sum() < len(found)
