"""Edits by name. The reference values for e_coli_core are COBRApy's, with GLPK."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from schemas.errors import Refusal
from schemas.mhar import MharRequest
from tests.mhar.bodies import LIMIT, codes, job, sample, simplex
from tests.support.data import data_file
from tests.support.local import file_id, run
from workers.cache import Cache
from workers.context import Context, LocalFile
from workers.mhar.problem.genes import holds
from workers.mhar.problem.reading import read

FILE = {"type": "file", "file": file_id()}
CORE = ["polytopes/e_coli_core.xml", "polytopes/e_coli_core.json", "metabolic/ecoli_core_model.mat"]
KNOCK_OUTS = [
    (["b0720"], ["CS"], 0.0),
    (["b4025"], ["PGI"], 0.8631595522084179),
    (["b3731"], ["ATPS4r"], 0.3742298749331097),
    (["b3916"], [], 0.8739215069684295),
]
RANGES_AT_90 = {
    "PGI": (-14.29903925, 9.83876148),
    "PFK": (1.17170567, 25.29064377),
    "EX_ac_e": (0.0, 3.81355556),
    "SUCDi": (0.0, 1000.0),
    "EX_o2_e": (-25.61954339, -17.99243228),
}
# in → a ⇉ b → out, by an enzyme of two subunits or by either of two isozymes.
FORK = {
    "metabolites": [{"id": "a"}, {"id": "b"}],
    "genes": [
        {"id": "g1", "name": "alpha"},
        {"id": "g2", "name": "twin"},
        {"id": "g3", "name": "twin"},
    ],
    "reactions": [
        {"id": name, "metabolites": parts, "lower_bound": 0, "upper_bound": high} | more
        for name, parts, high, more in [
            ("in", {"a": 1}, 10, {}),
            ("fast", {"a": -1, "b": 2}, 4, {"gene_reaction_rule": "g1 and g2"}),
            ("slow", {"a": -1, "b": 1}, 9, {"gene_reaction_rule": "g2 or g3"}),
            ("out", {"b": -1}, 99, {"objective_coefficient": 1}),
        ]
    ],
}


@pytest.fixture
def fork(tmp_path):
    (tmp_path / "fork.json").write_text(json.dumps(FORK))
    files, kept = {file_id(): tmp_path / "fork.json"}, Cache(10**6)
    return lambda **edits: run(job(FILE | edits, ranges=True), files, kept=kept)


def edited(path, **edits):
    context = Context(files={file_id(): LocalFile(path.name, path)})
    return read(MharRequest.model_validate(job(FILE | edits)), context).study


@pytest.mark.parametrize("name", CORE)
@pytest.mark.parametrize(("genes", "closed", "optimum"), KNOCK_OUTS)
def test_knock_outs_agree_with_cobrapy(name, genes, closed, optimum):
    study = edited(data_file(name), knock_out=genes, fraction_of_optimum=0.5)
    assert study.changes.closed == closed and study.optimum == pytest.approx(optimum, abs=1e-9)


def test_a_study_of_e_coli_agrees_with_cobrapy():
    path = data_file(CORE[0])
    outcome = run(job(FILE | {"fraction_of_optimum": 0.9}, ranges=True), {file_id(): path})
    found = outcome.findings
    ranges = dict(zip(found.names, zip(found.minimum, found.maximum, strict=True), strict=True))
    for name, exact in RANGES_AT_90.items():
        assert ranges[name] == pytest.approx(exact, abs=1e-7)
    assert found.converged and sorted(found.loops) == ["FRD7", "SUCDi"]
    assert codes(outcome) == ["loops"]
    anaerobic = edited(path, set_bounds={"EX_o2_e": [0, 1000]}, fraction_of_optimum=0.9)
    assert anaerobic.optimum == pytest.approx(0.21166294973531088)


def test_all_of_the_optimum_leaves_only_the_loop_free():
    found = run(job(FILE | {"fraction_of_optimum": 1}), {file_id(): data_file(CORE[1])}).findings
    growth = next(k for k, name in enumerate(found.names) if name.lower().startswith("biomass"))
    assert found.dimension == 1 and found.mean[growth] == pytest.approx(0.8739215069684295)


def test_edits_apply_in_order_are_recorded_and_leave_the_kept_file_alone(fork, tmp_path):
    cap = {"terms": {"fast": 1, "slow": 1}, "high": 8}
    edits = {"set_bounds": {"fast": [1, 2], "in": [0, None]}, "constraints": [cap]}
    found = fork(knock_out=["alpha", "g3"], fraction_of_optimum=0.75, **edits).findings
    assert found.optimum == 8 and (found.minimum[3], found.maximum[3]) == pytest.approx((6, 8))
    assert abs(found.mean[2] - 7) < LIMIT * found.standard_error[2]
    assert found.changes.model_dump() == {
        "bounds": {"fast": [0, 0], "in": [0, None]},
        "genes": ["g1", "g3"],
        "closed": ["fast"],
        "constraints": 1,
        "objective": [6, None],
    }
    (tmp_path / "fork.json").unlink()
    plain = fork().findings
    assert plain.maximum == pytest.approx([10, 4, 9, 14]) and plain.changes is None


@pytest.mark.parametrize(
    ("objective", "optimum", "limits"),
    [("min\n x + 1", 3, (2, 3.5)), ("max\n -x", -2, (2, 3)), ("min\n -x", -10, (5, 10))],
)
def test_a_fraction_is_a_distance_from_the_optimum_whatever_its_sign(
    objective, optimum, limits, tmp_path
):
    (tmp_path / "x.lp").write_text(f"{objective}\nst\nbounds\n 2 <= x <= 10\nend\n")
    request = job(FILE | {"fraction_of_optimum": 0.5}, ranges=True)
    found = run(request, {file_id(): tmp_path / "x.lp"}).findings
    assert (found.optimum, *found.minimum, *found.maximum) == pytest.approx((optimum, *limits))


@pytest.mark.parametrize(
    ("edits", "words"),
    [
        ({"set_bounds": {"R_fast": [0, 1]}}, "no reaction 'R_fast'; did you mean 'fast'"),
        ({"constraints": [{"terms": {"slo": 1}}]}, "/problem/constraints/0/terms: there is no"),
        ({"knock_out": ["g1", "G2"]}, "knock_out/1: there is no gene 'G2'; did you mean 'g2'"),
        ({"knock_out": ["twin"]}, "is the name of g2, g3"),
        ({"knock_out": ["fast"]}, "is a reaction, not a gene"),
    ],
)
def test_an_unknown_name_is_refused_with_the_nearest(fork, edits, words):
    with pytest.raises(Refusal, match=words):
        fork(**edits)


@pytest.mark.parametrize("more", [{}, {"fraction_of_optimum": 0.9}])
def test_the_edits_that_leave_no_point_are_named_and_no_others(fork, more):
    rows = [{"terms": {"in": 1}, "low": 1}, {"terms": {"out": 1}, "low": 12}]
    with pytest.raises(Refusal) as raised:
        fork(knock_out=["g1"], constraints=rows, set_bounds={"in": [0, 20]}, **more)
    assert raised.value.code == "infeasible"
    assert (
        "these edits: `knock_out` closes fast; `constraints[1]` is added. " in raised.value.detail
    )


@pytest.mark.parametrize(
    ("edits", "words"),
    [({"fraction_of_optimum": 0.9}, "has no objective"), ({"knock_out": ["g"]}, "gene rules")],
)
def test_an_edit_that_the_problem_cannot_take_says_why(edits, words):
    with pytest.raises(Refusal, match=words):
        sample(simplex(3) | edits)


RULES = st.recursive(
    st.sampled_from("abcd"),
    lambda rule: (
        st.builds("({})".format, rule)
        | st.builds("{} {} {}".format, rule, st.sampled_from(["and", "or"]), rule)
    ),
)


@given(RULES, st.sets(st.sampled_from("abcd")))
def test_a_rule_means_what_it_means_in_python(rule, lost):
    tokens = rule.replace("(", " ( ").replace(")", " ) ").split()
    assert holds(tokens, lost) == eval(rule, {gene: gene not in lost for gene in "abcd"})
    assert holds(tokens[:-1], lost) is None and holds([*tokens, "a"], lost) is None
