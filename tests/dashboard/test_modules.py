"""The page's modules by themselves, on values that jobs seldom produce."""

import re
from typing import get_args

import pytest
from playwright.sync_api import expect

from app.cli.named import FORMS
from schemas.arrays import MatrixFormat
from schemas.mhar import MharOptions, PolytopeFormat
from schemas.multiway import MultiwayOptions
from schemas.pns import ModelFormat, PnsOptions

DRAW = """async (plots) => {
  const { chart } = await import("/dashboard/charts/chart.js");
  document.querySelector("main").replaceChildren(...plots.map(chart));
}"""


@pytest.fixture
def evaluate(page, service):
    page.goto(f"{service.url}/#/nowhere")
    return lambda module, code, value=None: page.evaluate(
        f"async (value) => {{ const m = await import('/dashboard/{module}.js'); return {code}; }}",
        value,
    )


def plot(form, x, y, **more):
    band = {name: more.pop(name, None) for name in ("low", "high")}
    series = [{"name": "s", "x": x, "y": y, **band}]
    return {"type": form, "title": "t", "x_label": "x", "y_label": "y", "series": series, **more}


def test_the_form_offers_only_what_the_api_takes(evaluate):
    formats = evaluate("submit/fields/reading", "m.FORMATS")
    known = {"polytope": PolytopeFormat, "matrix": MatrixFormat, "model": ModelFormat}
    for name, literal in known.items():
        assert set(formats[name]) == set(get_args(literal))
    for kind, model in {
        "mhar": MharOptions,
        "multiway": MultiwayOptions,
        "pns": PnsOptions,
    }.items():
        code = f"m.{kind}({{}}).options.map((field) => [field.path, field.choices ?? {{}}])"
        for path, choices in evaluate(f"submit/fields/{kind}", code):
            declared = model.model_fields[path.removeprefix("options/")]
            assert set(choices) <= set(get_args(declared.annotation))


def test_a_file_suggests_its_kind(evaluate):
    cases = {
        "mhar": ["hull.ext", "Human-GEM.yml", "Recon.MAT", "model.xml.zip"],
        "multiway": ["table.xlsx", "edges.parquet", "web.graphml.gz", "grid.mtx.tar.gz"],
        "pns": ["plan.cqm"],
    }
    code = "Promise.all(value.map((name) => m.inspect(new File(['1'], name))))"
    for kind, names in cases.items():
        assert {guess["kind"] for guess in evaluate("submit/files", code, names)} == {kind}
    disguised = evaluate("submit/files", "m.inspect(new File(['<graphml>'], 'web.xml'))")
    assert disguised == {"kind": "multiway", "type": "pagerank"}
    code = "m.inspect(new File([value], 'web.csv'))"
    for graph in ("<graphml>", ",source,target\n0,a,b", 'Links\n"From";"To";"Weight"'):
        assert evaluate("submit/files", code, graph) == {"kind": "multiway", "type": "pagerank"}
    assert evaluate("submit/files", code, "source,total\n1,2") == {"kind": "multiway"}


def test_sums_read_as_on_the_command_line_and_are_written_back(evaluate):
    sums = ["a", "-a+2*b", "2 a - 1e-3*b + a", "2pg_c - `x-1` + .5*`a b`", "0 + 3*1", "EX_glc(e)"]
    expected = [FORMS["constraints"].parse(f"{text} <= 1")[0]["terms"] for text in sums]
    assert evaluate("submit/notations", "value.map(m.sum.read)", sums) == expected
    back = "value.map((terms) => m.sum.read(m.written(m.sum, terms)))"
    assert evaluate("submit/notations", back, expected) == expected
    faults = """value.map((text) => {
      const input = Object.assign(document.createElement("input"), { value: text });
      return m.readInput(m.sum, input) ?? input.validationMessage;
    })"""
    for message in evaluate("submit/notations", faults, ["a b", "a +", "a*b", "a + `b"]):
        assert "Write a sum" in message


def test_a_value_that_text_would_distort_is_not_written(evaluate):
    cases = [["sum", {"a`b": 1}], ["names", [" a"]], ["number", [1, 2]], ["vector", [[1], [2, 3]]]]
    code = "value.map(([notation, given]) => m.written(m[notation], given))"
    assert evaluate("submit/notations", code, cases) == [None] * len(cases)


