"""Volumes against exact ones."""

import numpy as np
import pytest

from tests.mhar.bodies import (
    box,
    gaussian,
    sample,
    simplex,
)


def test_stated_errors_of_volumes_cover_the_truth():
    found = [sample(simplex(6), seed=seed, volume=True).findings.volume for seed in range(30)]
    exact = np.log(6**0.5 / 120)
    scores = np.array([(one.log_volume - exact) / one.standard_error for one in found])
    assert abs(scores.mean()) < 4 / 30**0.5 and 0.6 < scores.std() < 1.5


def test_the_volume_is_the_polytopes_whatever_the_density():
    found = sample(box((0, 2), (10, 13)), volume=True, **gaussian(None)).findings
    assert found.volume.volume == pytest.approx(6, rel=0.03) and found.mean[1] < 10.2
