"""What a result reports beside its draws."""

import numpy as np
import pytest

from schemas.pns import PnsOptions
from tests.pns.exact import WARM, codes, run, xorsat
from tests.support import local
from workers.pns.sampler import SAMPLER


def test_the_standard_error_is_the_spread_between_seeds():
    runs = [run(WARM, seed=seed, samples=1000, steps=300).findings for seed in range(60)]
    z = [(found.mean_value - 22.699178) / found.standard_error for found in runs]
    assert 0.75 < np.sqrt(np.mean(np.square(z))) < 1.3


def test_resolved_options_can_be_submitted_again():
    for problem, options in [(WARM, {"algorithm": "pns"}), (xorsat(0), {"goal": "optimize"})]:
        resolved = run(problem, **options).result["options"]
        assert PnsOptions.model_validate(resolved).steps
        again = run(problem, **resolved)
        assert "unused_option" not in codes(again) and again.result["options"] == resolved


@pytest.mark.parametrize("body", SAMPLER.rehearsals)
def test_every_kind_of_run_has_its_plots(body):
    plots = local.run(body).plots
    assert {"histogram", "line", "bars"} <= {plot.type for plot in plots}
    assert all(series.y for plot in plots for series in plot.series)
