"""The sample of each format, and short ways to read content as if it had been uploaded."""

import io
import tempfile
from dataclasses import fields, is_dataclass
from pathlib import Path

import numpy as np
import pytest
from scipy.sparse import issparse

from schemas.errors import Refusal
from workers.context import Context, LocalFile
from workers.formats import matrices
from workers.formats.matrices import read_graph, read_matrix
from workers.formats.models import read_model
from workers.formats.polytopes import read_polytope
from workers.formats.source import NO_HINTS, Hints


def read_vector(file, format, context, hints=NO_HINTS):
    return matrices.read_vector(file, format, context, hints).values


HERE = Path(__file__).parent
# Each sample's reader, and the format to state where its content cannot tell.
SAMPLES = {
    "matrix.mtx": (read_matrix, None),
    "dense.mtx": (read_matrix, None),
    "matrix.rua": (read_matrix, None),
    "matrix.csv": (read_matrix, None),
    "matrix.tsv": (read_matrix, None),
    "vector.csv": (read_vector, None),
    "snap.txt": (read_graph, None),
    "edges.csv": (read_graph, None),
    "region.ine": (read_polytope, None),
    "region.mps": (read_polytope, None),
    "region.lp": (read_polytope, None),
    "network.json": (read_polytope, None),
    "network.xml": (read_polytope, None),
    "network.yml": (read_polytope, None),
    "model.qubo": (read_model, None),
    "model.coo": (read_model, None),
    "model.qplib": (read_model, None),
    "bqm.json": (read_model, None),
    "items.txt": (read_model, None),
    "orlib.txt": (read_model, None),
    "model.triplets": (read_model, "triplets"),
    "graph.gset": (read_model, "gset"),
}


def sample(name):
    return (HERE / "samples" / name).read_text(encoding="utf-8")


def read(reader, content, name="upload", format=None, context=None, **hints):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "stored")
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        stated = [Hints(**hints)] if hints else []
        return reader(LocalFile(name, path), format, context or Context(), *stated)


def saved(save, *arguments, **keywords):
    stream = io.BytesIO()
    save(stream, *arguments, **keywords)
    return stream.getvalue()


def links(contents):
    names, entries = contents.column_names, contents.matrix.todok()
    return {(names[i], names[j]): weight for (i, j), weight in entries.items()}


def read_like(name, content=None, context=None):
    """Plain values from a sample, or from content in its place; the name gives no hint."""
    reader, format = SAMPLES[name]
    content = sample(name) if content is None else content
    return plain(read(reader, content, format=format, context=context))


def warned(reader, content, **keywords):
    """What was read, and the codes of the warnings."""
    context = Context()
    contents = read(reader, content, context=context, **keywords)
    return contents, [notice.code for notice in context.warnings]


def refused(reader, content, code="unreadable_file", **keywords):
    """The refusal's text, which must name the file."""
    with pytest.raises(Refusal) as caught:
        read(reader, content, **keywords)
    assert caught.value.code == code, caught.value.detail
    assert caught.value.detail.startswith(keywords.get("name", "upload"))
    return caught.value.detail


def plain(value):
    """Contents as dicts and lists, which compare exactly."""
    if is_dataclass(value):
        return {field.name: plain(getattr(value, field.name)) for field in fields(value)}
    if issparse(value):
        assert value.format == "csr" and value.has_canonical_format and value.data.all()
        value = value.toarray()
    if isinstance(value, np.ndarray):
        assert value.dtype == np.float64
        return value.tolist()
    return value
