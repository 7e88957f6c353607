"""What the pilot and the schedules choose when options are left out."""

import numpy as np
import pytest

from tests.pns.exact import LIMIT, TWO_WELLS, WARM, qubo, qubo_values, random_qubo, run


def test_tempering_is_switched_on_only_when_chains_disagree():
    trapped, free = run(TWO_WELLS).findings, run(WARM).findings
    assert trapped.options.tempering and trapped.converged and not free.options.tempering
    assert abs(trapped.mean[0] - 1 / (1 + np.exp(-1))) < LIMIT * trapped.mean_standard_error[0]
    assert trapped.diagnostics.betas[0] == 1 and min(trapped.diagnostics.swap_rates) > 0.2


def test_auto_stops_rejecting_when_it_is_cold():
    assert run(WARM, beta=0.3).findings.algorithm == "metropolis"
    assert run(WARM, beta=30, tempering=False).findings.algorithm == "rejection_free"


@pytest.mark.parametrize("scale", [1e-300, 1e-6, 1e6, 1e100])
@pytest.mark.parametrize("algorithm", ["metropolis", "pns"])
def test_schedules_follow_the_scale(scale, algorithm):
    Q = random_qubo(3, 1)
    found = run(qubo(Q * scale), goal="optimize", algorithm=algorithm, steps=2000).findings
    assert found.best_value == pytest.approx(qubo_values(Q).max() * scale, rel=1e-12, abs=0)
    assert found.diagnostics.hits > found.diagnostics.runs / 2
