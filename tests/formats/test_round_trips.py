"""What is written, by another library where one writes the format, is read back exactly."""

import io
import json
import tempfile
from fractions import Fraction
from math import inf
from pathlib import Path

import dimod
import highspy
import numpy as np
import pandas as pd
import pytest
import scipy.io
from dimod.serialization import coo
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy import sparse

from tests.formats.files import plain, read
from workers.formats.matrices import read_graph, read_matrix
from workers.formats.models import read_model
from workers.formats.polytopes import read_polytope

quick = settings(max_examples=25)
REALS = st.floats(-1e300, 1e300, allow_subnormal=False) | st.just(0.0)
EIGHTHS = st.integers(-80, 80).map(lambda k: k / 8)  # exact in every writer's precision
SIZES = st.integers(1, 5)
LABELS = st.text("abcxyzé_ ,;", min_size=1, max_size=4).map(lambda word: f"q{word}q")


def matrices(elements=REALS, square=False):
    shapes = SIZES.map(lambda n: (n, n)) if square else st.tuples(SIZES, SIZES)
    return arrays(float, shapes, elements=elements)


def written(write, *arguments, **keywords):
    stream = io.BytesIO()
    write(stream, *arguments, **keywords)
    return stream.getvalue()


def matrix_of(content, **keywords):
    return plain(read(read_matrix, content, **keywords).matrix)


def lines(rows):
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


def listed(matrix, base):
    return [(i + base, j + base, value) for (i, j), value in np.ndenumerate(matrix) if value]


@quick
@given(matrices(square=True), st.sampled_from(["general", "symmetric", "skew-symmetric"]))
def test_matrix_market(matrix, symmetry):
    lower = np.tril(matrix, -1)
    forms = {"symmetric": np.tril(matrix) + lower.T, "skew-symmetric": lower - lower.T}
    matrix = forms.get(symmetry, matrix)
    for form in (matrix, sparse.coo_array(matrix)):
        assert matrix_of(written(scipy.io.mmwrite, form, symmetry=symmetry)) == matrix.tolist()


@quick
@given(matrices(), st.integers(1, 7), st.sampled_from("ED"))
def test_harwell_boeing_with_no_blank_between_fields(matrix, per_line, letter):
    def cards(words):
        words = list(words)
        return ["".join(words[k : k + per_line]) for k in range(0, len(words), per_line)]

    stored = sparse.csc_array(matrix)
    values = (
        np.format_float_scientific(x, 16, False, sign=True, exp_digits=3) for x in stored.data
    )
    content = [
        "title",
        "0 0 0 0 0",
        f"RRA {matrix.shape[0]} {matrix.shape[1]} {stored.nnz} 0",
        f"({per_line}I2) ({per_line}I1) (1P,{per_line}{letter}24.16)",
        *cards(f"{k + 1:2}" for k in stored.indptr),
        *cards(str(k + 1) for k in stored.indices),
        *cards(value.replace("e", letter) for value in values),
    ]
    assert matrix_of("\n".join(content)) == matrix.tolist()


@quick
@given(matrices(EIGHTHS, square=True).filter(np.any))
def test_harwell_boeing_as_scipy_writes_it(matrix):
    stream = io.StringIO()
    scipy.io.hb_write(stream, sparse.csc_array(matrix))
    assert matrix_of(stream.getvalue()) == matrix.tolist()


@quick
@given(matrices(EIGHTHS), st.sampled_from(["<f8", ">f4", "f2", "i2", "?"]), st.sampled_from("CF"))
def test_npy(matrix, dtype, order):
    array = matrix.astype(dtype, order=order)
    for save in (np.save, np.savez_compressed):
        assert matrix_of(written(save, array)) == array.tolist()


@quick
@given(matrices(), st.sampled_from(["csr", "csc", "coo", "dia", "bsr"]))
def test_npz(matrix, layout):
    matrix = np.kron(matrix, [[1, 0, 2], [0, 1, 0]])
    stored = sparse.coo_array(matrix)
    stored = stored.tobsr((2, 3)) if layout == "bsr" else stored.asformat(layout)
    assert matrix_of(written(sparse.save_npz, stored)) == matrix.tolist()


@settings(max_examples=100)
@given(st.data(), matrices(), st.sampled_from(",;\t|"), st.booleans(), st.booleans())
def test_tables(data, matrix, separator, header, index):
    width = matrix.shape[1]
    names = data.draw(st.lists(LABELS, min_size=width, max_size=width))
    decimal = "," if separator == ";" and width > 1 else "."
    frame = pd.DataFrame(matrix, columns=names)
    content = frame.to_csv(sep=separator, header=header, index=header and index, decimal=decimal)
    contents = read(read_matrix, content, format="csv")
    assert plain(contents.matrix) == matrix.tolist()
    assert width == 1 or contents.column_names == (names if header else None)


