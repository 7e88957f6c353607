"""Merging the moments of bins."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from workers.multiway.kernels.cpu.moments import Moments


@given(arrays(float, st.tuples(st.integers(2, 30), st.just(2)), elements=st.integers(-9, 9)))
def test_merged_moments_equal_those_of_the_whole(values):
    cut = len(values) // 3 + 1
    merged = Moments.of(values[:cut], 5, True) + Moments.of(values[cut:], 5, True)
    distance = values - values.mean(axis=0)
    assert merged.mean == pytest.approx(values.mean(axis=0))
    for power, found in enumerate((merged.m2, merged.m3, merged.m4), 2):
        assert found == pytest.approx(5 * (distance**power).sum(axis=0), abs=1e-7)
