"""Inputs that would exhaust a worker are refused before they take its memory."""

import gzip
import io
import struct
import tracemalloc
import zipfile
from contextlib import contextmanager

import dimod
import numpy as np
import pytest

from schemas.arrays import CooMatrix
from schemas.errors import Refusal
from tests.formats.files import read, read_vector, refused, sample
from workers.context import Context, Limits
from workers.formats import source
from workers.formats.inline import load_matrix
from workers.formats.matrices import read_matrix
from workers.formats.models import read_model
from workers.formats.polytopes import read_polytope

HUGE = 10**12


@contextmanager
def memory_below(limit):
    tracemalloc.start()
    try:
        yield
        assert tracemalloc.get_traced_memory()[1] < limit
    finally:
        tracemalloc.stop()


def written(write, *arguments, **keywords):
    stream = io.BytesIO()
    write(stream, *arguments, **keywords)
    return stream.getvalue()


def huge_bqm():
    with dimod.BQM(1, "SPIN").to_file() as stream:
        content = stream.read()
    length = struct.unpack_from("<I", content, 10)[0]
    header = content[14 : 14 + length].replace(b"[1, 0]", b"[%d, 0]" % HUGE)
    return content[:10] + struct.pack("<I", len(header)) + header


NPY_HEADER = {"descr": "<f8", "fortran_order": False}
DECLARED = {
    "mtx shape": (read_matrix, f"%%MatrixMarket matrix coordinate real general\n{HUGE} 2 0\n"),
    "mtx entries": (read_matrix, f"%%MatrixMarket matrix coordinate real general\n2 2 {HUGE}\n"),
    "mtx digits": (read_matrix, f"%%MatrixMarket matrix coordinate real general\n{HUGE**3} 2 0\n"),
    "mtx array": (read_matrix, "%%MatrixMarket matrix array real general\n900000 900000\n1\n"),
    "hb": (read_matrix, sample("matrix.rua").replace("  3             3", f" {HUGE} 3")),
    "npy": (
        read_matrix,
        written(np.lib.format.write_array_header_1_0, NPY_HEADER | {"shape": (HUGE,)}),
    ),
    "npy of no values": (read_matrix, written(np.save, np.empty((HUGE, 0)))),
    "npz": (read_matrix, written(np.savez, format="coo", shape=[HUGE, 1], data=[], row=[], col=[])),
    "ine columns": (read_polytope, f"begin\n0 {HUGE} real\nend\n"),
    "ine rows": (read_polytope, "begin\n900000 900000 real\nend\n"),
    "qubo": (read_model, f"p qubo 0 {HUGE} 0 0\n"),
    "orlib": (read_model, f"1\n{HUGE} 1\n1 1 1\n"),
    "qplib": (read_model, sample("model.qplib").replace("3 # variables", str(HUGE))),
    "knapsack": (read_model, f"{HUGE} 10\n1.5 1\n"),
    "bqm": (read_model, huge_bqm()),
}


@pytest.mark.parametrize("name", DECLARED)
def test_a_declared_size_is_checked_before_allocating(name):
    with memory_below(10**7):
        assert "MANYWALKS_MAX_MEMORY_BYTES" in refused(*DECLARED[name], code="limit_exceeded")


def test_an_inline_shape_is_checked_too():
    value = CooMatrix(type="coo", shape=[HUGE, HUGE], row=[], col=[], data=[])
    with pytest.raises(Refusal, match=r"/A: .* MANYWALKS_MAX_MEMORY_BYTES"):
        load_matrix(value, "/A", Context())


def test_a_gzip_bomb_is_refused_without_being_unzipped():
    bomb = gzip.compress(bytes(10**7)) * 1000
    with memory_below(2 * 10**8):
        assert "MANYWALKS_MAX_UPLOAD_BYTES" in refused(read_matrix, bomb, code="limit_exceeded")


def test_the_limit_counts_unzipped_bytes_exactly(monkeypatch):
    monkeypatch.setattr(source, "KEPT_BYTES", 1000)
    values = np.random.default_rng(0).random(1000)
    content = written(np.save, values)
    fits, too_small = (Context(limits=Limits(upload_bytes=len(content) - k)) for k in (0, 1))
    assert (read(read_vector, gzip.compress(content), context=fits) == values).all()
    refused(read_vector, gzip.compress(content), code="limit_exceeded", context=too_small)


def test_a_zip_bomb_is_refused_whether_or_not_it_admits_its_size():
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("A.npy", bytes(3 * 10**7))
    honest = stream.getvalue()
    lying = honest.replace(struct.pack("<I", 3 * 10**7), struct.pack("<I", 100))
    context = Context(limits=Limits(upload_bytes=10**6))
    with memory_below(10**7):
        refused(read_matrix, honest, code="limit_exceeded", context=context)
        assert "not a whole npz" in refused(read_matrix, lying, context=context)


def test_xml_entities_are_never_expanded():
    entities = "".join(f'<!ENTITY e{k + 1} "{f"&e{k};" * 10}">' for k in range(9))
    doctype = f'<!DOCTYPE sbml [<!ENTITY e0 "ha">{entities}]>\n<sbml'
    content = sample("network.xml").replace("<sbml", doctype).replace("Chaîne", "&e9;")
    assert "line 2: has a DOCTYPE" in refused(read_polytope, content)


def test_deep_nesting_is_refused():
    notes = "<notes>" + "<p>" * 50_000 + "</p>" * 50_000 + "</notes></model>"
    assert "deep" in refused(read_polytope, sample("network.xml").replace("</model>", notes))
    assert "nested too deeply" in refused(read_polytope, '{"a":' + "[" * 200_000)


def test_json_is_weighed_before_it_is_parsed():
    context = Context(limits=Limits(memory_bytes=10**7))
    refused(read_polytope, '{"a": [' + "[]," * 10**6 + "0]}", "limit_exceeded", context=context)
