"""Polytopes from files: which format a file is in, and its reader."""

from collections.abc import Callable

from workers.context import Context, LocalFile
from workers.formats import cobra_json, ine, json_text, lp, mps, sbml
from workers.formats.contents import PolytopeContents
from workers.formats.source import Source, quoted
from workers.formats.sparse import require_finite
from workers.formats.text import Text

_READERS: dict[str, Callable[[Text], PolytopeContents]] = {
    "ine": ine.read,
    "mps": mps.read,
    "lp": lp.read,
    "sbml": sbml.read,
    "cobra": cobra_json.read,
}
_MARKS = {
    "cobra": json_text.OPENING,
    "sbml": sbml.OPENING,
    "ine": ine.BEGIN,
    "mps": mps.ROWS,
    "lp": lp.OPENING,
}
_SUFFIXES = {"ext": "ine", "qps": "mps", "xml": "sbml", "json": "cobra"} | {k: k for k in _READERS}


def read_polytope(file: LocalFile, format: str | None, context: Context) -> PolytopeContents:
    text = Text(Source(file, context))
    marked = text.marked_format(_MARKS, format)
    chosen = format or marked or _SUFFIXES.get(text.source.suffix)
    if chosen is None:
        raise text.refusal(
            f"is in none of the formats {', '.join(_READERS)}. Set `format` to learn what is "
            "missing; or, if it is a matrix, give it as `A_ub` or `A_eq` of a `polytope` problem."
        )
    contents = _READERS[chosen](text)
    if not contents.names:
        raise text.refusal("has no variables. Upload a model with at least one.")
    require_finite(text.source, contents.A)
    if contents.integers:
        text.warn(
            "integers_relaxed",
            f"{len(contents.integers)} integer variables, such as "
            f"{quoted(contents.names[contents.integers[0]])}, are sampled as continuous within "
            "their bounds.",
        )
    return contents
