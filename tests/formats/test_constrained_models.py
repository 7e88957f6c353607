"""CQM, LP, MPS and QPLIB files bring their constraints along."""

from contextlib import suppress

import dimod
import highspy
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from schemas.errors import Refusal
from tests.pns.exact import all_bits, request
from tests.support import local
from workers.cache import Cache
from workers.context import Context, Limits, LocalFile
from workers.formats.models import read_model

LP = """\\ Pick two, within a budget
Maximize
 value: 3 a + 2 b + 4 c + d + [ 6 a * b - 2 c ^ 2 ] / 2 + 1.5
Subject To
 two: a + b + c + d = 2
 budget: 4 a + 3 b + 2 c + d <= 6
Binary
 a b c d
End
"""
QPLIB = """pick
QBL
maximize
4 # variables
2 # constraints
2 # quadratic terms
2 1 6
3 3 -2
1 # default linear coefficient
3
1 3
2 2
3 4
1.5 # constant
8 # terms of the constraints
1 1 1
1 2 1
1 3 1
1 4 1
2 1 4
2 2 3
2 3 2
2 4 1
1.79769313486232E+308 # infinity
-1.79769313486232E+308 # default left-hand side
1
1 2
6 # default right-hand side
1
1 2
0
0
0
0
0
0
4 # variable names
1 a
2 b
3 c
4 d
1 # constraint names
2 budget
"""


def pick_two(label=("a/b", 1)):
    a, b, c, d = dimod.Binaries("abcd")
    cqm = dimod.CQM()
    cqm.set_objective(-(3 * a + 2 * b + 3 * c + d + 3 * a * b + 1.5))
    cqm.add_constraint(d + c + b + a == 2, label="two")
    cqm.add_constraint(4 * a + 3 * b + 2 * c + d + 1 <= 7, label=label)
    return cqm


def saved(folder, content, name="model"):
    if isinstance(content, dimod.CQM):
        with content.to_file(compress=True) as file:
            content = file.read()
    (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder / name


def read(path, **settings):
    return read_model(LocalFile(path.name, path), None, Context(**settings))


def as_mps(folder):
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.readModel(str(saved(folder, LP.replace("c ^ 2", "c^2"), "model.lp")))
    solver.writeModel(str(folder / "model.mps"))
    return folder / "model.mps"


@pytest.mark.parametrize("format", ["lp", "mps", "qplib", "cqm", "dimod's lp"])
def test_every_format_gives_the_same_values_and_feasible_states(format, tmp_path):
    texts = {"lp": LP, "qplib": QPLIB, "cqm": pick_two()}
    texts["dimod's lp"] = dimod.lp.dumps(pick_two("budget"))
    found = read(as_mps(tmp_path) if format == "mps" else saved(tmp_path, texts[format]))
    a, b, c, d = all_bits(4).T
    x = all_bits(4)[:, ["abcd".index(name) for name in found.names]]
    values = x @ found.linear + ((x @ found.quadratic) * x).sum(axis=1) + found.offset
    sign = 1 if found.sense == "maximize" else -1
    assert sign * values == pytest.approx(3 * a + 2 * b + 3 * c + d + 3 * a * b + 1.5)
    A, low, high, _ = found.constraints
    allowed = ((low <= x @ A.T) & (x @ A.T <= high)).all(axis=1)
    assert (allowed == (a + b + c + d == 2) & (4 * a + 3 * b + 2 * c + d <= 6)).all()


def test_a_job_adds_its_own_constraints_to_a_kept_file(tmp_path):
    path, kept = saved(tmp_path, LP), Cache(10**6)

    def best(**more):
        problem = {"type": "file", "file": local.file_id()} | more
        found = local.run(request(problem, goal="optimize"), {local.file_id(): path}, kept=kept)
        return found.findings.best_value, found.findings.best_state

    assert best() == (7.5, [1, 0, 1, 0])
    path.unlink()
    assert best(fixed={"a": 0}) == (6.5, [0, 1, 1, 0])
    with pytest.raises(Refusal, match=r"proved.*the row 'budget'"):
        best(fixed={"a": 1}, one_hot=[["b", "c"]], constraints=[{"terms": {"b": 1}, "low": 1}])


def test_the_spins_of_a_cqm_count_as_plus_and_minus_one(tmp_path):
    s, t, u = dimod.Spins("stu")
    cqm = dimod.CQM()
    cqm.set_objective(s + 2 * t + 3 * u + s * t / 4)
    cqm.add_constraint(s + t + u >= 0)
    problem = {"type": "file", "file": local.file_id(), "format": "cqm"}
    outcome = local.run(request(problem, goal="optimize"), {local.file_id(): saved(tmp_path, cqm)})
    assert outcome.findings.best_state == [1, 1, -1] and outcome.findings.best_value == 0.25


def test_a_bound_that_fixes_a_variable_becomes_a_row(tmp_path):
    found = read(saved(tmp_path, LP.replace("Binary\n a b c d", "Bounds\n d = 1\nBinary\n a b c")))
    A, low, high, labels = found.constraints
    assert (A[[2]].toarray().tolist(), low[2], high[2]) == ([[0, 0, 0, 1]], 1, 1)
    assert labels[2] == "the bounds of 'd'"


@pytest.mark.parametrize(
    ("constraint", "settings", "message"),
    [
        (dimod.Integer("n", upper_bound=5) <= 3, {}, "'n' is an integer"),
        (dimod.Real("r") <= 3, {}, "'r' is real"),
        (dimod.Spin("s") <= 0, {}, "has spins, such as 's'"),
        (dimod.Binary("a") <= 0, {"weight": 2.0}, "'extra' is soft"),
        (dimod.Binary("a") * dimod.Binary("b") <= 0, {}, "'extra' is quadratic"),
    ],
)
def test_what_a_cqm_may_not_hold(constraint, settings, message, tmp_path):
    cqm = pick_two()
    cqm.add_constraint(constraint, label="extra", **settings)
    with pytest.raises(Refusal, match=message):
        read(saved(tmp_path, cqm))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (LP.replace("a b c d\nEnd", "a b c\nEnd"), "'d' is continuous"),
        (LP.replace("Binary", "General"), "'a' is an integer from 0 to inf"),
        (QPLIB.replace("2 4 1\n", "3 4 1\n"), "line 23: constraint 3"),
    ],
)
def test_what_a_program_may_not_hold(text, message, tmp_path):
    with pytest.raises(Refusal, match=message):
        read(saved(tmp_path, text))


def test_the_unzipped_size_of_a_cqm_is_checked_first(tmp_path):
    cqm = dimod.CQM()
    cqm.add_variables("BINARY", 100_000)
    path = saved(tmp_path, cqm)
    with pytest.raises(Refusal, match="once unzipped") as refusal:
        read(path, limits=Limits(upload_bytes=2 * path.stat().st_size))
    assert refusal.value.code == "limit_exceeded"


@settings(max_examples=150)
@given(st.data())
def test_a_damaged_cqm_is_refused_or_read_alike(tmp_path_factory, data):
    with pick_two().to_file() as file:
        content = bytearray(file.read())
    content[data.draw(st.integers(0, len(content) - 1))] = data.draw(st.integers(0, 255))
    with suppress(Refusal):
        found = read(saved(tmp_path_factory.getbasetemp(), bytes(content), "damaged.cqm"))
        assert np.array_equal(found.linear, [-3, -2, -3, -1]) and len(found.constraints.low) == 2
