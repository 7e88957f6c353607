from dataclasses import dataclass

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from schemas.arrays import MatrixFile
from tests.support.local import file_id
from workers.cache import Cache, Key, size_of
from workers.context import Context


@dataclass
class Graph:
    matrix: sparse.csr_array
    names: list


def upload(number, **options):
    return MatrixFile(type="file", file=file_id(number), **options)


def job(cache):
    """Files 0 and 1 have the same contents."""
    return Context(kept=cache, contents={file_id(0): "a", file_id(1): "a", file_id(2): "b"})


def read(context, given):
    def make():
        context.warn("title_skipped", "Line 1.")
        return Graph(sparse.eye_array(3, format="csr"), ["a", "b", "c"])

    return context.keep(context.key_of(given), make)


def test_a_value_is_found_by_contents_and_options():
    cache = Cache(10**6)
    first = read(job(cache), upload(0))
    assert read(job(cache), upload(1)) is first
    for other in (upload(2), upload(0, format="csv"), [[1.0]]):
        assert read(job(cache), other) is not first


@pytest.mark.parametrize("capacity", [0, 10**6])
def test_every_job_gets_the_warnings_and_none_can_write(capacity):
    cache = Cache(capacity)
    warned = job(cache)
    warned.warn("title_skipped", "Line 1.")
    for context in (warned, job(cache)):
        graph = read(context, upload(0))
        assert [notice.code for notice in context.warnings] == ["title_skipped"]
        with pytest.raises(ValueError, match="read-only"):
            graph.matrix.data[0] = 2


def test_a_value_lasts_as_long_as_an_upload_of_it():
    cache = Cache(10**6)
    context = job(cache)
    first = read(context, upload(0))
    read(context, upload(1))
    context.keep(context.key_of(upload(2)).plus(context.key_of(upload(0))), list)
    cache.forget([file_id(0)])
    assert cache.files() == {file_id(1)}
    assert read(context, upload(1)) is first
    cache.forget([file_id(1)])
    assert cache.size == 0


@given(st.lists(st.integers(0, 1500), min_size=1))
def test_the_newest_values_that_fit_are_kept(sizes):
    cache = Cache(1000)
    for number, size in enumerate(sizes):
        cache.put(key := Key((number,), frozenset()), np.zeros(size, np.uint8), [])
        assert cache.size <= 1000
        assert (cache.get(key) is not None) == (size <= 1000)


def test_names_count_towards_the_size():
    names = [f"node number {index}" for index in range(10_000)]
    assert 65 < size_of(Graph(sparse.eye_array(1, format="csr"), names)) / len(names) < 80
