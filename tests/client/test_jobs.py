"""Jobs, errors, retries and downloads."""

import _thread
import pickle
import socket
import threading
import uuid

import numpy as np
import pandas as pd
import pytest

import manywalks_client as mw
from manywalks_client import Client
from tests.support.service import eventually

SQUARE = {"bounds": [(0, 1), (0, 1)], "samples": 4000, "seed": 1}


@pytest.fixture
def idle(idle_service):
    with Client(idle_service.url, "secret") as connected:
        yield connected


def test_a_job_is_submitted_found_awaited_cancelled_and_deleted(idle):
    job = idle.sample_polytope(**SQUARE, label="mine", wait=False)
    assert (job.status, job.done) == ("queued", False)
    assert [found.id for found in idle.jobs(label="mine")] == [job.id]
    with pytest.raises(mw.WaitTimeout):
        job.result(timeout=0.05)
    assert idle.job(job.id).cancel().status == "cancelled"
    with pytest.raises(mw.JobCancelled):
        job.result()
    job.delete()
    with pytest.raises(mw.NotFound):
        job.refresh()


def test_listing_goes_through_every_page(idle):
    ids = [idle.sample_polytope(**SQUARE, label="many", wait=False).id for _ in range(52)]
    assert [job.id for job in idle.jobs(label="many")] == ids[::-1]


def test_events_run_until_the_end_whatever_the_label(idle):
    job = idle.sample_polytope(**SQUARE, label="a\u2028b\x85data: c", wait=False)
    events = job.events()
    assert next(events).label == "a\u2028b\x85data: c"
    idle.job(job.id).cancel()
    assert [event.status for event in events][-1] == "cancelled"


def test_ctrl_c_cancels_the_job_of_a_call_that_waits(idle_service):
    def interrupt_when_waiting(request):
        if "prefer" in request.headers:
            threading.Timer(0.01, _thread.interrupt_main).start()
            hooks["request"].clear()

    with Client(idle_service.url, "secret") as client:
        hooks = client.generated.get_httpx_client().event_hooks
        hooks["request"].append(interrupt_when_waiting)
        with pytest.raises(KeyboardInterrupt):
            client.sample_polytope(**SQUARE, label="interrupted", progress=True)
        assert eventually(lambda: [job.status for job in client.jobs(label="interrupted")]) == [
            "cancelled"
        ]


def test_a_progress_bar_appears_only_on_request(client, capsys):
    client.sample_polytope(**SQUARE)
    assert capsys.readouterr() == ("", "")
    client.sample_polytope(**SQUARE, progress=True)
    assert "done 100%" in capsys.readouterr().err


def test_failures_have_types(client, tmp_path):
    with pytest.raises(mw.Infeasible) as caught:
        client.sample_polytope([[1, 1]], [-1], bounds=(0, 1))
    assert client.job(caught.value.job_id).error.detail == str(caught.value)
    assert pickle.loads(pickle.dumps(caught.value)).code == "infeasible"
    with pytest.raises(mw.Unbounded):
        client.sample_polytope([[1, 1]], [1])
    with pytest.raises(mw.NotConvergent):
        client.solve([[1, 3], [3, 1]], [1, 1])
    (tmp_path / "notes.mtx").write_text("These are not numbers.\n")
    with pytest.raises(mw.UnreadableFile, match=r"notes\.mtx"):
        client.solve(tmp_path / "notes.mtx")


def test_refusals_have_types(idle_service, idle):
    with Client(idle_service.url, "wrong") as stranger, pytest.raises(mw.Unauthorized):
        stranger.workers()
    with pytest.raises(mw.LimitExceeded, match="MANYWALKS_MAX_UPLOAD_BYTES"):
        idle.solve(np.eye(1000))
    with pytest.raises(ValueError, match="http://"):
        Client("localhost:1234")


def test_an_address_that_does_not_answer_is_named():
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{unused.getsockname()[1]}"
        with (
            Client(url, retry_seconds=0.2) as client,
            pytest.raises(mw.ConnectionFailed, match=url),
        ):
            client.workers()


def test_lost_answers_and_outages_make_one_job(client, relay):
    relay.spoil("POST /v1/files", "lose")
    relay.spoil("POST /v1/jobs", "lose", 502, "cut")
    relay.spoil("/result", 503)
    label = uuid.uuid4().hex
    with Client(relay.url) as unlucky:
        result = unlucky.solve(2 * np.eye(101), tolerance=1e-9, label=label)
    np.testing.assert_allclose(result.solution, 0.5, rtol=1e-6)
    assert len(relay.made("POST /v1/jobs")) == 4
    assert not relay.faults
    assert [job.id for job in client.jobs(label=label)] == [result.job_id]


def test_retries_end_and_other_errors_are_not_retried(relay):
    relay.spoil("/v1/workers", 500, *[503] * 50)
    with Client(relay.url, retry_seconds=0.3) as client:
        with pytest.raises(mw.ApiError, match="500"):
            client.workers()
        assert len(relay.calls) == 1
        with pytest.raises(mw.Unavailable):
            client.workers()
        assert len(relay.calls) > 2


def test_a_login_page_is_not_taken_for_an_answer(relay):
    relay.spoil("/v1/workers", 200)
    with Client(relay.url) as client, pytest.raises(mw.ApiError, match="URL of a manywalks"):
        client.workers()


def test_your_own_key_returns_the_same_job_also_with_uploads(idle):
    same = {"wait": False, "idempotency_key": "run-42"}
    assert idle.solve(np.eye(101), **same).id == idle.solve(np.eye(101), **same).id
    with pytest.raises(mw.Conflict):
        idle.solve(2 * np.eye(101), **same)


def test_a_broken_download_goes_on_where_it_stopped(client, relay, tmp_path):
    whole = client.sample_polytope(**SQUARE)
    with Client(relay.url) as unlucky:
        job = unlucky.job(whole.job_id)
        relay.spoil("/arrays/", "cut", "cut")
        np.testing.assert_array_equal(job.array("samples"), whole.samples)
        assert ["range" in call.headers for call in relay.made("/arrays/")] == [False, True, True]
        relay.spoil("/arrays/", "cut", "cut")
        table = np.loadtxt(job.download("samples", tmp_path / "x.csv"), delimiter=",", skiprows=1)
    np.testing.assert_array_equal(table, whole.flat_samples)


def test_a_failed_download_leaves_the_old_file_alone(client, relay, tmp_path):
    job_id = client.sample_polytope(**SQUARE).job_id
    (tmp_path / "x.npy").write_text("old")
    relay.spoil("/arrays/", "cut", 500)
    with Client(relay.url) as unlucky, pytest.raises(mw.ApiError):
        unlucky.job(job_id).download("samples", tmp_path / "x.npy")
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"x.npy": "old"}


def test_a_lazy_result_fetches_nothing_and_parquet_holds_the_same_table(relay, tmp_path):
    with Client(relay.url) as client:
        job = client.sample_polytope(**SQUARE, wait=False)
        result = job.result(lazy=True)
        assert not relay.made("/arrays/")
        table = pd.read_parquet(job.download("samples", tmp_path / "x.parquet", index=True))
        pd.testing.assert_frame_equal(table.set_index(["chain", "draw"]), result.to_pandas())
        assert job.plots()[0].series
