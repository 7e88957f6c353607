"""Values are matched by position, so pandas labels that would match them otherwise are refused."""

from collections.abc import Mapping
from typing import Any

from manywalks_client.errors import invalid

_SQUARE = ("H", "graph", "Q", "J")
# Each field, and the fields whose rows, or whose columns, its entries stand for.
_ALONG_ROWS = {"b_ub": ("A_ub",), "b_eq": ("A_eq",), "b": ("A", "H"), "weights": ("values",)}
_ALONG_COLUMNS = {
    "bounds": ("A_ub", "A_eq"),
    "h": ("J",),
    "personalization": ("graph",),
    "target/weights": ("A", "H", "graph"),
}


def require_aligned(problem: Mapping[str, Any]) -> None:
    fields = dict(problem)
    if isinstance(target := problem.get("target"), Mapping):
        fields["target/weights"] = target.get("weights")
    tables = {name: value for name, value in fields.items() if hasattr(value, "iloc")}
    rows = {name: list(table.index) for name, table in tables.items()}
    columns = {name: list(getattr(table, "columns", ())) for name, table in tables.items()}
    for name in _SQUARE:
        if name in tables and _is_shuffled(rows[name], columns[name]):
            raise invalid(
                f"/problem/{name}",
                "has its row labels in another order than its columns; reindex it",
            )
    for pairs, labels, axis in ((_ALONG_ROWS, rows, "row"), (_ALONG_COLUMNS, columns, "column")):
        for name, others in pairs.items():
            for other in others:
                if name in tables and other in tables and _is_shuffled(rows[name], labels[other]):
                    raise invalid(
                        f"/problem/{name}",
                        f"has the {axis} labels of {other} in another order; reindex it",
                    )


def _is_shuffled(given: list[Any], wanted: list[Any]) -> bool:
    return given != wanted and set(given) == set(wanted)
