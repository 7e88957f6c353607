"""Published files, held to their published figures and to other libraries' readers."""

import csv

import dimod
import highspy
import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.linalg import spsolve

from tests.formats.files import plain, read, refused, warned
from tests.support.data import data_file
from workers.formats.matrices import read_matrix
from workers.formats.models import read_model
from workers.formats.polytopes import read_polytope

REFUSED = {
    "nos7_nobanner.mtx": "symmetry is unknown",
    "skew_fp64.mtx": "line 4: holds inf",
    "young1c.mtx": "complex entries",
}


def sources(folder):
    with data_file(f"{folder}/SOURCES.tsv").open() as stream:
        rows = list(csv.DictReader(stream, delimiter="\t"))
    assert len(rows) > 10
    return [(row, data_file(f"{folder}/{row['file']}").read_bytes()) for row in rows]


def load(reader, relative, format=None):
    return read(reader, data_file(relative).read_bytes(), format=format)


def test_matrices_have_their_sizes_and_solutions():
    for row, content in sources("matrices"):
        if row["file"] in REFUSED:
            assert REFUSED[row["file"]] in refused(read_matrix, content)
            continue
        A = read(read_matrix, content).matrix
        assert (A.shape, A.nnz) == ((int(row["n"]),) * 2, int(row["nnz"])), row["file"]
        if total := row["note"].partition("A x = ones: sum x=")[2]:
            assert spsolve(A, np.ones(A.shape[0])).sum() == pytest.approx(float(total), rel=1e-8)


def test_polytopes_have_their_variables():
    for row, content in sources("polytopes"):
        region, warnings = warned(read_polytope, content)
        assert len(region.names) == int(row["variables"]), row["file"]
        assert warnings == ["miscounted"] * (row["file"] == "prod_simplex_10_10.ine")


@pytest.mark.parametrize("name", ["afiro", "blend", "share2b"])
def test_netlib_programs_are_as_highs_reads_them(name):
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(data_file(f"polytopes/{name}.mps")))
    lp, region = highs.getLp(), plain(load(read_polytope, f"polytopes/{name}.mps"))
    A = sparse.csc_array((lp.a_matrix_.value_, lp.a_matrix_.index_, lp.a_matrix_.start_))
    assert (region["A"], region["names"]) == (A.toarray().tolist(), lp.col_names_)
    assert (region["row_low"], region["row_high"]) == (lp.row_lower_, lp.row_upper_)
    assert (region["low"], region["high"]) == (lp.col_lower_, lp.col_upper_)


def test_e_coli_is_the_same_in_sbml_and_json():
    def by_name(suffix):
        region = load(read_polytope, f"polytopes/e_coli_core.{suffix}")
        entries = region.A.todok().items()
        bounds = dict(zip(region.names, zip(region.low, region.high, strict=True), strict=True))
        return bounds, {(region.row_names[i], region.names[j]): x for (i, j), x in entries}

    assert by_name("xml") == by_name("json")


def test_binary_models_are_read_or_ask_for_their_format():
    for row, content in sources("binary"):
        if row["format"].startswith(("rudy", '"n m"', "n m")):
            assert "Set `format`" in refused(read_model, content, name=row["file"])
            size, entries = map(int, content.split()[:2])
            model = read(read_model, content, format="triplets")
            assert len(model.names) == size
            assert model.quadratic.nnz + np.count_nonzero(model.linear) == entries
        else:
            assert warned(read_model, content)[1] == []


def test_one_qubo_is_the_same_in_three_formats():
    qubo, *negated = (load(read_model, f"binary/bqp50_1.{x}") for x in ("qubo", "coo", "bqm.json"))
    for model in negated:
        assert plain(-model.linear) == plain(qubo.linear)
        assert plain(-model.quadratic) == plain(qubo.quadratic)


def test_an_old_binary_model_is_as_dimod_reads_it():
    model = load(read_model, "binary/dimod_5x5_v1.bqm")
    bqm = dimod.BQM.from_file(data_file("binary/dimod_5x5_v1.bqm").read_bytes())
    assert dimod.BQM(model.linear, model.quadratic.toarray(), model.offset, "BINARY") == bqm


def test_the_knapsack_has_its_optimum():
    model = load(read_model, "binary/knapPI_1_100_1000_1.txt")
    best = np.zeros(int(model.capacity) + 1)
    for value, weight in zip(model.values, model.weights.astype(int), strict=True):
        best[weight:] = np.maximum(best[weight:], best[:-weight] + value)
    assert best[-1] == 9147
