"""Metabolic models as MAT-files and YAML, with their objectives and gene rules."""

import io
import struct
import zlib
from contextlib import suppress
from math import inf

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.io import loadmat, savemat
from scipy.sparse import csc_array

from schemas.errors import Refusal
from tests.formats.files import plain, read, read_like, refused, sample, warned
from tests.formats.test_polytopes import edited, polytope_of
from tests.support.data import data_file
from workers.context import Context, Limits
from workers.formats.polytopes import read_polytope


def cells(*texts):
    return np.array(texts, object)[:, None]


CHAIN = {
    "S": csc_array([[1, -1, 0], [0, 2.5, -1]]),
    "lb": np.array([0, -1000, 0], np.int16),
    "ub": [[10], [inf], [10]],
    "rxns": cells("EX_a(e)", "convert", "drain"),
    "mets": cells("a", "b"),
}


def mat(compressed=True, **variables):
    file = io.BytesIO()
    savemat(file, variables, do_compression=compressed)
    return file.getvalue()


def chain(**fields):
    return read(read_polytope, mat(model=CHAIN | fields))


def public(name):
    return read(read_polytope, data_file(name).read_bytes())


@pytest.mark.parametrize(
    "content",
    [
        mat(model=CHAIN),
        mat(False, note="kept", iABC=CHAIN | {"S": CHAIN["S"].toarray(), "b": [], "C": []}),
        mat(**CHAIN | {"rxns": np.array(["EX_a(e)", "convert", "drain  "]), "csense": "EE"}),
        sample("network.yml"),
    ],
    ids=["struct", "dense", "loose fields", "yaml"],
)
def test_every_form_gives_the_polytope_of_the_json(content):
    found = plain(read(read_polytope, content)) | {"read_as": "COBRA JSON"}
    assert polytope_of(found) == polytope_of(read_like("network.json"))


def test_sides_and_coupling_rows():
    found = chain(b=[1, 2], csense="LG", C=[[1, 0, -3]], d=[4], dsense="L", ctrs=cells("tie"))
    assert (found.row_low.tolist(), found.row_high.tolist()) == ([-inf, 2, -inf], [1, inf, 4])
    assert found.A.toarray()[2].tolist() == [1, 0, -3] and found.row_names == ["a", "b", "tie"]
    older = chain(A=found.A.toarray(), b=[1, 2, 4], csense="LGL")
    assert plain(older) == plain(found) | {"row_names": ["a", "b", "row 3"]}


def test_extra_variables_take_part_in_the_coupling_rows():
    extra = {"evars": cells("pool"), "evarlb": [0], "evarub": [7], "D": [[-1]]}
    found = chain(C=[[0, 1, 0]], d=[0], dsense="E", **extra)
    assert (found.names[3], found.high[3]) == ("pool", 7)
    assert found.A.toarray()[1:].tolist() == [[0, 2.5, -1, 0], [0, 1, 0, -1]]


def test_raven_gives_both_sides_and_frees_boundary_metabolites():
    found = chain(b=[[-1, 2], [0, 0]], unconstrained=[0, 1])
    assert (found.row_low.tolist(), found.row_high.tolist()) == ([-1, -inf], [2, inf])


