"""Many questions of one upload: run again with changes, compare, find and plot, rank."""

import json
import re

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.dashboard.steps import (
    MARKUP,
    SQUARE,
    add_row,
    assert_fits,
    drop,
    figure,
    press,
    run,
    status,
    visit_job,
)
from tests.support import jobs

BOX = "Maximize\n obj: a\nSubject To\n c: a + b <= 9\nBounds\n a <= 1\n b <= 1\nEnd\n"
NARROW = {"width": 320, "height": 640}


def sent(service, job):
    return service.http.get(f"/v1/jobs/{job['id']}/request").json()


def drafted(page):
    return json.loads(page.get_by_label("Request as JSON").input_value())


def numbers(row):
    texts = row.locator("td").all_text_contents()
    return [float(text.replace("−", "-")) for text in texts if text and "±" not in text]


def test_a_job_is_run_again_with_changes_and_compared(page, service):
    upload = service.upload(BOX.encode(), "box.lp")
    first = service.run({"kind": "mhar", "problem": upload, "seed": 1, "label": MARKUP})
    visit_job(page, service, first.job)
    press(page, "Run again with changes")
    expect(page.locator(".source strong")).to_have_text("box.lp")
    page.get_by_label("Label").fill("narrowed")
    page.get_by_label("Fraction of the optimum").fill("0.5")
    page.get_by_label("exact range").check()
    add_row(page, "bound", "a", "0", "2")
    second = run(page)
    edits = {"fraction_of_optimum": 0.5, "set_bounds": {"a": [0, 2]}}
    assert sent(service, second)["problem"] == upload | edits

    expect(figure(page, "Optimum")).to_have_text("2of the objective")
    expect(page.get_by_role("region", name="The model")).to_contain_text("a from 0 to 2")
    cells = numbers(page.locator("tbody tr").first)
    assert cells[3:8] == pytest.approx([1.025, 1.25, 1.5, 1.75, 1.975], abs=0.1)
    assert cells[8:10] == [1, 2]

    page.get_by_role("link", name="Compare with the original").click()
    expect(page.get_by_role("rowheader")).to_have_text(["a", "b"])
    shift, error = numbers(page.locator("tbody tr").first)
    assert abs(shift - 12**0.5) < 5 * error < 1
    expect(page.locator("figure .marks")).to_have_count(4)
    expect(page.locator(".legend").first.locator("li")).to_have_text([MARKUP, "narrowed"])
    page.get_by_label("Plot a", exact=True).uncheck()
    expect(page.locator("figure h3")).to_have_text(["b"])
    page.get_by_role("link", name="Swap").click()
    expect(figure(page, "Largest shift")).to_contain_text("−3.")
    page.set_viewport_size(NARROW)
    assert_fits(page)
    assert page.locator("main img").count() == 0


def test_a_deleted_upload_is_asked_for_again_and_the_rest_is_kept(page, service, tmp_path):
    page.expected += ["404"]
    upload = service.upload(SQUARE.encode(), "square.ine")
    edits = {"format": "ine", "set_bounds": {"x1": [1, float("inf")]}}
    request = jobs.tiny("mhar") | {"problem": upload | edits}
    job = service.done(service.http.post("/v1/jobs", content=json.dumps(request)).json()).job
    service.http.delete(f"/v1/files/{upload['file']}").raise_for_status()
    visit_job(page, service, job)
    press(page, "Run again with changes")
    expect(page.get_by_label("Lower")).to_have_value("1")
    press(page, "Run the job")
    chooser = page.get_by_label("Choose the file again")
    expect(chooser).to_be_focused()
    (tmp_path / "again.txt").write_text(SQUARE)
    chooser.set_input_files(tmp_path / "again.txt")
    expect(page.get_by_text("no longer on the service")).to_have_count(0)
    again = service.done(run(page))
    assert sent(service, again.job)["problem"]["format"] == "ine"
    np.testing.assert_array_equal(again.array("samples"), service.done(job).array("samples"))


