"""Excel, Parquet, MATLAB and GraphML files, labelled npz, and archives of any file."""

import gzip
import io
import tarfile
import zipfile
from contextlib import suppress

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest
from scipy import sparse
from scipy.io import savemat

from schemas.errors import Refusal
from tests.formats.files import (
    SAMPLES,
    links,
    plain,
    read,
    read_like,
    refused,
    sample,
    saved,
    warned,
)
from workers.context import Context, Limits
from workers.formats.matrices import read_graph, read_matrix, read_vector

VALUES = [[0.1, 1 / 3], [0, -4000]]
LEVELS = pd.MultiIndex.from_tuples([("US", "food"), ("US", "steel")], names=["region", "sector"])
EDGES = pd.DataFrame(
    {"source": ["#x", "007", "7"], "target": ["007", "7", "#x"], "weight": [1, 2.5, 3]}
)
LINKS = {("#x", "007"): 1, ("007", "7"): 2.5, ("7", "#x"): 3}


def workbook(*sheets):
    book = openpyxl.Workbook()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    return saved(book.save)


def zipped(members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


def taped(members):
    stream = io.BytesIO()
    with tarfile.open(fileobj=stream, mode="w:gz") as archive:
        for name, content in members.items():
            data = content.encode() if isinstance(content, str) else content
            info = tarfile.TarInfo(name)
            info.size = len(data)
            archive.addfile(info, io.BytesIO(data))
    return stream.getvalue()


def graphml(graph):
    return "\n".join(nx.generate_graphml(graph))


@pytest.mark.parametrize("writer", ["to_excel", "to_parquet"])
@pytest.mark.parametrize(
    ("labels", "names"),
    [(["a", "#b"], ["a", "#b"]), ([11, 21], ["11", "21"]), (LEVELS, ["US/food", "US/steel"])],
)
def test_a_labelled_table_from_pandas(writer, labels, names):
    content = saved(getattr(pd.DataFrame(VALUES, labels, labels), writer))
    for reader in (read_matrix, read_graph):
        contents = read(reader, content)
        assert (contents.row_names, contents.column_names) == (names, names)
        np.testing.assert_allclose(contents.matrix.toarray(), VALUES, rtol=1e-15)


@pytest.mark.parametrize("writer", ["to_excel", "to_parquet"])
@pytest.mark.parametrize("index", [True, False])
def test_edges_and_a_vector_from_pandas(writer, index):
    assert links(read(read_graph, saved(getattr(EDGES, writer), index=index))) == LINKS
    table = pd.DataFrame({"node": [7, 5], "weight": [1.5, 2]})
    table = table.set_index("node") if index else table
    vector = read(read_vector, saved(getattr(table, writer), index=index))
    assert (vector.names, vector.values.tolist()) == (["7", "5"], [1.5, 2])


@pytest.mark.parametrize("kind", ["int64", "uint16", "float64", "str", "category"])
def test_parquet_nodes_of_any_type(kind):
    table = pd.DataFrame({"u": [9, 5, 7], "v": [5, 7, 9]}).astype(kind)
    contents = read(read_graph, saved(table.to_parquet, row_group_size=2))
    assert links(contents) == {("9", "5"): 1, ("5", "7"): 1, ("7", "9"): 1}


def test_a_sheet_may_have_titles_margins_and_neighbours():
    rows = [["Loads, 2024"], [], [None, "a", "b"], [None, 1, "2"], [None, 3.5, 4]]
    contents, warnings = warned(read_matrix, workbook([["A cover"]], rows))
    assert (plain(contents.matrix), contents.column_names) == ([[1, 2], [3.5, 4]], ["a", "b"])
    assert sorted(warnings) == ["several_sets", "title_skipped"]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (workbook([[1, 2, 3], [4, None, 6]]), "line 2: column 2 is empty"),
        (workbook([[1], [None], [3]]), "line 2: column 1 is empty"),
        (workbook([[1, 2], [3, "#DIV/0!"]]), "line 2: '#DIV/0!' is not a number"),
        (workbook([[1, 2], [3, pd.Timestamp("2024-01-02")]]), "line 2"),
        (workbook([[1, "=A1+1"], [3, "=A2+1"]]), "formula"),
        (workbook(), "no sheet with content"),
        (zipped({"xl/workbook.xml": "<workbook/>"}), "not a whole Excel workbook"),
        (saved(pd.DataFrame({"a": [1, None]}).to_parquet), "'a' is empty in row 1"),
        (saved(pd.DataFrame({"a": [pd.Timestamp(0)]}).to_parquet), "does not hold numbers"),
        (saved(savemat, {"A": np.eye(2), "B": np.eye(2)}), "the arrays 'A, B'"),
        (saved(savemat, {"A": 1j * np.eye(2)}), "real numbers"),
        (zipped({"a.csv": "1", "a_v2.csv": "2"}), "holds 2 files"),
        (taped({"README": "1"}), "without a file of data"),
        (graphml(nx.path_graph(3))[:-9], "cut short"),
        ('<!DOCTYPE x [<!ENTITY a "b">]>\n' + graphml(nx.path_graph(3)), "entities"),
        (saved(np.savez, A=np.eye(2), row_names=["a"]), "`row_names` must hold"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_faults_are_named(content, words):
    assert words in refused(read_matrix, content)


@pytest.mark.parametrize("form", [np.array, sparse.csc_array])
def test_a_matlab_file_gives_its_matrix_and_its_b(form):
    system = {"A": form(VALUES), "b": [[1.0], [2.0]]}
    problem = {"Problem": system | {"name": "HB/x", "id": 7, "x": [[3.0], [4.0]]}}
    for variables in (system | {"n": 2}, problem):
        content = saved(savemat, variables, do_compression=True)
        contents = read(read_matrix, content)
        assert (plain(contents.matrix), plain(contents.right_hand_side)) == (VALUES, [1, 2])
        assert read(read_vector, content).values.tolist() == [1, 2]


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiDiGraph])
def test_graphml_is_the_graph_that_networkx_wrote(kind):
    graph = kind([("a", "b & c", {"weight": 2}), ("b & c", "d", {"weight": 0.5}), ("d", "d", {})])
    graph.add_edge("a", "b & c", weight=3)
    graph.add_node("alone")
    contents = read(read_graph, graphml(graph))
    assert contents.column_names == list(graph)
    assert plain(contents.matrix) == nx.to_numpy_array(graph).tolist()


