"""Matrix Market, Harwell-Boeing, npy and npz."""

import numpy as np
import pytest
from scipy import sparse

from schemas.arrays import CooMatrix, MatrixFile
from schemas.errors import Refusal
from tests.formats.files import (
    HERE,
    plain,
    read,
    read_like,
    read_vector,
    refused,
    sample,
    saved,
    warned,
)
from workers.context import Context, LocalFile
from workers.formats.inline import load_graph, load_matrix, load_vector
from workers.formats.matrices import read_graph, read_matrix
from workers.formats.sparse import NotFinite

GENERAL = "%%MatrixMarket matrix coordinate real general\n"
SYMMETRIC = GENERAL.replace("general", "symmetric")


@pytest.mark.parametrize(
    ("name", "matrix", "warnings"),
    [
        ("bigint.mtx", [[3e9]], []),
        ("decimal_comma.mtx", [[1.5]], []),
        ("fortran_D.mtx", [[1500, 0], [0, 2.5e-101]], []),
        ("int_with_exp.mtx", [[1e16, 0], [0, 2.7]], ["not_integers"]),
        ("one_percent.mtx", [[0, 1], [1, 0]], []),
        ("skew_coord.mtx", [[0, -3], [3, 0]], []),
        ("sym_both.mtx", [[4, -1], [-1, 4]], ["both_triangles"]),
        ("trail_space_no_newline.mtx", [[4]], []),
        ("rhs.rua", [[4, 0], [-1, 3]], []),
        ("sym.rsa", [[4, -1], [-1, 3]], []),
    ],
)
def test_files_that_other_readers_get_wrong(name, matrix, warnings):
    contents, codes = warned(read_matrix, (HERE / "cases" / name).read_bytes())
    assert (plain(contents.matrix), codes) == (matrix, warnings)
    assert plain(contents.right_hand_side) == ([1, 2] if name == "rhs.rua" else None)


@pytest.mark.parametrize("named", [True, False])
@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("no_banner.mtx", "symmetry is unknown"),
        ("truncated.mtx", "line 2: declares 3 entries, but the file has only 1"),
        ("one_based.npz", "column index 2 is out of range"),
    ],
)
def test_files_that_other_readers_accept(name, words, named):
    content = (HERE / "cases" / name).read_bytes()
    assert words in refused(read_matrix, content, name=name if named else "upload")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (GENERAL + "2 2 1\n1 1 1\n2 2 1\n", "line 2: declares 1 entries, but the file has 2"),
        (GENERAL + "2 2 2\n1 1 1\n\n% note\n2 3 1\n", "line 6: column 3 is not a whole number"),
        (GENERAL + "2 2 1\n0 1 1\n", "line 3: row 0 "),
        (GENERAL + "2 2 1\n1.5 1 1\n", "line 3: row 1.5 "),
        (GENERAL + "2 2 2\n1 1 1\n2 2\n", "line 4: has 2 numbers"),
        (GENERAL + "2 2 1\n1 1 1_0\n", "line 3: '1_0' is not a number"),
        (GENERAL + "2 2 1\n1 1 50%\n", "line 3: '50%' is not a number"),
        (GENERAL + "2 2 1\n1 1 1,500\n", "line 3: the comma"),
        (GENERAL + "2 2 2\n1 1 1.5\n2 2 1,5\n", "line 4: the comma"),
        (GENERAL + "2 2 1\n1 1 1e999\n", "line 3: holds inf"),
        (GENERAL + "1 1 2\n1 1 1e308\n1 1 1e308\n", "finite"),
        (GENERAL + "2 -2 1\n1 1 1\n", "line 2: expected `rows columns entries`"),
        (GENERAL.replace("real", "complex") + "1 1 1\n1 1 1 2\n", "complex entries"),
        (GENERAL.replace("general", "lower") + "1 1 0\n", "line 1: the banner"),
        (SYMMETRIC + "2 3 1\n1 1 1\n", "cannot be symmetric"),
        (SYMMETRIC + "2 2 2\n2 1 1\n1 2 5\n", "both (2, 1) and (1, 2)"),
        (GENERAL.replace("general", "skew-symmetric") + "2 2 1\n2 2 1\n", "row 2 has a diagonal"),
        ("%%MatrixMarket matrix array real general\n2 2\n1 2\n3 4\n", "column after column"),
    ],
)
def test_matrix_market_faults_name_their_line(content, words):
    assert words in refused(read_matrix, content)


def test_repeated_entries_add_aloud():
    contents, warnings = warned(read_matrix, GENERAL + "1 1 2\n1 1 2\n1 1 3\n")
    assert (plain(contents.matrix), warnings) == ([[5]], ["duplicate_entries"])


def test_a_matrix_that_is_not_finite_comes_with_its_refusal():
    with pytest.raises(NotFinite) as caught:
        read(read_matrix, GENERAL + "2 2 2\n1 1 3\n2 1 inf\n")
    assert caught.value.matrix.diagonal().tolist() == [3, 0]


def test_a_stated_format_that_the_banner_contradicts_is_refused():
    assert "format `mtx`" in refused(read_matrix, sample("matrix.mtx"), format="csv")


