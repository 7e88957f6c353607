"""Binary models from files: which format a file is in, and its reader."""

from collections.abc import Callable

from workers.context import Context, LocalFile
from workers.formats import (
    binary_programs,
    dimod_bqm,
    dimod_coo,
    dimod_cqm,
    json_text,
    knapsack,
    lp,
    mps,
    qbsolv,
    qplib,
    triplets,
)
from workers.formats.contents import ModelContents
from workers.formats.numbers import first_numeric, scan, to_count
from workers.formats.source import Source
from workers.formats.text import Text

_READERS: dict[str, Callable[[Text], ModelContents]] = {
    "qubo": qbsolv.read,
    "coo": dimod_coo.read,
    "bqm": dimod_bqm.read_json,
    "gset": triplets.read_graph,
    "triplets": triplets.read_triplets,
    "orlib": triplets.read_orlib,
    "qplib": qplib.read,
    "knapsack": knapsack.read,
    "lp": binary_programs.read_lp,
    "mps": binary_programs.read_mps,
}
_MARKS = {
    "bqm": json_text.OPENING,
    "qubo": qbsolv.PROGRAM_LINE,
    "coo": dimod_coo.VARTYPE,
    "qplib": qplib.TYPE_LINE,
    "knapsack": knapsack.LONG_FORM,
    "mps": mps.ROWS,
    "lp": lp.OPENING,
}
_SUFFIXES = {"rudy": "gset", "json": "bqm", "qps": "mps"} | {name: name for name in _READERS}


def read_model(file: LocalFile, format: str | None, context: Context) -> ModelContents:
    source = Source(file, context)
    if source.data.startswith(dimod_cqm.MAGIC) or format == "cqm":
        return dimod_cqm.read(source)
    if source.data.startswith(dimod_bqm.MAGIC) and format in (None, "bqm"):
        return dimod_bqm.read_binary(source)
    text = Text(source)
    marked = text.marked_format(_MARKS, format)
    return _READERS[format or marked or _unmarked_format(text)](text)


def _unmarked_format(text: Text) -> str:
    if text.find(rb"^%+MatrixMarket"):
        raise text.refusal(
            "holds a matrix, not a model. Give it as `Q` of a `qubo` problem, `J` of an `ising` "
            "problem or `graph` of a `maxcut` problem."
        )
    named = _SUFFIXES.get(text.source.suffix)
    if named in ("gset", "triplets", "orlib", "knapsack"):
        return named
    first = first_numeric(text)
    second = first_numeric(text, first.end) if first else None
    if first and second:
        widths = len(first.fields), len(second.fields)
        if (
            widths == (1, 2)
            and (third := first_numeric(text, second.end))
            and len(third.fields) > 2
        ):
            return "orlib"
        # Edges without weights also come in pairs, but name no node beyond the first number.
        if widths == (2, 2) and _names_no_nodes(text, second.start, to_count(first.fields[0])):
            return "knapsack"
        if widths[0] == 2:
            raise text.refusal(
                "its content does not tell what it is. Set `format` to `gset` for a graph to cut, "
                "`triplets` for a QUBO whose entries count once, `orlib` for one triangle of a "
                "symmetric QUBO, whose off-diagonal entries count twice, or `knapsack`."
            )
    if named:
        return named
    raise text.refusal(
        f"is in none of the formats {', '.join(_READERS)}, cqm, or lacks its header line. "
        "Set `format` to learn what is missing."
    )


def _names_no_nodes(text: Text, start: int, size: int | None) -> bool:
    values = scan(text, start).require_finite().values
    return size is not None and bool(((values > size) | (values % 1 != 0)).any())
