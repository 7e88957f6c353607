import csv
import io
import json

import numpy as np
import pyarrow.parquet as pq
import pytest

from tests.support import jobs

NAMES = ["plain", 'a,"b"\nc', "=HYPERLINK(1)", "-x", "chain", "größe;@x"]


@pytest.fixture(scope="module")
def done(service):
    request = jobs.cube(6, samples=60_000, chains=3, thinning=1, burn_in=10)
    request["problem"]["names"] = NAMES
    return service.run(request)


def rows(content):
    return list(csv.reader(io.StringIO(content.decode(), newline="")))


def test_csv_holds_every_digit_and_no_formula(done):
    header, *body = rows(done.download("samples", format="csv"))
    assert header == ["plain", 'a,"b"\nc', "'=HYPERLINK(1)", "'-x", "chain", "größe;@x"]
    np.testing.assert_array_equal(np.array(body, float), done.array("samples").reshape(-1, 6))


def test_an_index_names_the_chain_and_draw_of_each_row(done):
    header, *body = rows(done.download("samples", format="csv", index=True))
    assert header[:3] == ["_chain", "_draw", "plain"]
    table = np.array(body, float)
    chain, draw = table[:, :2].astype(int).T
    np.testing.assert_array_equal(table[:, 2:], done.array("samples")[chain, draw])


def test_parquet_keeps_names_as_they_are(done):
    table = pq.read_table(io.BytesIO(done.download("samples", format="parquet")))
    assert table.column_names == NAMES
    np.testing.assert_array_equal(
        np.column_stack(table.columns), done.array("samples").reshape(-1, 6)
    )


def test_json_keeps_the_shape(done):
    np.testing.assert_array_equal(
        json.loads(done.download("samples", format="json")), done.array("samples")
    )


@pytest.mark.parametrize(
    ("span", "part"), [("0-9", slice(10)), ("100-", slice(100, None)), ("-7", slice(-7, None))]
)
def test_npy_honours_a_range(service, done, span, part):
    whole = done.download("samples")
    path = f"/v1/jobs/{done.job['id']}/arrays/samples"
    answer = service.http.get(path, headers={"Range": f"bytes={span}"})
    assert (answer.status_code, answer.content) == (206, whole[part])
    assert answer.headers["content-range"].endswith(f"/{len(whole)}")
    assert service.http.get(path, headers={"Range": f"bytes={len(whole)}-"}).status_code == 416


def test_an_unknown_array_lists_those_there_are(service, done):
    answer = service.http.get(f"/v1/jobs/{done.job['id']}/arrays/draws")
    assert answer.status_code == 404
    assert "samples" in answer.json()["detail"]


def test_a_result_cut_short_on_disk_is_not_served(service):
    job = service.run(jobs.tiny("mhar")).job
    (path,) = (service.folder / "data/storage/jobs" / job["id"]).glob("*/samples.npy")
    path.write_bytes(path.read_bytes()[:-8])
    answer = service.http.get(f"/v1/jobs/{job['id']}/arrays/samples")
    assert answer.status_code == 503
    assert "damaged" in answer.json()["detail"]


def test_draws_beyond_what_a_worker_holds_arrive_in_order(service):
    options = {"chains": 64, "walk": "coordinate", "thinning": 1, "burn_in": 100, "round": False}
    samples = service.run(jobs.cube(100, samples=128_000, **options)).array("samples")
    assert samples.shape == (64, 2000, 100)
    # A coordinate step moves one variable, so a draw out of place would show as a leap.
    assert (np.abs(np.diff(samples, axis=1)) > 1e-9).sum(axis=2).max() == 1
