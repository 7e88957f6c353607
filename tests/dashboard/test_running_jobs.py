"""Jobs go from the page to real workers and come back as results."""

import json
import re
from contextlib import contextmanager

import numpy as np
import pytest
from playwright.sync_api import expect

from app.routes.dashboard import examples
from tests.dashboard.steps import (
    MARKUP,
    SQUARE,
    assert_fits,
    download,
    drop,
    opened_job,
    press,
    run,
    status,
    tab_to,
)
from tests.support import jobs

CHART_TYPES = {
    "mhar": {"histogram", "scatter", "line"},
    "multiway": {"line"},
    "pns": {"histogram", "line", "bars"},
}


@contextmanager
def worker_busy(service):
    job = service.submit(jobs.endless())
    try:
        yield
    finally:
        service.http.post(f"/v1/jobs/{job['id']}/cancel")


def first_example(kind):
    return next(name for name, request in examples().items() if request["kind"] == kind)


@pytest.mark.parametrize("kind", CHART_TYPES)
def test_an_example_waits_finishes_is_plotted_and_downloads(page, service, kind):
    page.goto(service.url)
    page.get_by_role("navigation").get_by_role("link", name="New job").click()
    page.locator(f"[data-example={first_example(kind)}]").click()
    page.get_by_label("Label").fill(MARKUP)
    page.get_by_label("Seed").fill("7")
    with worker_busy(service):
        job = run(page)
        expect(status(page)).to_have_text("Queued")
    expect(status(page)).to_have_text("Succeeded")

    done = service.done(job)
    assert (done.job["kind"], done.job["seed"]) == (kind, 7)
    expect(page.locator("h1")).to_have_text(MARKUP)
    expect(page.locator(".summary .notice strong")).to_contain_text("Converged")
    plots = service.http.get(f"/v1/jobs/{job['id']}/plots").json()["items"]
    assert {plot["type"] for plot in plots} >= CHART_TYPES[kind]
    expect(page.locator("figure .marks")).to_have_count(sum(len(one["series"]) for one in plots))
    titles = page.locator("figure h3").all_text_contents()
    assert sorted(titles) == sorted(plot["title"] for plot in plots)
    assert not re.search(r"NaN|undefined|\bnull\b|\[object", page.locator("main").inner_html())

    summary = json.loads(download(page, "the summary", "JSON").read_text())
    assert summary == done.result
    for array in done.result["arrays"][:1]:
        saved = np.load(download(page, array["name"], "NumPy"))
        np.testing.assert_array_equal(saved, done.array(array["name"]))

    page.set_viewport_size({"width": 320, "height": 640})
    assert_fits(page)
    page.get_by_role("link", name="All jobs").click()
    expect(page.locator(f"a[href$={job['id']}]")).to_have_text(MARKUP)
    assert_fits(page)
    assert page.locator("main img").count() == 0


LONG = {
    "mhar": jobs.endless(),
    "multiway": jobs.tiny("multiway") | {"options": {"method": "forward", "walks": 2 * 10**10}},
    "pns": jobs.tiny("pns") | {"options": jobs.tiny("pns")["options"] | {"steps": 5 * 10**9}},
}


@pytest.mark.parametrize("kind", LONG)
def test_a_long_job_shows_progress_and_is_cancelled_then_deleted(page, service, kind):
    page.goto(service.url)
    drop(page, "request.json", json.dumps(LONG[kind]))
    job = run(page)
    try:
        expect(status(page)).to_have_text("Running")
        bar = page.get_by_role("progressbar").locator("div")
        for _ in range(2):
            expect(bar).not_to_have_attribute("style", bar.get_attribute("style"))
        press(page, "Cancel")
        press(page, "Cancel the job")
        expect(status(page)).to_have_text("Cancelled")
        assert service.job(job)["status"] == "cancelled"
    finally:
        service.http.post(f"/v1/jobs/{job['id']}/cancel")
    press(page, "Delete")
    press(page, "Keep it")
    assert service.job(job)
    press(page, "Delete")
    press(page, "Delete the job")
    expect(page.locator("h1")).to_have_text("Jobs")
    assert service.http.get(f"/v1/jobs/{job['id']}").status_code == 404


def test_a_dropped_polytope_is_recognised_and_sampled(page, service):
    page.goto(service.url)
    drop(page, f"{MARKUP}.ine", SQUARE)
    expect(page.get_by_role("radio", name="Polytope")).to_be_checked()
    expect(page.locator(".source strong")).to_have_text(f"{MARKUP}.ine")
    page.get_by_label("Samples", exact=True).fill("2e3")
    run(page)
    draws = np.loadtxt(download(page, "samples", "CSV"), delimiter=",", skiprows=1)
    assert len(draws) >= 2000 and draws.min() >= 0 and 1.9 < draws.max() <= 2