@pytest.mark.parametrize("form", ["{:.17g}", "{:+.16E}", "  {:.17g}\t", "{:.16e}D"])
def test_a_file_of_many_blocks_is_exact_and_keeps_its_lines(form):
    values = np.random.default_rng(0).standard_normal(40_000) * 1e-5
    words = [form.format(value) for value in values]
    words = [word[:-1].replace("e", "D") if word[-1] == "D" else word for word in words]
    rows = [f"{index} 1 {word}\n" for index, word in enumerate(words, 1)]
    head = GENERAL + "40000 1 40000\n"
    assert (read(read_vector, head + "".join(rows)) == values).all()
    for fault, words in (("1 1 1.5x", "'1.5x'"), ("1 1", "has 2"), ("\n1 9 1", None)):
        damaged = head + "".join([*rows[:30_000], fault + "\n", *rows[30_001:]])
        expected = f"line 30003: {words}" if words else "line 30004: column 9"
        assert expected in refused(read_vector, damaged)


def test_harwell_boeing_takes_fields_that_touch_and_its_right_hand_side():
    assert read_like("matrix.rua")["right_hand_side"] == [1, -2.5, 0]


def test_harwell_boeing_takes_a_sparse_right_hand_side():
    head, _, body = sample("matrix.rua").partition("F                          1             0")
    body = body.rsplit("\n", 2)[0] + "\n  1  2\n  3\n  8.000000E+00\n"
    assert read_like("matrix.rua", head + "M  1  1" + body)["right_hand_side"] == [0, 0, 8]


def test_rutherford_boeing_patterns_are_ones():
    content = "title\n 2 1 1 0\npsa 2 2 2 0\n(3i2) (2i1)\n 1 3 3\n12\n"
    assert plain(read(read_matrix, content).matrix) == [[1, 1], [1, 0]]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("RUA", "CUA", "complex"),
        ("RUA", "RUE", "assembled"),
        ("  1  3  6  7", "  1  6  3  7", "line 6: column pointers"),
        ("  1  2  3  3", "  1  2  3  4", "line 7: row 4"),
        ("0.70000000D+01", "             7", "line 8: from here on, some values lack"),
        ("0.70000000D+01", "", "line 9: the section that ends here has 5 values"),
        ("(4D14.8)", "(4X14)", "line 4: expected 3 Fortran formats"),
    ],
)
def test_harwell_boeing_faults_name_their_line(old, new, words):
    assert words in refused(read_matrix, sample("matrix.rua").replace(old, new))


class Trap:
    def __reduce__(self):
        return pytest.fail, ("a pickle was loaded",)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (saved(np.save, np.array([Trap()])), "never loaded"),
        (saved(np.savez, A=np.array([Trap()])), "never loaded"),
        (saved(np.save, np.ones(4))[:-1], "declares 32 bytes"),
        (saved(np.save, np.ones(4))[:20], "header"),
        (saved(np.save, np.ones((2, 2, 2))), "two dimensions"),
        (saved(np.save, np.ones(2, complex)), "complex"),
        (saved(np.save, np.array(["1"])), "text"),
        (saved(np.save, np.array([[1, np.nan]])), "row 0, column 1"),
        (saved(np.savez, A=np.ones(2), b=np.ones(2)), "'A, b'"),
        (saved(np.savez, A=np.ones(2))[:-30], "not a whole npz"),
        (saved(np.savez, format="csr", shape=[2, 2], data=[1.0]), "missing"),
        (
            saved(np.savez, format="csr", shape=[2, 2], data=[1.0], indices=[0], indptr=[0, 5, 1]),
            "indptr",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_numpy_faults_are_refused(content, words):
    assert words in refused(read_matrix, content)


@pytest.mark.parametrize("shape", [(3,), (1, 3), (3, 1)])
def test_a_vector_is_a_row_or_a_column(shape):
    values = np.array([2.0, 0, 5]).reshape(shape)
    assert read(read_vector, saved(np.save, values)).tolist() == [2, 0, 5]
    assert read(read_vector, saved(sparse.save_npz, sparse.coo_array(values))).tolist() == [2, 0, 5]


def test_the_wrong_shape_is_refused():
    assert "3 × 3 matrix where a vector" in refused(read_vector, sample("matrix.mtx"))
    assert "must be square" in refused(read_graph, saved(np.save, np.ones((2, 5))))


def test_inline_values_take_the_form_of_files():
    context = Context(files={"file_" + "0" * 32: LocalFile("m", HERE / "cases" / "sym.rsa")})
    listed = CooMatrix(
        type="coo", shape=[2, 2], row=[1, 0, 0, 0, 1], col=[1, 1, 0, 0, 0], data=[3, -1, 1, 3, -1]
    )
    for value in ([[4, -1], [-1, 3]], listed, MatrixFile(type="file", file="file_" + "0" * 32)):
        assert plain(load_matrix(value, "/A", context).matrix) == [[4, -1], [-1, 3]]
    assert plain(load_vector([1, 2], "/b", context)) == [1, 2]
    with pytest.raises(Refusal, match="/graph: is 1 × 2"):
        load_graph([[1, 2]], "/graph", context)
