"""NetworkX graphs and pandas tables of edges."""

from typing import Any

from manywalks_client._labels import as_names, is_table
from manywalks_client._matrices import Coordinates
from manywalks_client.errors import invalid

_ENDS = ({"source", "target"}, {"from", "to"}, {"src", "dst"})


def is_graph(value: object) -> bool:
    return hasattr(value, "adjacency") and hasattr(value, "is_directed")


def is_edge_table(value: Any) -> bool:
    """Whether a DataFrame lists edges. One that is square and all numbers is a matrix."""
    if not (is_table(value) and value.ndim == 2):
        return False
    columns = {str(name).lower() for name in value.columns}
    if any(ends <= columns for ends in _ENDS) and set(value.index) != set(value.columns):
        return True
    return len(value) != len(columns) or any(kind.kind not in "biuf" for kind in value.dtypes)


def adjacency(
    graph: Any, pointer: str, weight: str | bool = "weight", undirected: bool = False
) -> Coordinates:
    """As NetworkX counts: an edge without the attribute weighs 1, and parallel edges add."""
    place = {node: index for index, node in enumerate(graph)}
    edges = list(graph.edges(data=weight or "", default=None))
    if weight not in ("weight", False) and all(value is None for _, _, value in edges):
        raise invalid(pointer, f"has no edge with the attribute {weight!r}")
    if undirected or not graph.is_directed():
        edges += [(end, start, value) for start, end, value in edges if start != end]
    names = as_names(place, pointer)
    return Coordinates(
        shape=(len(place), len(place)),
        row=[place[start] for start, _, _ in edges],
        col=[place[end] for _, end, _ in edges],
        data=[1.0 if value is None else float(value) for _, _, value in edges],
        column_names=names,
    )
