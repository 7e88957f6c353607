"""The manual's examples run, its links lead somewhere, and its lists are complete."""

import json
import re
import subprocess
from pathlib import Path

import pytest

from schemas.errors import CODES
from schemas.settings import Settings

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/**/*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.M | re.S)


def shell(page, service, folder):
    script = "".join(blocks(page, "sh")).replace("http://127.0.0.1:8000", service.url)
    return subprocess.check_output(
        ["bash", "-euo", "pipefail", "-c", script], cwd=folder, text=True
    )


def test_the_readme_s_request_gives_the_answer_shown(service, tmp_path):
    result = json.loads(shell(PAGES[0], service, tmp_path))
    shown = json.loads(blocks(PAGES[0], "json")[0])
    assert result["mean"] == pytest.approx(shown.pop("mean"), abs=0.03)
    assert all(result[name] == value for name, value in shown.items() if name != "…")
    assert len((tmp_path / "triangle.csv").read_text().splitlines()) > 1000


def test_the_api_page_s_example_solves_its_system(service, tmp_path):
    converged, header, *solution = shell(ROOT / "docs/api.md", service, tmp_path).split()
    assert (converged, header) == ("True", "solution")
    assert list(map(float, solution)) == pytest.approx([1, 1, 1], abs=0.03)


@pytest.mark.parametrize("kind", ["mhar", "multiway", "pns"])
def test_the_requests_on_a_kind_s_page_converge(service, kind):
    shown = [text for text in blocks(ROOT / f"docs/{kind}.md", "json") if '"problem"' in text]
    requests = [json.loads(text) for text in shown if '"file"' not in text]
    assert requests
    for request in requests:
        assert service.run({"seed": 1} | request).result["converged"]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text().lower(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", one).replace(" ", "-") for one in headings]


def test_every_setting_and_error_code_is_described():
    operations, api = ((ROOT / f"docs/{name}.md").read_text() for name in ("operations", "api"))
    assert [name for name in Settings.model_fields if f"`{name.upper()}`" not in operations] == []
    assert [code for code in CODES if f"`{code}`" not in api] == []
