"""Whatever form a matrix is given in, the request carries the same numbers."""

import io
import json
from unittest import mock

import numpy as np
import pytest
import scipy.sparse as sp
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays
from pydantic import TypeAdapter

from manywalks_client import InvalidRequest, _encoding, _requests
from schemas.arrays import CooMatrix, Matrix, MatrixFile

MATRIX = TypeAdapter(Matrix)
matrices = arrays.arrays(
    st.sampled_from([np.bool_, np.int8, np.uint32, np.float32, np.float64]),
    arrays.array_shapes(min_dims=2, max_dims=2),
    elements={"allow_nan": False, "allow_infinity": False},
)
forms = st.sampled_from(
    [np.asfortranarray, np.ndarray.tolist, sp.csc_array, sp.lil_matrix, sp.dok_array]
)


@given(matrices, forms, st.sampled_from([0, 10_000]))
def test_a_matrix_arrives_exactly_inline_or_in_binary(matrix, form, inline_numbers):
    uploaded = io.BytesIO()

    def upload(file, _):
        uploaded.write(file.read())
        uploaded.seek(0)
        return "file_" + "0" * 32

    with mock.patch.object(_encoding, "INLINE_NUMBERS", inline_numbers):
        encoded = _encoding.Encoder(upload).encode(form(matrix), "/problem/A")
    sent = MATRIX.validate_json(json.dumps(encoded))
    if isinstance(sent, CooMatrix):
        sent = sp.coo_array((sent.data, (sent.row, sent.col)), tuple(sent.shape)).toarray()
    elif isinstance(sent, MatrixFile):
        sent = np.load(uploaded) if sent.format == "npy" else sp.load_npz(uploaded).toarray()
    np.testing.assert_array_equal(sent, matrix)


def test_a_dok_matrix_is_not_taken_for_a_dictionary():
    matrix = sp.dok_array(np.diag([2.0, 0, 3]))
    for request, field in [
        (_requests.linear_system(matrix, [1, 1, 1], {}), "A"),
        (_requests.qubo(matrix, {}), "Q"),
        (_requests.polytope(matrix, [1, 1, 1], None, None, None, {}), "A_ub"),
    ]:
        sent = _encoding.Encoder(None).encode(request)["problem"][field]
        assert (sent["shape"], sent["data"]) == ([3, 3], [2, 3])


@pytest.mark.parametrize(
    ("bounds", "advice"),
    [((np.zeros(3), np.ones(3)), "column_stack"), ("bounds.csv", "cannot be a file")],
)
def test_bounds_in_another_form_are_told_the_right_one(bounds, advice):
    with pytest.raises(InvalidRequest, match=advice):
        _encoding.Encoder(None).encode(bounds, "/problem/bounds")
