"""The edges of a large, regular list, through Arrow. Any doubt raises `clean.Irregular`."""

import re
import unicodedata
from contextlib import suppress
from dataclasses import replace

import numpy as np

from workers.arrays import Array
from workers.formats import clean, graph
from workers.formats.cells import WHITE_SPACE
from workers.formats.edge_layout import Layout
from workers.formats.edge_lines import edge_in
from workers.formats.graph import Edges
from workers.formats.sparse import BYTES_PER_ENTRY
from workers.formats.text import Text

CACHED_BYTES = 1 << 16  # work arrays of this size stay in the processor's cache
LARGEST_LABEL = 10**18  # beyond it, a number is kept as text

# Labels that the line-by-line reader would trim, split, or think twice about.
_UNTIDY = re.compile(r'^$|^[\s#%"]|\s$|[\t\n\r\ufeff\x1a]|\s[#%]')


def read(text: Text, layout: Layout) -> Edges:
    if layout.attributes or layout.columns.direction is not None:
        raise clean.Irregular
    with suppress(clean.Irregular):
        return _between_numbers(text, layout)
    return _between_labels(text, layout)


def _columns(text: Text, layout: Layout, label_type: str) -> list[list[Array]]:
    """The starts, the ends and any weights, each in pieces."""
    columns = layout.columns
    types = {columns.start: label_type, columns.end: label_type}
    if columns.weight is not None:
        types[columns.weight] = "double"
    screen = _no_leading_zeros if label_type != "string" else lambda block: None
    pieces: list[list[Array]] = [[] for _ in types]
    count = 0
    for batch in clean.batches(text, layout.first, layout.separator, layout.width, types, screen):
        count += len(batch[0])
        text.source.reserve(BYTES_PER_ENTRY * count, "its list of edges")
        for column, alias, piece in zip(batch, types.values(), pieces, strict=True):
            piece.append(column if alias == "string" else _compact(column))
    if not count:
        raise clean.Irregular
    return pieces


def _compact(values: Array) -> Array:
    """A checked copy of weights or of numbers of nodes, in the narrowest type that holds them."""
    if values.dtype.kind == "f":
        if not np.isfinite(values).all():
            raise clean.Irregular
        return values.copy()
    if (largest := values.max()) >= LARGEST_LABEL:
        raise clean.Irregular
    return values.astype(np.int32 if largest < 2**31 else np.int64)


def _no_leading_zeros(block: bytes) -> None:
    """007 is not the node 7."""
    for start in range(0, len(block), CACHED_BYTES):
        piece = (
            block[start - 1 : start + CACHED_BYTES + 1]
            if start
            else b"\n" + block[: CACHED_BYTES + 1]
        )
        characters = np.frombuffer(piece, np.uint8)
        # In a number, a zero follows a digit, a point or an exponent's sign.
        opens = (
            (characters[:-2] < ord("+"))
            | (characters[:-2] == ord(","))
            | (characters[:-2] > ord("9"))
        )
        if (
            opens & (characters[1:-1] == ord("0")) & (characters[2:] - np.uint8(ord("0")) < 10)
        ).any():
            raise clean.Irregular


def _between_numbers(text: Text, layout: Layout) -> Edges:
    pieces = _columns(text, layout, "uint64")
    starts, ends, *weights = [np.concatenate(pieces.pop(0)) for _ in range(len(pieces))]
    return replace(graph.between_numbers(starts, ends), weights=weights[0] if weights else None)


def _between_labels(text: Text, layout: Layout) -> Edges:
    start = layout.above.end if layout.above else 0
    comments = text.data[start : layout.first.start].decode().splitlines()
    if any(edge_in(comment, layout) for comment in comments):
        raise clean.Irregular
    first, second, *weights = _columns(text, layout, "string")
    starts, ends, labels = graph.encoded(first, second)
    spaced = layout.separator == WHITE_SPACE and any(len(label.split()) > 1 for label in labels)
    if (
        spaced
        or any(map(_UNTIDY.search, labels))
        or not unicodedata.is_normalized("NFC", "\n".join(labels))
        or not set(layout.header or ()).isdisjoint(labels)
    ):
        raise clean.Irregular
    edges = graph.between_labels(text.source, starts, ends, labels)
    return replace(edges, weights=np.concatenate(weights[0]) if weights else None)
