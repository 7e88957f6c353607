"""qbsolv, dimod, G-set, triplets, OR-Library, QPLIB and knapsack files."""

from contextlib import suppress

import dimod
import pytest
from hypothesis import given
from hypothesis import strategies as st

from schemas.errors import Refusal
from tests.formats.files import SAMPLES, plain, read, read_like, refused, sample, warned
from workers.context import Context, Limits
from workers.formats.models import read_model

with dimod.BQM({"a": 1, "b": 2, "c": 0}, {"ab": 3, "bc": -1}, 0.5, "SPIN").to_file() as stream:
    BINARY = stream.read()


@pytest.mark.parametrize(
    ("name", "names", "offset", "sense"),
    [
        ("model.qubo", ["0", "1", "2"], 0, None),
        ("model.coo", ["0", "1", "2"], 0, None),
        ("model.triplets", ["1", "2", "3"], 0, None),
        ("orlib.txt", ["1", "2", "3"], 0, None),
        ("model.qplib", ["1", "middle", "3"], 7.5, "maximize"),
        ("bqm.json", ["café", "7", "('site', 2)"], 7.5, None),
    ],
)
def test_the_samples_hold_one_model_in_each_convention(name, names, offset, sense):
    model = read_like(name)
    assert model["linear"] == [1.5, 0, -2]
    assert model["quadratic"] == [[0, -3, 0], [0, 0, 0.25], [0, 0, 0]]
    assert (model["names"], model["offset"], model["sense"]) == (names, offset, sense)
    assert model["vartype"] == ("spin" if name == "bqm.json" else "binary")


def test_a_graph_holds_each_edge_once():
    edges = [[0, 1, -1, 0], [0, 0, 2.5, 0], [0, 0, 0, 1], [0, 0, 0, 0]]
    assert read_like("graph.gset")["edges"] == edges


@pytest.mark.parametrize(
    "content",
    [
        sample("items.txt"),
        sample("items.txt") + "\n0 1 1\n",
        "3 10\nvalue weight\n6 4\n5.5 3\n12 7\n",
        "knapPI_1\nn 3\nc 10\nz 17\ntime 0.00\n1,6,4,0\n2,5.5,3,1\n3,12,7,1\n-----\n",
    ],
)
def test_knapsack_forms(content):
    items = plain(read(read_model, content))
    assert (items["values"], items["weights"], items["capacity"]) == ([6, 5.5, 12], [4, 3, 7], 10)


@pytest.mark.parametrize("content", [sample("model.triplets"), "3 3\n1 2\n2 3\n1 3\n"])
def test_a_bare_list_is_never_guessed(content):
    assert "Set `format` to `gset`" in refused(read_model, content)


@pytest.mark.parametrize(
    ("format", "content", "upper", "code"),
    [
        ("gset", "2 2\n1 2 5\n2 1 5\n", 5, "both_triangles"),
        ("orlib", "2 2\n1 2 5\n2 1 5\n", 10, "both_triangles"),
        ("gset", "2 2\n1 1 9\n1 2 5\n", 5, "self_loops"),
        ("triplets", "2 2\n0 1 5\n1 0 1\n", 6, "counted_from_zero"),
        (None, "2\n2 1\n1 2 5\n3 1\n1 3 7\n", 10, "several_problems"),
        (None, "p qubo 0 2 1 0\n0 1 5\n", 5, "miscounted"),
    ],
)
def test_a_judgement_is_told(format, content, upper, code):
    model, warnings = warned(read_model, content, format=format)
    matrix = model.edges if format == "gset" else model.quadratic
    assert (plain(matrix), warnings) == ([[0, upper], [0, 0]], [code])


@pytest.mark.parametrize(
    ("name", "old", "new", "words"),
    [
        ("model.qubo", "3 2 2", "3 2 3", "line 2: declares 5 entries, but the file has only 4"),
        ("model.qubo", "1 2 0.25", "1 3 0.25", "line 7: variable 3"),
        ("model.qubo", "p qubo 0 3 2 2\n", "", "has no line `p qubo"),
        ("model.coo", "# vartype=BINARY\n", "", "bits or spins"),
        ("model.coo", "0 0 1.5", "O 0 1.5", "line 2: 'O' is not a number"),
        ("model.coo", "-3", "nan", "line 3: holds nan"),
        ("graph.gset", "3 4 1", "2 1 7", "both (2, 1) and (1, 2)"),
        ("graph.gset", "3 4 1", "3 5 1", "line 5: variable 5"),
        ("model.qplib", "QBN", "QBQ", "line 3: type 'QBQ' has quadratic constraints"),
        ("model.qplib", "3 # quadratic", "2 # quadratic", "line 9: expected one number"),
        ("model.qplib", "3 # quadratic", "4 # quadratic", "line 10: has 1 numbers"),
        ("items.txt", "12 7", "12 -7", "line 4: a weight cannot be negative"),
        ("items.txt", "3 10", "2 10", "line 1: declares 2 items"),
        ("bqm.json", "[0, 2]", "[0, 3]", "a pair is not of two of its variables"),
        ("bqm.json", "[0, 2]", "[0]", "not as many pairs"),
        ("bqm.json", '"café"', '"7"', "label '7' occurs twice"),
        ("bqm.json", "BinaryQuadraticModel", "SampleSet", "is not a dimod"),
    ],
)
def test_faults_name_their_place(name, old, new, words):
    assert old in sample(name)
    content = sample(name).replace(old, new)
    assert words in refused(read_model, content, name=name, format=SAMPLES[name][1])


def test_a_wrong_format_or_a_matrix_is_told():
    assert "format `qubo`, not `gset`" in refused(read_model, sample("model.qubo"), format="gset")
    assert "holds a matrix" in refused(read_model, sample("matrix.mtx"))


def test_a_binary_model_cut_anywhere_is_refused():
    for length in range(5, len(BINARY.rstrip())):
        assert "cut short" in refused(read_model, BINARY[:length])


@given(st.integers(0, len(BINARY) - 1), st.binary(min_size=1, max_size=4))
def test_a_damaged_binary_model_never_crashes(at, piece):
    content = BINARY[:at] + piece + BINARY[at + len(piece) :]
    with suppress(Refusal):
        model = read(read_model, content, context=Context(limits=Limits(memory_bytes=10**6)))
        assert model.quadratic.shape == (len(model.names),) * 2