@pytest.mark.parametrize("kind", ["mhar", "pns"])
def test_a_variable_is_found_by_name_and_plotted(page, service, kind):
    names = [f"{MARKUP}&{index}" for index in reversed(range(30))]
    request = jobs.tiny(kind)
    size = {"bounds": [0, 1]} if kind == "mhar" else {"Q": np.eye(30).tolist()}
    request["problem"] |= size | {"names": names}
    visit_job(page, service, service.run(request).job)
    wanted = f"{MARKUP}&1"
    page.get_by_label("Find a variable").fill(wanted.upper())
    expect(page.get_by_role("rowheader").first).to_have_text(wanted)
    box = page.get_by_label(f"Plot {wanted}", exact=True)
    box.check()
    expect(page.locator(".picked h3")).to_have_text([wanted])
    expect(page.locator(".picked .marks")).to_be_visible()
    press(page, f"Remove the plot of {wanted}")
    expect(box).not_to_be_checked()
    expect(page.locator(".picked figure")).to_have_count(0)


def without_newer_fields(part):
    newer = {"quantiles", "minimum", "maximum", "optimum", "changes", "loops", "structure"}
    newer |= {"approach", "unlisted_bound", "modes", "leap_rate", "eliminated"}
    return {name: value for name, value in part.items() if name not in newer}


def test_a_result_without_the_newer_fields_still_shows(page, service):
    def as_released(route):
        older = json.loads(route.fetch().text(), object_hook=without_newer_fields)
        route.fulfill(json=older)

    page.route("**/result", as_released)
    for kind, name in {"mhar": "Draws", "multiway": "Estimate", "pns": "Mean value"}.items():
        visit_job(page, service, service.run(jobs.tiny(kind)).job)
        expect(figure(page, name)).to_be_visible()
        text = page.locator("main").inner_text()
        assert not re.search(r"Median|NaN|undefined|\bnull\b", text)


def test_a_graph_is_ranked_as_seen_from_a_node(page, service):
    page.goto(service.url)
    drop(page, "star.edges", "hub left\nhub right\nhub far\nfar end\n")
    page.get_by_label("What to find").select_option("top")
    page.get_by_label("How many").fill("4")
    page.get_by_label("Seed").fill("1")
    add_row(page, "node", "hub")
    page.get_by_text("Say how to read the file").click()
    page.get_by_label("Edges", exact=True).select_option("Go both ways")
    page.get_by_label("First row").select_option("Is data")
    page.get_by_label("Count every edge as 1").check()
    result = service.done(run(page)).result

    links = np.zeros((5, 5))
    links[[0, 0, 0, 1], [1, 2, 3, 4]] = 1
    links += links.T
    exact = np.linalg.solve(np.eye(5) - 0.85 * links / links.sum(0), 0.15 * np.eye(5)[0])
    rows = page.get_by_role("region", name="Ranking").locator("tbody tr")
    expect(rows.locator("th")).to_have_text(["1 hub", "2 far", *[re.compile("^3–4 (le|ri)")] * 2])
    assert [numbers(row)[0] for row in rows.all()] == pytest.approx(exact[:4], rel=0.03)
    expect(rows.locator(".interval-bar")).to_have_count(4)
    expect(page.get_by_role("region", name="The model")).to_contain_text(result["read_as"])
    page.set_viewport_size(NARROW)
    assert_fits(page)


def test_rules_and_measurements_reach_the_request(page, service):
    page.goto(service.url)
    drop(page, "request.json", json.dumps(jobs.tiny("pns")))
    page.get_by_text("Constrain the model").click()
    page.get_by_text("Set the start").click()
    add_row(page, "group", "0, 1")
    add_row(page, "constraint", "0 - 2*1", "", "1")
    add_row(page, "fixed variable", "1", "0")
    add_row(page, "state", "0=1, 1=0")
    request = drafted(page)
    assert request["problem"] == jobs.tiny("pns")["problem"] | {
        "one_hot": [["0", "1"]],
        "constraints": [{"terms": {"0": 1, "1": -2}, "low": None, "high": 1}],
        "fixed": {"1": 0},
    }
    assert request["options"]["initial_states"] == [{"type": "named", "values": {"0": 1, "1": 0}}]

    drop(page, "request.json", json.dumps(jobs.cube(2)))
    fold = page.get_by_text("Weight the draws")
    fold.click()
    page.get_by_label("Density").select_option("Fit to measurements")
    add_row(page, "measurement", "x0", "0.3")
    fold.click()
    press(page, "Run the job")
    expect(page.get_by_label("Standard deviation")).to_be_focused()
    page.keyboard.insert_text("0.01")
    job = run(page)
    expect(status(page)).to_have_text("Succeeded")
    assert service.done(job).result["mean"][0] == pytest.approx(0.3, abs=0.005)
