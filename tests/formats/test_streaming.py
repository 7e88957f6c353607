"""Arrow reads large files. It must give what the line-by-line readers give, or give way to them."""

import gzip

import numpy as np
import pytest

from schemas.errors import Refusal
from tests.formats.files import plain, read
from workers.context import Context
from workers.formats import cells, clean, edge_lines, matrix_market, source, text
from workers.formats.matrices import read_graph

COUNT = 50
PAIRS = (1 + np.random.default_rng(0).permutation(1600)[:COUNT, None] // [40, 1] % 40).tolist()
BANNER = f"%%MatrixMarket matrix coordinate real general\n% a note\n40 40 {COUNT}\n"
FORMS = {
    "mtx": (BANNER, "{} {} -1.5e-03\n"),
    "tabbed mtx": (BANNER, "{}\t{}\t1E2\n"),
    "padded mtx": (BANNER, "  {}\t {}  .25 \r\n"),
    "numbers": ("# Directed graph\n", "{}\t{}\n"),
    "far numbers": ("", "{}0000000000 {}\n"),
    "weights": ("\ufefftarget,weight,source\r\n", "{},0.05,{}\r\n"),
    "bare weights": ("weight,target,source\n", "0.5,{},{}\n"),
    "names": ("", "n{} é{}\n"),
    "quoted names": ("source;target;weight\n", '"a; {}";"b {}";2\n'),
}
ODD_LINES = [
    *["", "# note", "%", "#7 8", "#x n3", "%C3 3", "#N/A 3", "007 7", "+7 7", "-7 7", "0x10 7"],
    *["7.0 8", "7 8 9", "7 8 9 1", "7", "7 8 1,5", "7 8 1.5D+03", "7 8 nan", "7 8 1e", "7 8 2 # n"],
    *["7 8.5 2", "0 1 1", "41 1 1", "1" * 19 + " 7", "n1 e\u03011", "n1\tn2 n3", "\ufeffn1 n2"],
    *["7 8-5", "7 8 1.2.3", "7 8 1-2", "7 8 1e5e", "7  8", "7 8 ", " 7 8", "7\t", "7 8 1\r7 9 1"],
    *["7 8 1_0", "7 8 0x1p3", "7 8 1e999", "4294967303 8 1", "7 8\n1 2 3 4", "7\n1\t2\t3"],
    *[
        "007,1,7",
        "7,,8",
        " 7 ,1,8",
        "7,inf,8",
        "target,weight,source",
        "a ;b;1",
        '"a;b;1',
        "a;b;1,5",
    ],
]


@pytest.fixture(autouse=True)
def small_blocks(monkeypatch):
    monkeypatch.setattr(clean, "BLOCK_BYTES", 200)
    monkeypatch.setattr(cells, "SAMPLE_LINES", 6)
    monkeypatch.setattr(text, "OPENING_LINES", 1)
    for module in (source, text):
        monkeypatch.setattr(module, "HEAD_BYTES", 240)


def outcome(content, monkeypatch, streamed, threads=1):
    monkeypatch.setattr(clean, "LEAST_BYTES", 0 if streamed else 10**9)
    context = Context(threads=threads)
    try:
        return plain(read(read_graph, content, context=context)), context.warnings
    except Refusal as refusal:
        return refusal.detail


def written(form, odd=None):
    head, row = FORMS[form]
    rows = [row.format(*pair) for pair in PAIRS]
    if odd is not None:
        rows[-9] = odd + "\n"
    return head + "".join(rows)


@pytest.mark.parametrize("form", FORMS)
def test_a_regular_file_needs_no_closer_look(form, monkeypatch):
    expected = outcome(written(form), monkeypatch, streamed=False)
    assert np.count_nonzero(expected[0]["matrix"]) == COUNT
    monkeypatch.delattr(edge_lines, "read")
    monkeypatch.delattr(matrix_market, "_scanned")
    for threads in (1, 3):
        assert outcome(written(form), monkeypatch, True, threads) == expected


@pytest.mark.parametrize("odd", [None, "7 8 1.5D+03"])
@pytest.mark.parametrize("form", FORMS)
def test_a_large_gzip_file_reads_as_the_plain_one(form, odd, monkeypatch):
    content = written(form, odd)
    expected = outcome(content, monkeypatch, streamed=False)
    monkeypatch.setattr(source, "KEPT_BYTES", 100)
    if odd is None:
        monkeypatch.delattr(source.Source, "data")
    assert outcome(gzip.compress(content.encode()), monkeypatch, streamed=True) == expected


@pytest.mark.parametrize("form", FORMS)
def test_an_odd_line_far_down_is_judged_as_in_a_small_file(form, monkeypatch):
    for odd in ODD_LINES:
        content = written(form, odd)
        assert outcome(content, monkeypatch, True) == outcome(content, monkeypatch, False), odd
