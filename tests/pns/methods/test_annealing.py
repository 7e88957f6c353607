"""The kernels of Algorithms 8, 9 and 10 against the plain steps, with the same numbers."""

import numpy as np
import pytest

from tests.pns.exact import numbered
from tests.pns.methods import reference as ref
from workers.context import Context
from workers.pns.kernels.bundles import Cooling
from workers.pns.methods.annealing import (
    Annealing,
    LaneAnnealing,
    PartialAnnealing,
    RejectionFreeAnnealing,
)
from workers.pns.problem.targets import WIDTH

COOLING = Cooling(beta_start=0.2, beta_end=1.0, geometric=True, length=13, first=0, last=12)
BETAS = np.geomspace(0.2, 1.0, 14)[1:-1]


@pytest.mark.parametrize("method_type", [Annealing, RejectionFreeAnnealing, PartialAnnealing])
def test_one_by_one(method_type):
    model, method = ref.set_up(method_type, goal="optimize", set_size=2)
    runs = method.begin(model, 20, 0, "reference")
    starts, streams = numbered(runs.best), [ref.uniforms(one) for one in runs.chains.streams]
    method.cool(model, runs, COOLING, np.inf, Context())
    step = ref.jump if method.rejection_free else ref.metropolis_step
    for run, u in enumerate(streams):
        path, sets = [starts[run]], ref.random_sets(2, u)
        for beta in BETAS:
            path.append(step(path[-1], next(sets) if method.partial else ref.EVERY_BIT, beta, u))
        assert numbered(runs.chains.states[run, 0]) == path[-1]
        assert numbered(runs.best[run]) == max(path, key=ref.F.__getitem__)


def test_lanes_sweep_in_order():
    model, method = ref.set_up(LaneAnnealing, goal="optimize")
    runs = method.begin(model, WIDTH, 0, "reference")
    x = best = numbered(runs.best_states())
    u = ref.uniforms(runs.streams[0])
    noise = np.array([int(next(u) * 2**32) for _ in range(WIDTH)], np.uint32)
    for beta in BETAS:
        for bit in ref.EVERY_BIT:
            noise = noise * 741103597 + 1442695041
            # The lanes take log₂ to be linear between powers of two.
            mantissa, exponent = np.frexp(noise / 2**32)
            tests = 2.0 ** (exponent + 2 * mantissa - 2)
            x = np.where(tests < ref.acceptance(x, bit, beta), x ^ (1 << bit), x)
        best = np.where(ref.F[x] > ref.F[best], x, best)
    method.cool(model, runs, COOLING, np.inf, Context())
    assert np.array_equal(numbered(-runs.signs[0].T), x)
    assert np.array_equal(numbered(runs.best_states()), best)