def test_graphml_follows_the_request():
    content = graphml(nx.Graph([("a", "b", {"km": 7})]))
    assert warned(read_graph, content)[1] == ["columns_skipped"]
    assert links(read(read_graph, content, weight="km", undirected=False)) == {("a", "b"): 7}


def test_npz_may_carry_names():
    arrays = np.load(io.BytesIO(saved(sparse.save_npz, sparse.csr_array(VALUES))))
    contents = read(
        read_matrix, saved(np.savez, **arrays, row_names=[3, 9], column_names=["a", "b"])
    )
    assert (list(contents.row_names), contents.column_names) == (["3", "9"], ["a", "b"])


@pytest.mark.parametrize("pack", [zipped, taped])
@pytest.mark.parametrize("name", SAMPLES)
def test_any_file_may_come_in_an_archive(name, pack):
    members = {
        "d/data": gzip.compress(sample(name).encode()),
        "__MACOSX/d/._data": "",
        "README": "",
    }
    assert read_like(name, pack(members)) == read_like(name)


def test_a_suitesparse_download_brings_its_right_hand_side():
    side = "%%MatrixMarket matrix array real general\n3 1\n1\n2\n3\n"
    members = {"m/m_b.mtx": side, "m/m.mtx": sample("matrix.mtx"), "m/m_coord.mtx": side}
    contents = plain(read(read_matrix, taped(members)))
    assert (contents["matrix"], contents["right_hand_side"]) == (
        read_like("matrix.mtx")["matrix"],
        [1, 2, 3],
    )


@pytest.mark.parametrize(
    "content",
    [
        zipped({"a.csv": "0\n" * 10**6}),
        taped({"a.csv": "0\n" * 10**6}),
        saved(pd.DataFrame({"a": np.zeros(10**6)}).to_parquet),
        workbook([[None] * 16000 + [1]] * 3),
    ],
    ids=["zip", "tar", "parquet", "xlsx"],
)
def test_what_unpacks_beyond_the_limits_is_refused(content):
    refused(read_matrix, content, "limit_exceeded", context=Context(limits=Limits(10**6)))


@pytest.mark.parametrize(
    "content",
    [
        saved(EDGES.to_parquet),
        saved(EDGES.to_excel),
        saved(savemat, {"A": sparse.csc_array(VALUES)}),
        graphml(nx.from_pandas_edgelist(EDGES, edge_attr=True)).encode(),
        zipped({"a.csv": EDGES.to_csv()}),
        gzip.decompress(taped({"a.csv": EDGES.to_csv()}))[:1024],
    ],
    ids=["parquet", "xlsx", "mat", "graphml", "zip", "tar"],
)
def test_a_damaged_file_is_read_or_refused_but_never_crashes(content):
    random = np.random.default_rng(0)
    for at in random.integers(len(content), size=40):
        for damaged in (content[:at], content[:at] + random.bytes(1) + content[at + 1 :]):
            with suppress(Refusal):
                assert np.isfinite(read(read_graph, damaged).matrix.data).all()
