"""GraphML, as NetworkX, igraph, Gephi and yEd write it: one graph, without nesting."""

import re
from dataclasses import dataclass, field

import numpy as np

from workers.arrays import Array
from workers.formats import graph, xml_tree
from workers.formats.contents import MatrixContents
from workers.formats.edge_columns import is_weight
from workers.formats.graph import Edges
from workers.formats.numbers import to_number
from workers.formats.source import quoted
from workers.formats.text import Text
from workers.names import Names

OPENING = rb"\A\s*(?:<[?!](?s:.{0,5000}?))?<(?:\w+:)?graphml[\s>]"
BYTES_PER_ELEMENT = 300

_NUMERIC_TYPES = ("int", "long", "float", "double")


@dataclass
class _Key:
    """An attribute that nodes or edges may have."""

    name: str
    owner: str
    numeric: bool
    default: str | None = None
    values: dict[tuple[str, int], str] = field(default_factory=dict)
    """By `node` or `edge`, and its number."""


class _Document:
    """The nodes, edges and attributes of a file, gathered as the parser meets them."""

    def __init__(self, text: Text) -> None:
        self.text = text
        self.nodes: dict[str, int] = {}
        self.edges: list[tuple[str, str, bool, int]] = []
        """The ends, whether it goes both ways, and its line."""
        self.keys: dict[str, _Key] = {}
        self._both_ways: bool | None = None
        self._open: list[tuple[str, dict[str, str]]] = []
        self._content: list[str] = []
        xml_tree.scan(
            text,
            text.data.lstrip(),
            self._opened,
            self._content.append,
            self._closed,
            may_name_dtd=True,
        )

    def _opened(self, tag: str, given: dict[str, str], line: int) -> None:
        parent = self._open[-1][0] if self._open else None
        self._open.append((tag, given))
        self._content.clear()
        if tag == "hyperedge" or (tag == "graph" and self._both_ways is not None):
            raise self.text.refusal(
                "holds several graphs, nested graphs or hyperedges. Export one plain graph.", line
            )
        if tag == "graph":
            self._both_ways = given.get("edgedefault") == "undirected"
        elif tag == "key":
            numeric = given.get("attr.type") in _NUMERIC_TYPES
            key = _Key(
                given.get("attr.name", given.get("id", "")), given.get("for", "all"), numeric
            )
            self.keys[given.get("id", "")] = key
        elif tag == "node" and parent == "graph":
            if given.get("id", "") in self.nodes or not given.get("id"):
                raise self.text.refusal("every node needs an `id` of its own. Correct it.", line)
            self.nodes[given["id"]] = len(self.nodes)
        elif tag == "edge" and parent == "graph":
            stated = given.get("directed")
            both_ways = stated in ("false", "0") if stated else bool(self._both_ways)
            self.edges.append((given.get("source", ""), given.get("target", ""), both_ways, line))

    def _closed(self) -> None:
        tag, given = self._open.pop()
        parent, above = self._open[-1] if self._open else ("", {})
        if tag == "default" and parent == "key":
            self.keys[above.get("id", "")].default = "".join(self._content)
        elif tag == "data" and parent in ("node", "edge"):
            key = self.keys.setdefault(
                given.get("key", ""), _Key(given.get("key", ""), "all", False)
            )
            count = len(self.nodes if parent == "node" else self.edges)
            key.values[parent, count - 1] = "".join(self._content)


def read(text: Text) -> MatrixContents:
    text.source.reserve(2 * len(text.data) + BYTES_PER_ELEMENT * text.data.count(b"<"), "its XML")
    document = _Document(text)
    nodes = document.nodes
    # NetworkX, too, adds the nodes that only edges name.
    ends = [nodes.setdefault(end, len(nodes)) for edge in document.edges for end in edge[:2]]
    if not nodes or "" in nodes:
        raise text.refusal("has no nodes, or an edge without both its ends. Export it again.")
    pairs = np.array(ends, np.int64).reshape(-1, 2)
    both_ways = np.array([edge[2] for edge in document.edges], bool)
    edges = Edges(pairs[:, 0], pairs[:, 1], _names(document), _weights(document), both_ways)
    return graph.contents_of(text.source, edges)


def _names(document: _Document) -> list[str]:
    """igraph numbers its nodes n0, n1, …, and keeps their names in an attribute."""
    ids = list(document.nodes)
    if all(re.fullmatch(r"n\d+", id_) for id_ in ids):
        for key in document.keys.values():
            names = [key.values.get(("node", place), "") for place in range(len(ids))]
            if key.name == "name" and all(names) and len(set(names)) == len(ids):
                document.text.source.note("nodes named by their attribute 'name'")
                return names
    return ids


def _weights(document: _Document) -> Array | None:
    source, stated = document.text.source, document.text.source.hints.weight
    keys = [key for key in document.keys.values() if key.owner in ("edge", "all")]
    names = [key.name for key in keys]
    if stated and stated not in names:
        fault = Names(names, len(names), "attribute of edges").unknown(stated)
        raise source.refusal(f"for `weight`, {fault}.")
    likely = sorted(filter(is_weight, names), key=lambda name: name.lower() != "weight")
    name = next(iter(likely), None) if stated is None else stated
    source.note(f"weights in {quoted(name)}" if name else "no weights")
    if not name:
        if stated is None and (others := [key.name for key in keys if key.numeric]):
            source.warn(
                "columns_skipped",
                f"{quoted(', '.join(others))} was not read. Set `weight` to the attribute that "
                "holds weights, or to false.",
            )
        return None
    # NetworkX declares one key for the whole numbers of an attribute, and one for the others.
    chosen = [key for key in keys if key.name == name]
    written = {place: value for key in chosen for place, value in key.values.items()}
    default = next((key.default for key in chosen if key.default), "1")
    weights = np.empty(len(document.edges))
    for place, edge in enumerate(document.edges):
        word = written.get(("edge", place), default)
        if (weight := to_number(word)) is None or not np.isfinite(weight):
            raise source.refusal(f"the weight {quoted(word)} is not a finite number.", edge[3])
        weights[place] = weight
    return weights
