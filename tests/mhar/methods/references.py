"""One step of each walk in plain NumPy, and the means to give a kernel the same random numbers.

A point y lies in A·y ≤ 1, under the density exp(−½·yᵀ·hessian·y − gradient·y).
"""

from dataclasses import replace

import numpy as np
import pytest

from workers.context import Context
from workers.jit import kernel
from workers.mhar.kernels.bundles import Stretch
from workers.mhar.kernels.cpu.batch import CHAIN_LANES
from workers.mhar.methods.backends import choose_backend
from workers.mhar.problem.body import Body
from workers.stats.streams import close_stream, open_stream, seed_streams, uniform

DIMENSION = 4
SEED = 7


def _bodies():
    random, identity = np.random.default_rng(0), np.eye(DIMENSION)
    A = np.vstack([identity, -identity, random.normal(size=(5, DIMENSION))])
    flat = Body(A, np.zeros(DIMENSION), identity, np.arange(DIMENSION)).anchored()
    tilted = replace(flat, gradient=2 * random.normal(size=DIMENSION))
    root = random.normal(size=(DIMENSION, DIMENSION))
    curved = replace(tilted, hessian=root @ root.T + identity)
    return {"uniform": flat, "exponential": tilted, "gaussian": curved}


BODIES = [pytest.param(body, id=name) for name, body in _bodies().items()]


def potential(body, y):
    """Its gradient at y, and its Hessian."""
    hessian = np.zeros((DIMENSION, DIMENSION)) if body.hessian is None else body.hessian
    return body.gradient + hessian @ y, hessian


def chord_step(body, y, direction, u, height=None):
    """To the fraction u of the chord, cut to where the potential rises by less than `height`."""
    rates, slack = body.A @ direction, 1 - body.A @ y
    low = max(slack[rates < 0] / rates[rates < 0])
    high = min(slack[rates > 0] / rates[rates > 0])
    if height is not None:
        gradient, hessian = potential(body, y)
        ends = np.roots([direction @ hessian @ direction / 2, gradient @ direction, -height])
        low, high = max([low, *ends[ends < 0]]), min([high, *ends[ends > 0]])
    return y + (low + u * (high - low)) * direction


def flight(body, y, velocity, duration, heights, legs=10_000):
    """Reflect at each facet, and in the gradient whenever the potential has climbed a height."""
    start = y
    for _ in range(legs):
        rates, slack = body.A @ velocity, 1 - body.A @ y
        walls = np.where(rates > 0, slack / rates, np.inf)
        bounce = np.inf if body.uniform else _climbing_time(body, y, velocity, next(heights))
        time = min(walls.min(), bounce)
        if time >= duration:
            return y + duration * velocity
        y, duration = y + time * velocity, duration - time
        normal = body.A[walls.argmin()] if time < bounce else potential(body, y)[0]
        velocity = velocity - 2 * (normal @ velocity) / (normal @ normal) * normal
    return start


def _climbing_time(body, y, velocity, height):
    gradient, hessian = potential(body, y)
    slope, curvature = gradient @ velocity, velocity @ hessian @ velocity
    if curvature == 0:
        return height / slope if slope > 0 else np.inf
    descent = max(0, -slope / curvature)
    return descent + max(np.roots([curvature / 2, max(slope, 0), -height]))


def fresh_streams():
    return seed_streams(SEED, "test", range(CHAIN_LANES))


@kernel(cache=False)
def next_uniform(streams, lane):
    stream, u = uniform(open_stream(streams, lane))
    close_stream(streams, lane, stream)
    return u


def cpu_chords(body, directions, streams, shared):
    """Points (chains, steps, dimension) from the centre, along (steps, chains, dimension)."""
    points = np.zeros((len(directions) + 1, *directions.shape[1:]))
    for step, chain in np.ndindex(directions.shape[:2]):
        lane = chain if shared else 0
        height = None if body.uniform else -np.log(next_uniform(streams, lane))
        y, direction = points[step, chain], directions[step, chain]
        points[step + 1, chain] = chord_step(
            body, y, direction, next_uniform(streams, lane), height
        )
    return points[1:].transpose(1, 0, 2)


def torch_chords(body, directions, uniforms):
    """The same with the uniform numbers that a torch kernel drew, one step at a time."""
    points, uniforms = np.zeros((len(directions) + 1, *directions.shape[1:])), iter(uniforms)
    for step, along in enumerate(directions):
        fractions = next(uniforms)[0]
        heights = [None] * len(along) if body.uniform else -np.log1p(-next(uniforms))
        for chain, arguments in enumerate(zip(along, fractions, heights, strict=True)):
            points[step + 1, chain] = chord_step(body, points[step, chain], *arguments)
    return points[1:].transpose(1, 0, 2)


def walked(method, backend_name, chains, steps):
    """Every point (chains, steps, dimension) of a kernel's chains, from the centre."""
    backend = choose_backend(method, Context(backend=backend_name))
    backend.open(SEED)
    batch = backend.load(np.ones((chains, method.rows)), fresh_streams())
    gaps = np.empty((chains, steps, DIMENSION))
    backend.walk(batch, Stretch(0, steps, np.arange(steps + 1), gaps))
    return (1 - gaps) @ method.body.recover


def recorded(monkeypatch, owner, name):
    """A list that gathers a copy of each tensor that this function gives."""
    function, values = getattr(owner, name), []

    def recording(*arguments, **options):
        value = function(*arguments, **options)
        values.append(value.numpy().copy())
        return value

    monkeypatch.setattr(owner, name, recording)
    return values
