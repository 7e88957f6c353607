"""`manywalks run` against a service that is already there."""

import gzip
import json
import os
import socket
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from app.cli.fields import fields
from schemas.mhar import MharOptions
from schemas.multiway import MultiwayOptions
from schemas.pns import PnsOptions
from tests.client.relay import Relay

HOSTILE = "[bold]x[/oops]\x1b]0;title\x07\x9b2J\u202e\n"
STUCK = "--walk hit_and_run --no-round --thinning 1 --burn-in 0 --chains 4 --seed 1"


def save_request(**problem):
    Path("request.json").write_text(json.dumps({"problem": {"type": "polytope", **problem}}))


def test_every_option_is_a_flag(manywalks):
    for kind, options in {
        "mhar": MharOptions,
        "multiway": MultiwayOptions,
        "pns": PnsOptions,
    }.items():
        flags = {field.name for field in fields(kind) if field.section == "options"}
        assert flags == set(options.model_fields)
    assert "[low," in manywalks("run mhar --help").stdout  # not swallowed as markup


def test_each_extension_holds_the_same_draws(manywalks, service):
    line = "run mhar triangle.ine --samples 1e3 --chains 4 --seed 1 --json -o"
    printed = json.loads(manywalks(line, "x.npy").stdout)
    done = service.done(printed.pop("job"))
    assert printed == done.result
    for name in ("x.CSV", "x.parquet", "x.json", "x.npz"):
        manywalks(line, name)
    with np.load("x.npz") as archive:
        shaped = [np.load("x.npy"), archive["samples"], json.loads(Path("x.json").read_text())]
    for array in shaped:
        np.testing.assert_array_equal(array, done.array("samples"))
    for table in (np.loadtxt("x.CSV", delimiter=",", skiprows=1), pd.read_parquet("x.parquet")):
        np.testing.assert_array_equal(table, done.array("samples").reshape(1000, 2))


def test_linear_systems(manywalks):
    summary = manywalks("run multiway A.csv --b b.csv --tolerance 1e-10 -o x.npy").stdout
    assert "Residual" in summary
    np.testing.assert_allclose(np.load("x.npy"), [1, 2, 3])
    assert "x[2]" in manywalks("run multiway A.csv --b 2,3,10 --components 2,0 -o x.csv").stdout
    table = pd.read_csv("x.csv")
    assert table["index"].tolist() == [2, 0]
    np.testing.assert_allclose(table["estimate"], [3, 1], rtol=0.05)
    Path("web.edges").write_text("a b\nb c\nc a\n")
    ranks = json.loads(manywalks("run multiway web.edges --tolerance 1e-9 --json").stdout)
    assert dict(zip(ranks["names"], ranks["estimate"], strict=True)) == pytest.approx(
        dict.fromkeys("abc", 1 / 3)
    )


def test_binary_models(manywalks):
    Path("pair.qubo.gz").write_bytes(gzip.compress(Path("pair.qubo").read_bytes()))
    assert "-2 (minimize)" in manywalks("run pns pair.qubo.gz --target-value=-2").stdout
    assert "1 (maximize)" in manywalks("run pns pair.qubo --sense maximize --goal optimize").stdout
    manywalks("run pns A.csv --offset 5 --beta 0.1 --seed 1 --array values -o values.npy")
    assert np.load("values.npy").min() == 5


def test_a_matrix_with_flags_is_a_polytope(manywalks):
    Path("row.csv").write_text("1,1\n")
    density = ("--density", '{"type": "exponential", "c": [50, 0]}')
    line = "run mhar row.csv --b-ub 1 --bounds 0,inf --names p,q --seed 1 --json"
    result = json.loads(manywalks(line, *density).stdout)
    assert result["names"] == ["p", "q"]
    assert result["mean"][0] == pytest.approx(1 / 50, rel=0.25)


