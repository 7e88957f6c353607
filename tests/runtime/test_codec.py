import io
import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays
from scipy import sparse

from schemas.results import Notice
from tests.support.local import stored
from workers.runtime import codec
from workers.sampler import Shard

leaves = (
    st.none()
    | st.booleans()
    | st.integers()
    | st.floats()
    | st.text()
    | st.builds(np.float32, st.floats(width=32))
    | st.builds(np.uint64, st.integers(0, 2**64 - 1))
    | st.builds(range, st.integers(0, 9), st.integers(0, 9))
    | st.builds(Shard, st.integers(), st.integers())
    | st.builds(Notice, code=st.text(), detail=st.text())
    | arrays.arrays(
        st.sampled_from(["f8", "f4", "u8", "i1", "?"]),
        arrays.array_shapes(min_dims=0, min_side=0, max_side=3),
    )
)
values = st.recursive(
    leaves,
    lambda inner: (
        st.lists(inner)
        | st.tuples(inner, inner)
        | st.dictionaries(st.text() | st.integers(), inner)
    ),
    max_leaves=8,
)


@given(values)
def test_a_value_comes_back_as_it_was(value):
    with np.printoptions(floatmode="unique"):
        assert repr(stored(value)) == repr(value)


def test_arrays_keep_their_layout_and_stay_shared_and_writable():
    array = np.asfortranarray(np.arange(6.0).reshape(2, 3))
    first, second, matrix = stored((array, array, sparse.csc_array(array)))
    assert first is second
    assert first.flags.f_contiguous and first.flags.writeable
    assert isinstance(matrix, sparse.csc_array)
    np.testing.assert_array_equal(matrix.toarray(), array)


def altered(**fields):
    codec.dump(None, file := io.BytesIO())
    return io.BytesIO(json.dumps(json.loads(file.getvalue()) | fields).encode())


@pytest.mark.parametrize("change", [{"format_version": 1}, {"format_version": 99}, {"source": "0"}])
def test_a_file_of_another_release_is_not_read(change):
    with pytest.raises(codec.Outdated):
        codec.load(altered(**change))


@pytest.mark.parametrize(
    "name", ["pathlib:Path", "workers.context:Path", "workers.kinds:sampler_for"]
)
def test_a_stored_file_cannot_name_other_code(name):
    file = altered(value={"call": [name, ["x"]]})
    with pytest.raises(ValueError, match="not one of our classes"):
        codec.load(file)
