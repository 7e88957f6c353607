"""What a user does on the page."""

import re
from pathlib import Path

from playwright.sync_api import expect

MARKUP = "<img src=x onerror=alert(1)>"
SQUARE = "H-representation\nbegin\n4 3 integer\n0 1 0\n0 0 1\n2 -1 0\n2 0 -1\nend\n"

_DROP = """([name, text]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([text], name));
  const event = new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true });
  document.querySelector("main").dispatchEvent(event);
}"""


def drop(page, name, text):
    expect(page.locator("h1")).to_be_visible()
    page.evaluate(_DROP, [name, text])


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def add_row(page, noun, *cells):
    press(page, f"Add a {noun}")
    for cell in cells:
        page.keyboard.insert_text(cell)
        page.keyboard.press("Tab")


def visit_job(page, service, job):
    page.goto(f"{service.url}/#/jobs/{job['id']}")


def figure(page, name):
    return page.locator(".figures > div", has=page.get_by_text(name, exact=True)).locator("dd")


def run(page):
    """Submits the form, and returns the job as far as the address tells it."""
    press(page, "Run the job")
    return opened_job(page)


def opened_job(page):
    expect(page).to_have_url(re.compile(r"#/jobs/job_\w+$"))
    return {"id": page.url.rpartition("/")[2], "finished_at": None}


def status(page):
    return page.locator(".page-head .badge")


def download(page, array, form):
    with page.expect_download() as started:
        page.get_by_label(f"Download {array} as {form}").click()
    return Path(started.value.path())


def tab_to(page, target):
    for _ in range(40):
        page.keyboard.press("Tab")
        if target.evaluate("element => element === document.activeElement"):
            return
    raise AssertionError(f"the Tab key never reaches {target}")


def assert_fits(page):
    """The page does not scroll sideways."""
    root = page.locator("html")
    assert root.evaluate("root => root.scrollWidth") <= page.viewport_size["width"]