def test_a_matrix_and_its_right_hand_side_come_from_two_files(page, service, tmp_path):
    (tmp_path / "A.csv").write_text("4,1\n1,3\n")
    (tmp_path / "b.csv").write_text("6\n7\n")
    page.goto(f"{service.url}/#/new")
    page.get_by_label("Drop a file here").set_input_files(tmp_path / "A.csv")
    page.get_by_label("The vector b").set_input_files(tmp_path / "b.csv")
    page.get_by_label("Method").select_option("Sequential")
    run(page)
    np.testing.assert_allclose(np.load(download(page, "solution", "NumPy")), [1, 2], rtol=1e-6)


def test_a_failure_is_explained_and_the_request_can_be_mended(page, service):
    page.goto(service.url)
    drop(page, "edges.txt", "3 2\n1 2 1\n2 3 1\n")
    expect(page.get_by_text("Its name does not tell")).to_be_visible()
    page.get_by_role("radio", name="Polytope").check()
    error = service.ended(run(page))["error"]
    expect(page.get_by_role("alert")).to_contain_text(error["detail"].replace("`", ""))

    press(page, "Run again with changes")
    page.get_by_role("radio", name="QUBO").check()
    page.get_by_label("File format").select_option("Gset graph")
    page.get_by_label("Favour").select_option("High values")
    page.get_by_label("Goal").select_option("Optimise")
    run(page)
    expect(page.locator(".figures > div").first).to_have_text(re.compile("^Best value2highest"))


def test_an_untrustworthy_result_says_so_and_names_stay_text(page, service):
    request = jobs.cube(30, samples=80, chains=4, walk="hit_and_run", thinning=1, burn_in=0)
    request["problem"]["names"] = [f"{MARKUP}{index}" for index in range(30)]
    done = service.run(request)
    page.goto(f"{service.url}/#/jobs/{done.job['id']}")
    expect(page.get_by_role("alert")).to_contain_text("Not converged")
    expect(page.get_by_label("Warnings").locator("small")).to_have_text(done.warning_codes)
    page.get_by_label("Find a variable").fill(">29")
    expect(page.get_by_role("rowheader")).to_have_text([f"{MARKUP}29"])
    expect(page.locator("figure h3").first).to_contain_text(MARKUP)
    assert page.locator("main img").count() == 0
    page.get_by_role("link", name="All jobs").click()
    expect(page.locator(f"tr:has(a[href$={done.job['id']}]) .badge")).to_have_text("Not converged")


def test_the_keyboard_alone_runs_a_job_and_reads_a_chart(page, service):
    page.goto(service.url)
    for target in (
        page.get_by_role("navigation").get_by_role("link", name="New job"),
        page.locator(f"[data-example={first_example('mhar')}]"),
        page.get_by_role("button", name="Run the job"),
    ):
        tab_to(page, target)
        page.keyboard.press("Enter")
    opened_job(page)
    chart = page.locator(".plot").first
    expect(chart.locator(".marks").first).to_be_attached()
    tab_to(page, chart)
    page.keyboard.press("ArrowRight")
    expect(chart.locator(".tip")).to_contain_text(re.compile(r"\d"))


def test_a_refused_request_stays_in_the_form(page, service):
    page.expected += ["422"]
    page.goto(service.url)
    drop(page, "request.json", json.dumps(jobs.tiny("mhar")))
    samples = page.get_by_label("Samples", exact=True)
    samples.fill("1,000")
    assert "without commas" in samples.evaluate("input => input.validationMessage")
    samples.fill("-5")
    press(page, "Run the job")
    expect(page.get_by_role("alert")).to_contain_text("/options/samples")

    page.get_by_text("Edit the whole request").click()
    editor = page.get_by_label("Request as JSON")
    assert json.loads(editor.input_value())["options"]["samples"] == -5
    editor.fill("{")
    press(page, "Run the job")
    expect(page.get_by_role("alert")).to_contain_text("not valid JSON")
    editor.fill(json.dumps(jobs.cube(samples=640)))
    expect(samples).to_have_value("640")
    assert service.done(run(page)).result["options"]["samples"] >= 640


def test_an_address_that_leads_nowhere_says_so(page, service):
    page.expected += ["404"]
    page.goto(f"{service.url}/#/jobs/job_{'0' * 32}")
    expect(page.get_by_role("alert")).to_contain_text("no such job")
    page.goto(f"{service.url}/#/elsewhere")
    expect(page.get_by_text("There is no such page")).to_be_visible()
