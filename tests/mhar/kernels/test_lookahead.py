from concurrent.futures import ThreadPoolExecutor
from threading import Event

import pytest

from workers.mhar.kernels.cpu.lookahead import Lookahead


def test_a_thread_that_would_wait_makes_the_next_value():
    made, first_begun, second_made = [], Event(), Event()

    def make(number):
        made.append(number)
        if number == 0:
            first_begun.set()
            assert second_made.wait(30)
        second_made.set()
        return 10 * number

    values = Lookahead(make, threads=2)
    with ThreadPoolExecutor(1) as pool:
        other = pool.submit(values.get, 0)
        assert first_begun.wait(30)
        assert [values.get(0), values.get(1), other.result()] == [0, 10, 0]
    assert made == [0, 1]


def test_old_values_are_dropped_and_made_again():
    made = []
    values = Lookahead(lambda number: made.append(number) or number, threads=1)
    assert [values.get(number) for number in (*range(10), 9, 0)] == [*range(10), 9, 0]
    assert made == [*range(10), 0]


def test_a_failure_reaches_every_thread_that_needs_the_value():
    values = Lookahead(lambda number: 1 / number, threads=2)
    for _ in range(2):
        with pytest.raises(ZeroDivisionError):
            values.get(0)
