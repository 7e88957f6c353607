"""Labelled data is matched by its labels, or refused."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import TypeAdapter, ValidationError

from schemas.arrays import Bounds, CooMatrix, MatrixFile, NamedVector
from schemas.errors import Refusal
from workers.context import Context, LocalFile
from workers.formats.inline import load_matrix, load_sparse_vector, load_square, load_vector
from workers.formats.matching import match_columns, match_square
from workers.names import Names, NumberLabels

FILE = MatrixFile(type="file", file="file_" + "0" * 32)
XYZ = Names(["x", "y", "z"], 3)


@pytest.fixture
def holding(tmp_path):
    def context(content):
        (tmp_path / "upload").write_text(content)
        return Context(files={FILE.file: LocalFile("upload", tmp_path / "upload")})

    return context


def named(**values):
    return NamedVector(type="named", values=values)


def labelled(matrix, rows, columns):
    row, col = np.nonzero(matrix)
    entries = {"row": row.tolist(), "col": col.tolist(), "data": matrix[row, col].tolist()}
    shape = list(matrix.shape)
    return CooMatrix(type="coo", shape=shape, **entries, row_names=rows, column_names=columns)


@pytest.mark.parametrize(
    "content", ["name,b\nz,3\nx,1\ny,2\n", "z,x,y\n3,1,2\n", ",0\n0,1\n1,2\n2,3\n", "1\n2\n3\n"]
)
def test_a_vector_file_takes_the_order_of_the_problem(holding, content):
    context = holding(content)
    assert load_vector(FILE, "/b", context, XYZ).tolist() == [1, 2, 3]
    assert not context.warnings


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("name,b\nZ,3\nx,1\ny,2\n", "no variable 'Z'; did you mean 'z'"),
        ("name,b\nu,3\nv,1\nw,2\n", "no variable 'u'"),
        ("name,b\nx,3\nx,1\ny,2\n", "gives 'x' more than once"),
        ("name,b\nx,1\nz,2\n", "leaves out 'y'"),
        ("1\n2\n", "has 2 entries, but needs 3"),
    ],
)
def test_labels_that_do_not_fit_are_refused(holding, content, words):
    with pytest.raises(Refusal, match=f"^/b: .*{words}"):
        load_vector(FILE, "/b", holding(content), XYZ)


def test_names_left_out_are_zero_only_where_that_is_asked():
    assert load_vector(named(z=3, x=1), "/b", Context(), XYZ, "zero").tolist() == [1, 0, 3]
    with pytest.raises(Refusal, match="leaves out 'y'"):
        load_vector(named(z=3, x=1), "/b", Context(), XYZ)


def test_a_problem_without_names_takes_indices_and_tells_of_labels(holding):
    unnamed = Names(None, 2)
    assert load_vector(named(**{"1": 5, "0": 4}), "/b", Context(), unnamed).tolist() == [4, 5]
    with pytest.raises(Refusal, match="they have no names"):
        load_vector(named(u=4, v=5), "/b", Context(), unnamed)
    context = holding("u,4\nv,5\n")
    assert load_vector(FILE, "/b", context, unnamed).tolist() == [4, 5]
    assert [notice.code for notice in context.warnings] == ["labels_unused"]


def test_a_sparse_vector_needs_nothing_of_the_size_of_the_problem():
    given = named(**{"900000000000": 2, "7": 1, "8": 0})
    indices, values = load_sparse_vector(given, "/b", Context(), Names(None, 10**12))
    assert (indices.tolist(), values.tolist()) == ([7, 9 * 10**11], [1, 2])


def test_numbered_nodes_are_found_only_as_they_are_spelt():
    nodes = Names(NumberLabels(np.array([-3, 7, 10])), 3, "node")
    found = [nodes.find(name) for name in ("-3", "7", "10", "007", "0", "11", "7.0")]
    assert found == [0, 1, 2, None, None, None, None]


@settings(max_examples=25)
@given(st.permutations(range(3)), st.permutations(range(3)))
def test_a_matrix_in_any_order_is_the_same_matrix(rows, columns):
    matrix, labels = np.arange(9.0).reshape(3, 3), np.array(XYZ.labels)
    value = labelled(matrix[np.ix_(rows, columns)], labels[rows].tolist(), labels[columns].tolist())
    contents = load_matrix(value, "/Q", Context())
    assert (match_square(contents, XYZ, "/Q", Context()).toarray() == matrix).all()
    assert (match_columns(contents, XYZ, "/Q", Context()).toarray() == matrix[rows]).all()


def test_a_table_in_two_orders_takes_no_vector_by_position(holding):
    context = holding(",b,a\na,1,2\nb,3,4\n")
    contents = load_square(FILE, "/H", context)
    assert contents.matrix.toarray().tolist() == [[3, 4], [1, 2]]
    assert load_vector(named(a=1, b=2), "/b", context, contents.rows()).tolist() == [2, 1]
    with pytest.raises(Refusal, match="either order could be meant"):
        load_vector([1, 2], "/b", context, contents.rows())


def test_names_that_differ_only_in_a_sign_are_kept_apart(holding):
    contents = load_square(FILE, "/H", holding(",x+,x-\nx-,1,2\nx+,3,4\n"))
    assert contents.matrix.toarray().tolist() == [[3, 4], [1, 2]]


def test_headers_as_r_rewrites_them_keep_the_names_of_the_rows(holding):
    contents = load_square(FILE, "/H", holding('"","X11","a.b"\n"11",1,2\n"a b",3,4\n'))
    assert contents.column_names == ["11", "a b"]


def test_a_misspelt_row_is_refused(holding):
    with pytest.raises(Refusal, match="'Up'; did you mean 'up'"):
        load_square(FILE, "/H", holding(",out,up\nUp,1,2\nout,3,4\n"))


def test_all_lows_then_all_highs_is_told_from_bounds():
    with pytest.raises(ValidationError, match=r"give one \[low, high\] for each variable"):
        TypeAdapter(Bounds).validate_python([[0, 0, 0], [1, 1, 1]])