def test_a_saved_request_may_name_files_and_flags_win(manywalks, folder, monkeypatch):
    problem = {"type": "file", "file": "triangle.ine"}
    request = {"kind": "mhar", "problem": problem, "options": {"chains": 5}, "seed": 1}
    Path("request.json").write_text(json.dumps(request), encoding="utf-16")
    monkeypatch.chdir(folder.parent)
    result = json.loads(manywalks("run mhar work/request.json --seed 2 --json").stdout)
    assert (result["seed"], result["options"]["chains"]) == (2, 5)
    assert "of the kind 'mhar'" in manywalks("run pns work/request.json", exit=2).stderr


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("mhar missing.ine", "Cannot read missing.ine: No such file"),
        ("mhar .", "Is a directory"),
        ("mhar triangle.ine -o x.xlsx", "should be one of .csv"),
        ("mhar triangle.ine -o nowhere/x.csv", "cannot write nowhere/x.csv"),
        ("mhar triangle.ine --samples 0", "--samples: should be greater"),
        ("mhar triangle.ine --samples many", "--samples: should be a number"),
        ("mhar triangle.ine --samples 1,000", "--samples: should be a number"),
        ("mhar triangle.ine --target-ess nan", "--target-ess: should be a finite"),
        ("mhar triangle.ine --walk ball", "--walk: should be 'auto'"),
        ("mhar triangle.ine --format docx", "--format: should be 'ine'"),
        ("mhar triangle.ine --density {oops", "--density: is not valid JSON"),
        ("mhar triangle.ine --bounds 0,1", "--bounds: needs --problem polytope"),
        ("mhar triangle.ine --index", "need -o"),
        ("mhar A.csv", "--b-ub: is needed"),
        ("multiway A.csv --b typo.csv", "Cannot read typo.csv"),
        ("multiway A.csv --b b.csv -o b.csv", "would be overwritten"),
        ("multiway A.csv --components 0.5", "--components"),
    ],
)
def test_mistakes_exit_with_2_before_anything_is_sent(manywalks, service, line, message):
    with Relay(service.url) as relay:
        assert message in manywalks(f"run {line} --url {relay.url}", exit=2).stderr
    assert not relay.calls


def test_only_an_ordinary_file_is_replaced(manywalks):
    os.mkfifo("pipe.csv")
    assert "not an ordinary file" in manywalks("run mhar triangle.ine -o pipe.csv", exit=2).stderr
    assert Path("pipe.csv").is_fifo()


def test_a_failed_job_exits_with_1_and_writes_nothing(manywalks, folder):
    save_request(A_ub=[[1, 1]], b_ub=[-1], bounds=[0, 1])
    before = set(folder.iterdir())
    done = manywalks("run mhar request.json -o x.csv --json", exit=1)
    error = json.loads(done.stdout)["error"]
    assert error["code"] == "infeasible"
    assert error["detail"] in done.stderr
    assert set(folder.iterdir()) == before


def test_an_untrustworthy_result_is_written_and_exits_with_3(manywalks):
    save_request(bounds=[[0, 1e4]] + [[0, 1]] * 9)
    done = manywalks(f"run mhar request.json {STUCK} --label stuck -q -o x.npy", exit=3)
    assert "NOT CONVERGED" in done.stdout
    assert done.stderr.startswith("Warning (")
    assert "NOT converged" in manywalks("jobs list --label stuck").stdout
    assert np.load("x.npy").shape == (4, 250, 10)


def test_a_service_that_is_away_exits_with_4(manywalks):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{unused.getsockname()[1]}"
        assert f"Cannot reach {url}" in manywalks("run mhar triangle.ine --url", url, exit=4).stderr


def test_an_outage_is_ridden_out_but_a_broken_download_leaves_the_old_file(
    manywalks, service, folder
):
    Path("x.csv").write_text("old")
    before = set(folder.iterdir())
    with Relay(service.url) as relay:
        relay.spoil("POST /v1/jobs", "lose")
        relay.spoil("/arrays/", "cut")
        done = manywalks(f"run mhar triangle.ine -o x.csv --label once --url {relay.url}", exit=4)
    (job,) = service.http.get("/v1/jobs", params={"label": "once"}).json()["items"]
    assert f"jobs show {job['id']}" in done.stderr
    assert (Path("x.csv").read_text(), set(folder.iterdir())) == ("old", before)


def test_users_text_stays_text(manywalks):
    save_request(bounds=[[0, 1]], names=[HOSTILE])
    job = manywalks("run mhar request.json --no-wait --label", HOSTILE).stdout.strip()
    for done in (
        manywalks("jobs show --wait", job),
        manywalks("jobs list --label", HOSTILE),
        manywalks("run mhar", HOSTILE, exit=2),
    ):
        assert r"[bold]x[/oops]\x1b]0;title\x07\x9b2J\u202e\n" in done.output
        assert done.output.replace("\n", "").isprintable()