def test_ranks_that_cannot_be_told_apart_share_their_places(evaluate):
    places = evaluate("result/ranking", "m.places([9, 5, 4.9, 4.8, 1], Array(5).fill(0.1))")
    assert places == ["1", "2–4", "2–4", "2–4", "5"]


def test_numbers_keep_the_digits_that_matter(evaluate):
    cases = {
        "number(1234567.8)": "1,234,568",
        "number(-0.00001234)": "−1.234e−5",
        "number(1e20)": "1e20",
        "number(null)": "–",
        "measured(1.23456789, 0.00021)": "1.23457",
        "bytes(1.5e9)": "1.5 GB",
        "duration(59.99)": "1 min 0 s",
    }
    assert evaluate("format", f"[{', '.join(f'm.{call}' for call in cases)}]") == [*cases.values()]


def test_ticks_are_distinct_inside_the_axis_and_true(evaluate):
    ranges = [[0, 1], [1e6, 1e6 + 1e-3], [-1e-300, 1e-300], [1e200, 3e200]]
    ranges += [[-45607, -45590], [0, 1500], [9000, 11000], [1, 2]]
    cases = [[ends, False] for ends in ranges]
    cases += [[ends, True] for ends in ([1e-16, 1], [2, 3], [300, 9000], [10, 1e9])]
    code = """value.flatMap(([ends, log]) => [2, 5, 12].map((most) => {
      const { ticks, share } = m.axis(ends, { log, most });
      return ticks.map((tick) => [tick.text, tick.value, share(tick.value)]);
    }))"""
    for ticks in evaluate("charts/scales", code, cases):
        assert 2 <= len(ticks) == len({text for text, _, _ in ticks}) <= 20, ticks
        gap = ticks[1][1] - ticks[0][1]
        for text, value, share in ticks:
            plain = text.translate(
                str.maketrans({"−": "-", ",": "", "K": "e3", "M": "e6", "B": "e9"})
            )
            assert float(plain) == pytest.approx(value, rel=1e-14, abs=gap / 100), ticks
            assert -1e-9 <= share <= 1 + 1e-9


def test_degenerate_plots_are_drawn_within_their_frames(page, evaluate):
    plots = [
        plot("line", [5], [2], low=[1], high=[3]),
        plot("line", [1, 10], [1e-3, 1e-9], low=[-1, 0], high=[1, 1], log_x=True, log_y=True),
        plot("line", [1, 2], [0.3, 0.30000000000000004]),
        plot("bars", [*range(12)], [1] * 12, categories=["a long name"] * 12),
        plot("histogram", [-0.5, 0.5], [1]),
        plot("bars", [0, 1], [0, 0], categories=["a" * 200, "b"]),
        plot("bars", [0, 1], [-2, -1], categories=["a", "b"]),
        plot("scatter", [1e300, 1e300], [0, 1e-300]),
    ]
    page.evaluate(DRAW, [*plots, plot("line", [], [])])
    expect(page.locator(".marks")).to_have_count(len(plots))
    expect(page.get_by_text("No finite values")).to_be_visible()
    assert not re.search("NaN|Infinity", page.locator("main").inner_html())
    for area in page.locator(".plot").all():
        frame, drawn = area.bounding_box(), area.locator(".marks").bounding_box()
        for start, size in (("x", "width"), ("y", "height")):
            assert frame[start] <= drawn[start] <= frame[start] + frame[size] - drawn[size]


def test_pointing_at_a_chart_reads_the_nearest_value(page, evaluate):
    page.evaluate(DRAW, [plot("bars", [0, 1, 2], [5, 7.5, 6], categories=["a", "b", "c"])])
    expect(page.locator(".marks")).to_be_visible()
    page.locator(".plot").hover()
    expect(page.locator(".tip")).to_be_visible()
    expect(page.locator(".tip")).to_have_text("b y: 7.5")


def test_every_file_is_served_under_the_policy(service):
    for path in ("/", "/dashboard/index.html", "/dashboard/main.js"):
        policy = service.http.get(path).headers["content-security-policy"]
        assert "default-src 'none'" in policy and "unsafe" not in policy