@quick
@given(
    st.data(), st.sampled_from([LABELS, st.integers(-(10**18), 10**18)]), st.sampled_from(",;\t")
)
def test_edge_lists(data, labels, separator):
    weights = st.floats(1e-300, 1e300)
    edges = data.draw(st.dictionaries(st.tuples(labels, labels), weights, min_size=1, max_size=8))
    frame = pd.DataFrame(
        [(*ends, w) for ends, w in edges.items()], columns=["from", "to", "weight"]
    )
    contents = read(read_graph, frame.to_csv(sep=separator, index=False))
    names, entries = contents.column_names, contents.matrix.todok()
    found = {(names[i], names[j]): weight for (i, j), weight in entries.items()}
    assert found == {(str(u), str(v)): weight for (u, v), weight in edges.items()}


@quick
@given(st.data(), SIZES, SIZES, st.integers(1, 6))
def test_ine(data, count, size, wrap):
    row = st.lists(st.fractions(max_denominator=999), min_size=size + 1, max_size=size + 1)
    rows = data.draw(st.lists(row, min_size=count, max_size=count))
    equal = data.draw(st.sets(st.integers(1, count)))
    body = lines(row[k : k + wrap] for row in rows for k in range(0, size + 1, wrap))
    head = lines([["linearity", len(equal), *equal], ["begin"], [count, size + 1, "rational"]])
    region = plain(read(read_polytope, head + body + "end\n"))
    assert region["A"] == [[float(Fraction(a)) for a in row[1:]] for row in rows]
    assert region["row_low"] == [float(-row[0]) for row in rows]
    assert {k for k, high in enumerate(region["row_high"], 1) if high < inf} == equal


INTERVALS = st.tuples(EIGHTHS | st.just(-inf), EIGHTHS | st.just(inf)).map(sorted)


def constraints(names, A, row_low, row_high):
    """Each side of each row, by the variables' names: writers split ranges and reorder columns."""
    sides = set()
    for row, low, high in zip(A, row_low, row_high, strict=True):
        terms = frozenset((name, value) for name, value in zip(names, row, strict=True) if value)
        sides |= {(terms, "from", low), (terms, "to", high)}
    return {side for side in sides if abs(side[2]) < inf}


@pytest.mark.parametrize("suffix", ["mps", "lp"])
@settings(max_examples=50)
@given(st.data(), matrices(EIGHTHS))
def test_linear_programs_as_highs_writes_them(suffix, data, A):
    rows, bounds = (data.draw(st.lists(INTERVALS, min_size=n, max_size=n)) for n in A.shape)
    names = [f"v{k}" for k in range(len(bounds))]
    highs = highspy.Highs()
    highs.silent()
    for name, (low, high) in zip(names, bounds, strict=True):
        highs.addVariable(low, high, obj=1, name=name)
    for row, (low, high) in zip(A, rows, strict=True):
        highs.addRow(low, high, np.count_nonzero(row), np.flatnonzero(row), row[row != 0])
    with tempfile.TemporaryDirectory() as folder:
        highs.writeModel(str(path := Path(folder, f"model.{suffix}")))
        region = plain(read(read_polytope, path.read_bytes()))
    assert region["names"] == names
    assert [list(ends) for ends in zip(region["low"], region["high"], strict=True)] == bounds
    found = constraints(names, region["A"], region["row_low"], region["row_high"])
    assert found == constraints(names, A, *zip(*rows, strict=True))


def as_cobra(S, bounds):
    reactions = [
        {
            "id": f"r{j}",
            "metabolites": {f"m{i}": value for i, value in enumerate(column) if value},
            "lower_bound": low,
            "upper_bound": high,
        }
        for j, (column, (low, high)) in enumerate(zip(S.T, bounds, strict=True))
    ]
    return json.dumps(
        {"metabolites": [{"id": f"m{i}"} for i in range(len(S))], "reactions": reactions}
    )


