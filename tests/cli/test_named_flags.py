"""Flags that speak of variables by name."""

import json

import pytest

from app.cli.named import FORMS

BOX = "run mhar A.csv --b-ub 9,9,9 --bounds 0,1 --names a,b,c --seed 1"


@pytest.mark.parametrize(
    ("text", "terms", "low", "high"),
    [
        ("a+2*b<=3", {"a": 1, "b": 2}, None, 3),
        ("-1.5e-1 a - b + a >= -2", {"a": 0.85, "b": -1}, -2, None),
        ("0 <= 3HAO - `EX_glc-D (e=)` <= 1", {"3HAO": 1, "EX_glc-D (e=)": -1}, 0, 1),
        ("0 + 1 = 1", {"0": 1, "1": 1}, 1, 1),
    ],
)
def test_a_constraint_reads_as_it_is_written(text, terms, low, high):
    assert FORMS["constraints"].parse(text) == [{"terms": terms, "low": low, "high": high}]


@pytest.mark.parametrize("flag", ["--constraint=a b <= 1", "--constraint=a <= b", "--bound=a"])
def test_a_flag_in_no_known_form_gets_an_example(manywalks, flag):
    assert "should be like" in manywalks(BOX, flag, exit=2).output


def test_edits_then_a_comparison(manywalks):
    manywalks(f"{BOX} --label plain")
    edits = "--set-bounds a=1,2 --bound c=0.5 --constraint a+b<=2 --ranges --json -q"
    result = json.loads(manywalks(f"{BOX} --label edited {edits}").stdout)
    assert result["minimum"] == pytest.approx([1, 0, 0.5])
    assert abs(result["mean"][1] - 1 / 3) < 4 * result["standard_error"][1]
    lines = manywalks("jobs compare plain edited --histogram a -q").stdout.splitlines()
    assert [line.split()[0] for line in lines[1:3]] == ["a", "b"]
    plain, edited = (line.split("|")[1] for line in lines[-2:])
    assert (plain[-15:].strip(), edited[:15].strip()) == ("", "")
    assert "label 'none'" in manywalks("jobs compare plain none", exit=1).output


def test_a_measurement(manywalks):
    result = json.loads(manywalks(f"{BOX} --measure a=0.3,0.01 --json -q").stdout)
    assert abs(result["mean"][0] - 0.3) < 4 * result["standard_error"][0]


def test_the_top_from_a_node(manywalks, folder):
    (folder / "site.csv").write_text("from,to,visits\nhome,shop,9\nhome,blog,1\n")
    line = "run multiway site.csv --from home --top 2 --json -q"
    result = json.loads(manywalks(f"{line} --undirected --weight visits").stdout)
    assert result["names"] == ["home", "shop"]
    assert result["estimate"] == pytest.approx([1 / 1.85, 0.9 * 0.85 / 1.85], rel=0.02)
    assert "not both" in manywalks(f"{line} --components 0", exit=2).output


def test_constraints_on_bits(manywalks):
    line = "run pns pair.qubo --goal optimize --one-hot 0,1 --fixed 1=0 --json -q"
    assert json.loads(manywalks(line).stdout)["best_state"] == [1, 0]
