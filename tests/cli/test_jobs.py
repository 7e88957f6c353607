"""`manywalks jobs`."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tests.support.service import Service


def test_submit_list_show_download_and_delete(manywalks, service):
    job = manywalks("run pns pair.qubo --no-wait --label listed --seed 1").stdout.strip()
    manywalks("jobs download --wait", job)
    with np.load(f"{job}.npz") as archive:
        assert set(archive) == {"samples", "values"}
    manywalks(f"jobs download {job} --index -o x.csv")
    assert list(pd.read_csv("x.csv"))[:2] == ["chain", "draw"]
    wrong = manywalks(f"jobs download {job} --array solution -o y.csv", exit=2)
    assert "arrays are: samples, values" in wrong.stderr
    assert manywalks("jobs list --label listed").stdout.split()[5:8] == [job, "pns", "succeeded"]
    assert "Best value" in manywalks("jobs show", job).stdout
    shown = json.loads(manywalks("jobs show --json", job).stdout)
    assert shown["result"] == service.done(shown).result
    assert "had already succeeded" in manywalks("jobs cancel", job).stdout
    manywalks("jobs delete", job)
    assert "no such job" in manywalks("jobs show", job, exit=1).stderr


def test_keys_pages_and_jobs_that_have_not_ended(manywalks, tmp_path, monkeypatch):
    monkeypatch.setattr("app.cli.jobs.PAGE_JOBS", 2)
    with Service(tmp_path / "idle", workers=0, api_keys="secret") as idle:
        monkeypatch.setenv("MANYWALKS_URL", idle.url)
        assert "MANYWALKS_API_KEY" in manywalks("jobs list", exit=4).stderr
        monkeypatch.setenv("MANYWALKS_API_KEY", "secret")
        jobs = [manywalks("run mhar triangle.ine --no-wait").stdout.strip() for _ in range(4)]
        listed = json.loads(manywalks("jobs list --limit 3 --json").stdout)["items"]
        assert [job["id"] for job in listed] == jobs[:0:-1]
        assert "none is running" in manywalks("jobs show", jobs[0]).stdout
        assert "queued" in manywalks("jobs download -o x.csv", jobs[0], exit=1).stderr
        assert "is cancelled" in manywalks("jobs cancel", jobs[0]).stdout
        manywalks("jobs show --wait", jobs[0], exit=1)
        assert not Path("x.csv").exists()


@pytest.mark.parametrize(("line", "exit"), [("list --status late", 2), ("show ../workers", 1)])
def test_what_the_service_refuses_is_told_without_a_traceback(manywalks, line, exit):
    assert manywalks(f"jobs {line}", exit=exit).stderr.startswith("manywalks: ")