def as_sbml(S, bounds):
    def listing(tag, items):
        return f"<listOf{tag}>{''.join(items)}</listOf{tag}>"

    def side(tag, column):
        part = '<speciesReference species="M_m{}" stoichiometry="{}"/>'
        return listing(tag, (part.format(i, x) for i, x in enumerate(column) if x > 0))

    def law(low, high):
        ends = {"LOWER_BOUND": low, "UPPER_BOUND": high}
        items = (f'<parameter id="{k}" value="{str(v).upper()}"/>' for k, v in ends.items())
        return f"<kineticLaw>{listing('Parameters', items)}</kineticLaw>"

    reactions = (
        f'<reaction id="R_r{j}">{side("Reactants", -column)}{side("Products", column)}'
        f"{law(*bounds[j])}</reaction>"
        for j, column in enumerate(S.T)
    )
    species = listing("Species", (f'<species id="M_m{i}" compartment="c"/>' for i in range(len(S))))
    return (
        '<sbml xmlns="http://www.sbml.org/sbml/level2/version4" level="2" version="4">'
        f"<model>{species}{listing('Reactions', reactions)}</model></sbml>"
    )


@pytest.mark.parametrize("write", [as_cobra, as_sbml])
@quick
@given(st.data(), matrices())
def test_networks(write, data, S):
    bounds = data.draw(st.lists(INTERVALS, min_size=S.shape[1], max_size=S.shape[1]))
    region = plain(read(read_polytope, write(S, bounds)))
    assert region["A"] == S.tolist()
    assert [list(ends) for ends in zip(region["low"], region["high"], strict=True)] == bounds


def as_qubo(Q):
    diagonal = np.count_nonzero(Q.diagonal())
    return lines([["p qubo 0", len(Q), diagonal, len(listed(Q, 0)) - diagonal], *listed(Q, 0)])


def as_triplets(Q):
    return lines([[len(Q), len(listed(Q, 1))], *listed(Q, 1)])


def as_orlib(Q):
    return as_triplets(np.triu(Q + Q.T) / 2)


def as_qplib(Q):
    entries = listed(2 * (np.tril(Q) + np.triu(Q, 1).T), 1)
    head = [["name"], ["QBN"], ["minimize"], [len(Q)], [len(entries)], *entries]
    return lines(head + [[value] for value in (0, 0, 0, 1e30, 0, 0, 0, 0, 0, 0)])


@pytest.mark.parametrize("write", [as_qubo, as_triplets, as_orlib, as_qplib])
@quick
@given(matrices(EIGHTHS, square=True))
def test_qubo_formats(write, Q):
    model = plain(read(read_model, write(Q), format=write.__name__.removeprefix("as_")))
    assert model["linear"] == Q.diagonal().tolist()
    assert model["quadratic"] == np.triu(Q + Q.T, 1).tolist()


@quick
@given(matrices(square=True), st.booleans())
def test_gset(matrix, lower):
    edges = np.triu(matrix, 1)
    model = read(read_model, as_triplets(edges.T if lower else edges), format="gset")
    assert plain(model.edges) == edges.tolist()


@quick
@given(st.lists(st.tuples(EIGHTHS, EIGHTHS.map(abs)), min_size=1), EIGHTHS.map(abs), st.booleans())
def test_knapsack(items, capacity, solved):
    content = lines([[len(items), capacity], *items, [1] * len(items) * solved])
    model = read(read_model, content, format="knapsack")
    assert (list(zip(model.values, model.weights, strict=True)), model.capacity) == (
        items,
        capacity,
    )


@pytest.mark.parametrize("form", ["json", "coo", 1, 2])
@quick
@given(st.data(), matrices(EIGHTHS, square=True), st.sampled_from(["BINARY", "SPIN"]), EIGHTHS)
def test_dimod_models_keep_their_energies(form, data, Q, vartype, offset):
    label = st.integers(0, 99)
    label = label if form == "coo" else label | LABELS | st.tuples(label, LABELS)
    labels = data.draw(st.lists(label, min_size=len(Q), max_size=len(Q), unique=True))
    linear = dict(zip(labels, Q.diagonal() + 11, strict=True))
    pairs = {(labels[i], labels[j]): value for i, j, value in listed(np.triu(Q, 1), 0)}
    bqm = dimod.BQM(linear, pairs, 0 if form == "coo" else offset, vartype)
    if form == "coo":
        content = coo.dumps(bqm, vartype_header=True)
    elif form == "json":
        content = json.dumps(bqm.to_serializable())
    else:
        with bqm.to_file(version=form) as stream:
            content = stream.read()
    model = read(read_model, content)
    assert model.vartype == vartype.lower()
    solved = dimod.ExactSolver().sample(bqm)
    names = [str(label) for label in solved.variables]
    states = solved.record.sample[:, [names.index(name) for name in model.names]].astype(float)
    values = states @ model.linear + ((states @ model.quadratic) * states).sum(axis=1)
    assert (values + model.offset == solved.record.energy).all()
