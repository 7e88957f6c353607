"""From listed edges, in whatever format, to a graph's matrix and the names of its nodes."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from workers.arrays import Array
from workers.formats.clean import as_numpy
from workers.formats.contents import MatrixContents
from workers.formats.numbers import LARGEST_EXACT
from workers.formats.source import Source, quoted
from workers.formats.sparse import from_listing, plus_mirror_image, reserve_matrix
from workers.formats.text import CELL_ERRORS
from workers.names import WHOLE_NUMBER, NumberLabels

# 7.0 and 7.000e+00, as pandas and numpy.savetxt write whole numbers.
_AS_FLOAT = re.compile(r"-?(0|[1-9][0-9]*)\.0+|-?[0-9]\.[0-9]+e\+[0-9]{2}")
_DIGITS = re.compile(r"-?[0-9]+")
_NO_NAME = re.compile(
    rf"nan|NaN|NA|[nN]/[aA]|null|NULL|None|#(?:{CELL_ERRORS})|[-+]?\d*\.\d+(?:[eE].*)?"
)
_INCIDENTAL = re.compile(r"^0+(?=[0-9]+$)| [#%] .*|\.$", re.MULTILINE)


@dataclass(frozen=True)
class Edges:
    starts: Array
    ends: Array
    """Both are indices into `nodes`."""
    nodes: Sequence[str]
    weights: Array | None = None
    both_ways: Array | bool | None = None
    """Whether the file calls each edge, or all, undirected. None if it does not say."""


def between_numbers(starts: Array, ends: Array) -> Edges:
    """Edges between nodes that are named by whole numbers, and are put in their order."""
    lowest = min(int(starts.min()), int(ends.min()))
    highest = max(int(starts.max()), int(ends.max()))
    if lowest < 0 or highest > 4 * len(starts):  # too far apart to mark them in a table
        numbers = np.unique(np.concatenate([starts, ends])).astype(np.int64)
        starts, ends = np.searchsorted(numbers, starts), np.searchsorted(numbers, ends)
        return Edges(starts, ends, NumberLabels(numbers))
    present = np.zeros(highest + 1, bool)
    present[starts] = present[ends] = True
    if not present.all():
        places = np.cumsum(present, dtype=starts.dtype) - 1
        starts, ends = places[starts], places[ends]
    return Edges(starts, ends, NumberLabels(np.flatnonzero(present)))


def between_labels(source: Source, starts: Array, ends: Array, labels: list[str]) -> Edges:
    """Edges as indices into `labels`. Nodes are in order of first appearance, unless numbers."""
    never = 2 * len(starts)
    first_seen = np.full(len(labels), never)
    np.minimum.at(first_seen, starts, np.arange(0, never, 2))
    np.minimum.at(first_seen, ends, np.arange(1, never, 2))
    order = np.argsort(first_seen)[: np.count_nonzero(first_seen < never)]
    nodes = [labels[index] for index in order.tolist()]
    places = np.zeros(len(labels), np.int64)
    if all(_whole_number(node) is not None for node in nodes):
        places[order] = np.array(list(map(_whole_number, nodes)))
        return between_numbers(places[starts], places[ends])
    _warn_of_lookalikes(source, nodes)
    _tell_of_odd_labels(source, nodes)
    places[order] = np.arange(len(order))
    return Edges(places[starts], places[ends], nodes)


def encoded(starts: list[Any], ends: list[Any]) -> tuple[Array, Array, list[str]]:
    """Two columns of Arrow arrays of text, as indices into their distinct labels."""
    import pyarrow as pa

    column = pa.chunked_array([*starts, *ends])
    coded = pa.types.is_dictionary(column.type)
    chunks = (column.unify_dictionaries() if coded else column.dictionary_encode()).chunks
    codes = np.concatenate([as_numpy(chunk.indices) for chunk in chunks])
    return codes[: len(codes) // 2], codes[len(codes) // 2 :], chunks[-1].dictionary.to_pylist()


def contents_of(source: Source, edges: Edges, often_undirected: bool = False) -> MatrixContents:
    """`often_undirected` says that such files are often written for undirected graphs."""
    both_ways = edges.both_ways if source.hints.undirected is None else source.hints.undirected
    mixed = isinstance(both_ways, np.ndarray) and both_ways.any() and not both_ways.all()
    matrix = _adjacency(source, _with_edges_back(edges) if mixed else edges)
    if mixed:
        source.note("some edges undirected")
    elif both_ways is not None and np.any(both_ways):
        matrix = undirected(source, matrix, weighted=edges.weights is not None)
    elif both_ways is None and often_undirected and not _has_return_edge(matrix):
        source.guess(
            "its edges were taken to go one way, though none has an edge back",
            "Set `undirected` to say which is meant.",
        )
    else:
        source.note("directed")
    return MatrixContents(matrix, column_names=edges.nodes, row_names=edges.nodes, from_edges=True)


def _adjacency(source: Source, edges: Edges) -> csr_array:
    """Every edge one way, as it is listed."""
    size, weighted = len(edges.nodes), edges.weights is not None
    reserve_matrix(source, size, size, len(edges.starts))
    weights = np.ones(len(edges.starts)) if edges.weights is None else edges.weights
    listed = np.count_nonzero(weights) if weighted else len(weights)
    matrix = from_listing(edges.starts, edges.ends, weights, (size, size))
    if matrix.nnz < listed:
        outcome = "have their weights added" if weighted else "count once"
        source.warn("duplicate_entries", f"edges that are listed more than once {outcome}.")
    if not weighted:
        matrix.data[:] = 1
    return matrix


def undirected(source: Source, matrix: csr_array, weighted: bool) -> csr_array:
    """Every edge both ways."""
    source.note("undirected")
    reserve_matrix(source, matrix.shape[0], matrix.shape[1], 2 * matrix.nnz)
    whole = plus_mirror_image(matrix)
    if not weighted:
        whole.data[:] = 1
    elif _has_return_edge(matrix):
        if not (matrix != matrix.T).nnz:
            source.warn("both_triangles", "lists every pair in both orders; each counts once.")
            return matrix
        source.warn("duplicate_entries", "pairs listed in both orders have their weights added.")
    return whole


def _has_return_edge(matrix: csr_array) -> bool:
    listed = matrix.astype(bool)
    return bool(listed.multiply(listed.T).nnz > np.count_nonzero(matrix.diagonal()))


def _with_edges_back(edges: Edges) -> Edges:
    """The same graph, with each of its undirected edges as two directed ones."""
    back = (edges.starts != edges.ends) & np.asarray(edges.both_ways)
    starts = np.append(edges.starts, edges.ends[back])
    ends = np.append(edges.ends, edges.starts[back])
    weights = None if edges.weights is None else np.append(edges.weights, edges.weights[back])
    return Edges(starts, ends, edges.nodes, weights, both_ways=False)


def _whole_number(label: str) -> int | None:
    if WHOLE_NUMBER.fullmatch(label):
        return int(label)
    value = float(label) if _AS_FLOAT.fullmatch(label) else np.nan
    return int(value) if abs(value) < LARGEST_EXACT and value.is_integer() else None


def _tell_of_odd_labels(source: Source, labels: list[str]) -> None:
    """A missing value, a fraction, or a word among numbers is more often a fault than a node."""
    words = [label for label in labels if not _DIGITS.fullmatch(label)]
    odd = words if 2 * len(words) < len(labels) else filter(_NO_NAME.fullmatch, words)
    if label := next(iter(odd), None):
        source.guess(f"{quoted(label)} was taken for a node", "If it is none, correct the file.")


def _warn_of_lookalikes(source: Source, labels: list[str]) -> None:
    lines = "\n".join(label.replace("\n", " ") for label in labels)  # one call, not millions
    keys = _INCIDENTAL.sub("", unicodedata.normalize("NFKC", lines).casefold()).split("\n")
    seen: dict[str, str] = {}
    for key, label in zip(keys, labels, strict=True):
        if seen.setdefault(key, label) != label:
            source.warn(
                "similar_labels",
                f"{quoted(seen[key])} and {quoted(label)} were read as two nodes. "
                "If they are one, spell them alike.",
            )
            return