@pytest.mark.parametrize(
    ("fields", "sense"),
    [({}, "maximize"), ({"osense": 1}, "minimize"), ({"osenseStr": "min"}, "minimize")],
)
def test_the_sense_of_a_matlab_objective(fields, sense):
    objective = chain(c=[0, 0, 2], **fields).objective
    assert (objective.linear.tolist(), objective.sense) == ([0, 0, 2], sense)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"MATLAB 7.3 MAT-file".ljust(600), "version 7.3"),
        (mat(A=np.eye(2)), "holds 'A', but no struct with a stoichiometric matrix"),
        (mat(m=CHAIN | {"lb": [0, 0]}), "`lb` has 2 entries, but the model needs 3"),
        (mat(m=CHAIN | {"ub": [1, np.nan, 1]}), "ub(2) is NaN"),
        (mat(m=CHAIN | {"lb": [0, inf, 0]}), "'convert' is to lie between inf and inf"),
        (mat(m=CHAIN | {"csense": "EX"}), "`csense` should hold E, L or G"),
        (mat(m=CHAIN | {"C": [[1, 1, 1]], "d": [1]}), "`dsense` should hold"),
        (mat(m=CHAIN | {"S": [[1j, 0, 0]]}), "real numbers"),
        (mat(m=CHAIN)[:-5], "cut short"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_faults_of_a_mat_file_are_named(content, words):
    assert words in refused(read_polytope, content)


def test_the_first_of_several_models_is_read_aloud():
    found, codes = warned(read_polytope, mat(one=CHAIN, two=CHAIN))
    assert (found.read_as, codes) == ("MATLAB model one", ["several_problems"])


def test_declared_sizes_are_checked_before_anything_is_allocated():
    small = Context(limits=Limits(memory_bytes=10**6))
    packed = zlib.compress(struct.pack("<II", 14, 2**31))
    bomb = mat()[:128] + struct.pack("<II", 15, len(packed)) + packed
    tall = mat(m=CHAIN | {"S": csc_array((10**9, 3))})
    for content in (bomb, tall):
        refused(read_polytope, content, "limit_exceeded", context=small)


@settings(max_examples=100)
@given(st.lists(st.tuples(st.floats(0, 0.999), st.integers(0, 255)), min_size=1, max_size=3))
def test_a_damaged_mat_file_is_read_or_refused_but_never_crashes(edits):
    content = bytearray(mat(False, m=CHAIN | {"c": [0, 0, 1], "csense": "EE"}))
    for fraction, byte in edits:
        content[128 + int(fraction * (len(content) - 128))] = byte
    with suppress(Refusal):
        read(read_polytope, bytes(content), context=Context(limits=Limits(memory_bytes=10**6)))


def test_a_file_of_the_toolbox_gives_what_scipy_reads():
    theirs = loadmat(data_file("metabolic/Recon1.0model.mat"), simplify_cells=True)["Recon1"]
    ours = public("metabolic/Recon1.0model.mat")
    assert (theirs["S"] != ours.A).nnz == 0 and ours.names == theirs["rxns"].tolist()
    assert (ours.low == theirs["lb"]).all() and (ours.high == theirs["ub"]).all()


def test_yeast_is_one_model_as_mat_and_as_yaml():
    ours, other = public("metabolic/yeast-GEM.mat"), public("metabolic/yeast-GEM.yml.gz")
    assert ours.names == other.names and ours.network.rules == other.network.rules
    assert abs(ours.A - other.A).max() < 1e-9 and (ours.high == other.high).all()
    assert (ours.objective.linear == other.objective.linear).all()


def test_yaml_ids_stay_text_and_plain_mappings_are_read():
    found = read(
        read_polytope,
        "metabolites: [{id: NO}, {id: 007}]\nreactions:\n"
        "- {id: 1e5, metabolites: {NO: 1, 007: -2}, lower_bound: null, upper_bound: 1e3}\n",
    )
    assert (found.names, found.row_names) == (["1e5"], ["NO", "007"])
    assert (found.low[0], found.high[0]) == (-inf, 1000)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("- b: 2.5", "- b: 2,5", "the coefficient of 'b' in reaction 'convert' is '2,5'"),
        ("- b: 2.5", "- a: 2.5", "the key 'a' twice"),
        ("- b: 2.5", "- b: *two", "the alias *two"),
        ('- id: "drain"', '- id: "drain', "is not valid YAML"),
        ('- genes:\n    - !!omap\n      - id: "g1"\n', "", "It may be cut short"),
    ],
)
def test_faults_of_yaml_are_named(old, new, words):
    assert words in refused(read_polytope, edited("network.yml", old, new))


def test_null_is_no_bound_in_json():
    assert read_like("network.json", edited("network.json", '"inf"', "null"))["high"][1] == inf


def test_older_sbml_has_bounds_objective_and_rules_in_laws_and_notes():
    law = '<parameter id="{}" value="{}"/>'.format
    found = read(
        read_polytope,
        '<sbml level="2"><model><listOfSpecies><species id="M_a"/></listOfSpecies>'
        '<listOfReactions><reaction id="R_in"><notes><body><p>GENE_ASSOCIATION: (a or b)</p></body>'
        '</notes><listOfProducts><speciesReference species="M_a"/></listOfProducts><kineticLaw>'
        f"<listOfParameters>{law('LOWER_BOUND', -1)}{law('UPPER_BOUND', 'INF')}"
        f"{law('OBJECTIVE_COEFFICIENT', 3)}</listOfParameters></kineticLaw></reaction>"
        "</listOfReactions></model></sbml>",
    )
    assert (found.A.toarray(), found.low, found.high, found.objective.linear) == (1, -1, inf, 3)
    assert found.network.rules == ["(a or b)"]


def test_split_fluxes_are_warned_of_unless_one_half_is_closed():
    split = "max\n IN\nst\n IN - IN_reverse_c86ee <= 1\nbounds\n IN_reverse_c86ee <= {}\nend\n"
    assert warned(read_polytope, split.format(1))[1] == ["split_variables"]
    assert warned(read_polytope, split.format(0))[1] == []
