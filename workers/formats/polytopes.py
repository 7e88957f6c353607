"""Polytopes from files: which format a file is in, and its reader."""

from workers.context import Context, LocalFile
from workers.formats import cobra_json
from workers.formats.contents import PolytopeContents
from workers.formats.source import Source
from workers.formats.text import Text


def read_polytope(file: LocalFile, format: str | None, context: Context) -> PolytopeContents:
    return cobra_json.read(Text(Source(file, context)))
