import csv
import io
import json
from unittest import mock

import numpy as np
import pyarrow.parquet as pq
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays

from app import tables
from workers.broker.records import Table
from workers.broker.storage import FolderStorage


def stored(folder, array, row_axes, names=None):
    storage = FolderStorage(folder)
    storage.put("a", b"head" + array.tobytes())
    table = Table(
        shape=array.shape, dtype=array.dtype.name, offset=4, row_axes=row_axes, names=names
    )
    return tables.StoredArray(storage, "a", "values", table)


@given(
    array=arrays.arrays(
        st.sampled_from([np.float64, np.float32, np.int8, np.int64]),
        arrays.array_shapes(min_dims=1, max_dims=3, min_side=0, max_side=4).filter(
            lambda shape: all(shape[1:])
        ),
        elements={"allow_nan": False, "allow_infinity": False},
    ),
    block=st.integers(1, 20),
)
def test_every_format_reads_back_exactly_whatever_the_block(tmp_path_factory, array, block):
    source = stored(tmp_path_factory.getbasetemp(), array, ["chain", "draw"][: array.ndim])
    flat = array.reshape(-1, array.shape[2] if array.ndim == 3 else 1)
    with mock.patch.multiple(tables, TEXT_BLOCK_VALUES=block, ROW_GROUP_VALUES=block):
        as_json = json.loads(b"".join(tables.as_json(source)))
        _, *lines = csv.reader(io.StringIO(b"".join(tables.as_csv(source, False)).decode()))
        parquet = pq.read_table(io.BytesIO(b"".join(tables.as_parquet(source, False))))
    assert np.array(as_json, array.dtype).tolist() == array.tolist()
    assert np.array(lines, array.dtype).tolist() == flat.tolist()
    assert np.column_stack(parquet.columns).tolist() == flat.tolist()


def test_a_named_vector_has_a_name_on_each_row(tmp_path):
    source = stored(tmp_path, np.array([0.5, np.inf, 2]), ["row"], ["@a", "-7", "b,c"])
    text = b"".join(tables.as_csv(source, False))
    assert text == b'name,values\n\'@a,0.5\n-7,inf\n"b,c",2\n'
    assert json.loads(b"".join(tables.as_json(source))) == [0.5, None, 2]
