"""A service with API keys. Each test has its own key, and so its own list of jobs."""

import hashlib

import pytest
from playwright.sync_api import expect

from tests.dashboard.steps import SQUARE, assert_fits, download, drop, press, run
from tests.support import jobs
from tests.support.service import Api, Service

KEYS = ["saver", "clé-€", "lister", "watcher"]
STRANDED = {"device": "cuda"}  # no worker serves that queue, so such a job stays in it

# No test can click in the system's own dialog, so the chosen file is in the browser's sandbox.
PICK_A_FILE = """window.showSaveFilePicker = async () =>
  (await navigator.storage.getDirectory()).getFileHandle("saved", { create: true })"""
SAVED_HASH = """async () => {
  const file = await (await window.showSaveFilePicker()).getFile();
  return [...new Uint8Array(await crypto.subtle.digest("SHA-256", await file.arrayBuffer()))];
}"""


@pytest.fixture(scope="module")
def keyed(tmp_path_factory):
    with Service(tmp_path_factory.mktemp("keyed"), api_keys=",".join(KEYS)) as running:
        yield running


def enter(page, key):
    page.get_by_label("API key").fill(key)
    page.keyboard.press("Enter")


def visit(page, service, key, place=""):
    page.expected += ["401"]
    page.goto(f"{service.url}/#/{place}")
    enter(page, key)


def test_it_asks_for_a_key_until_one_fits_and_forgets_it_on_request(page, keyed):
    visit(page, keyed, "wrong")
    expect(page.get_by_role("alert")).to_contain_text("not accepted")
    enter(page, "clé-€")
    expect(page.get_by_text("No jobs yet")).to_be_visible()
    page.reload()
    expect(page.get_by_text("No jobs yet")).to_be_visible()
    assert page.evaluate("localStorage.length") == 0
    press(page, "Forget key")
    expect(page.get_by_label("API key")).to_be_focused()
    assert page.evaluate("sessionStorage.length") == 0


def test_uploads_and_downloads_carry_the_key(page, keyed):
    visit(page, keyed, "saver")
    expect(page.locator("h1")).to_have_text("Jobs")
    drop(page, "square.ine", SQUARE)
    done = keyed.done(run(page))
    assert download(page, "samples", "CSV").read_bytes() == done.download("samples", format="csv")


def test_a_large_download_goes_straight_into_a_file(page, keyed):
    done = keyed.run(jobs.cube(40, samples=110_000, walk="coordinate", thinning=1, burn_in=0))
    page.add_init_script(PICK_A_FILE)
    visit(page, keyed, "saver", f"jobs/{done.job['id']}")
    page.get_by_label("Download samples as NumPy").click()
    whole = list(hashlib.sha256(done.download("samples")).digest())
    expect(page.get_by_text("Saved")).to_be_visible()
    assert page.evaluate(SAVED_HASH) == whole


def test_the_list_pages_filters_and_cancels(page, keyed):
    api = Api(keyed.url, "lister")
    with api.http:
        for index in range(23):
            api.submit(
                jobs.tiny("pns" if index % 10 else "mhar") | STRANDED | {"label": f"n{index}"}
            )
    visit(page, keyed, "lister")
    names = page.locator("tbody a")
    expect(names).to_have_text([f"n{index}" for index in range(22, 2, -1)])
    press(page, "Older")
    expect(names).to_have_text(["n2", "n1", "n0"])
    press(page, "Newer")
    expect(names).to_have_count(20)

    page.get_by_label("Kind").select_option("mhar")
    expect(names).to_have_text(["n20", "n10", "n0"])
    press(page, "Cancel n10")
    press(page, "Cancel the job")
    expect(page.locator("tbody .badge")).to_have_text(["Queued", "Cancelled", "Queued"])
    page.get_by_label("Status").select_option("queued")
    page.reload()
    expect(names).to_have_text(["n20", "n0"])
    page.get_by_label("Label").fill("n1")
    expect(page.get_by_text("No job matches")).to_be_visible()
    page.get_by_role("link", name="Show all jobs").click()
    expect(names).to_have_count(20)


def test_workers_and_a_queue_that_nobody_serves(page, keyed):
    keyed.submit(jobs.tiny("pns") | STRANDED)
    (worker,) = keyed.http.get("/v1/workers").json()["items"]
    page.set_viewport_size({"width": 320, "height": 640})
    visit(page, keyed, "watcher", "workers")
    expect(page.get_by_role("rowheader")).to_have_text([worker["name"]])
    expect(page.get_by_text("No worker serves the GPU queue")).to_be_visible()
    assert_fits(page)


def test_a_lost_connection_is_told_and_heals(page, keyed):
    page.expected += ["ERR_INTERNET_DISCONNECTED"]
    visit(page, keyed, "watcher", "workers")
    expect(page.get_by_role("rowheader")).to_be_visible()
    page.context.set_offline(True)
    expect(page.get_by_role("alert")).to_contain_text("cannot be reached")
    page.context.set_offline(False)
    expect(page.get_by_role("alert")).to_have_count(0)
