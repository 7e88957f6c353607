"""Polytopes from files: which format a file is in, and its reader."""

import re
from collections.abc import Callable

import numpy as np

from workers.context import Context, LocalFile
from workers.formats import (
    cobra_json,
    cobra_mat,
    cobra_yaml,
    ine,
    json_text,
    lp,
    mat_file,
    mps,
    sbml,
)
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
    "yaml": cobra_yaml.read,
}
_MARKS = {
    "cobra": json_text.OPENING,
    "sbml": sbml.OPENING,
    "ine": ine.BEGIN,
    "mps": mps.ROWS,
    "yaml": cobra_yaml.OPENING,
    "lp": lp.OPENING,
}
_SUFFIXES = {"ext": "ine", "qps": "mps", "xml": "sbml", "json": "cobra", "yml": "yaml"}
_SUFFIXES |= {name: name for name in [*_READERS, "mat"]}
# The backward half of a flux, as COBRApy's solver and RAVEN's irreversible models name it.
_BACKWARD = re.compile(r"(.+)(?:_reverse(?:_[0-9a-f]{5})?|_REV)")


def read_polytope(file: LocalFile, format: str | None, context: Context) -> PolytopeContents:
    source = Source(file, context)
    if mat_file.is_mat(source) and format not in (None, "mat"):
        raise source.refusal(f"is in the format `mat`, not `{format}`. Leave `format` out.")
    contents = cobra_mat.read(source) if mat_file.is_mat(source) else _read(Text(source), format)
    if not contents.names:
        raise source.refusal("has no variables. Upload a model with at least one.")
    require_finite(source, contents.A)
    _require_reachable(source, contents)
    if contents.integers:
        source.warn(
            "integers_relaxed",
            f"{len(contents.integers)} integer variables, such as "
            f"{quoted(contents.names[contents.integers[0]])}, are sampled as continuous within "
            "their bounds.",
        )
    _warn_of_split_variables(source, contents)
    return contents


def _read(text: Text, format: str | None) -> PolytopeContents:
    marked = text.marked_format(_MARKS, format)
    chosen = format or marked or _SUFFIXES.get(text.source.suffix)
    if chosen is None:
        raise text.refusal(
            f"is in none of the formats {', '.join(_READERS)}, mat. Set `format` to learn what is "
            "missing; or, if it is a matrix, give it as `A_ub` or `A_eq` of a `polytope` problem."
        )
    return cobra_mat.read(text.source) if chosen == "mat" else _READERS[chosen](text)


def _require_reachable(source: Source, contents: PolytopeContents) -> None:
    for names, low, high in (
        (contents.names, contents.low, contents.high),
        (contents.row_names, contents.row_low, contents.row_high),
    ):
        for place in np.flatnonzero(np.isposinf(low) | np.isneginf(high)):
            raise source.refusal(
                f"{quoted(names[place])} is to lie between {low[place]:g} and {high[place]:g}, "
                "as no number does. Correct the sign."
            )


def _warn_of_split_variables(source: Source, contents: PolytopeContents) -> None:
    running = {name for name, high in zip(contents.names, contents.high, strict=True) if high > 0}
    halves = [_BACKWARD.fullmatch(name) for name in contents.names if name in running]
    if pairs := [half for half in halves if half and half[1] in running]:
        source.warn(
            "split_variables",
            f"{len(pairs):,} fluxes are split into a forward and a backward variable, such as "
            f"{quoted(pairs[0][1])} and {quoted(pairs[0][0])}. Draws that are uniform in the "
            "halves are not uniform in the net fluxes. To sample those, upload the reversible "
            "model itself, as SBML, JSON, YAML or .mat.",
        )
