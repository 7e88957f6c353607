import numpy as np
import pytest

from workers.stats.order import order_statistics


@pytest.mark.parametrize("count", [1, 2, 17, 1000, 20_011])
def test_order_statistics_are_those_of_a_sort_whatever_the_values(count):
    normal = np.random.default_rng(0).normal(size=count)
    rare = np.where(np.arange(count) % 97 == 1, 1e9 * normal, 0.0)
    columns = [normal, np.sort(normal), np.exp(30 * normal), normal.round(), rare, 0 * normal]
    rows = np.column_stack([*columns, 1e-310 * normal, 1e300 * normal, 1 + 1e-15 * normal])
    ranks = np.array([count - 1, 0, count // 40, count // 2, count // 2])
    np.testing.assert_array_equal(order_statistics(rows, ranks), np.sort(rows, axis=0)[ranks])


def test_rows_may_be_wider_than_a_block_and_strided():
    rows = np.random.default_rng(0).random((200, 1400))[::2, ::2]
    np.testing.assert_array_equal(order_statistics(rows, np.arange(100)), np.sort(rows, axis=0))
