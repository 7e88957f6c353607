"""Binary models from files: which format a file is in, and its reader."""

from workers.context import Context, LocalFile
from workers.formats import qbsolv
from workers.formats.contents import ModelContents
from workers.formats.source import Source
from workers.formats.text import Text


def read_model(file: LocalFile, format: str | None, context: Context) -> ModelContents:
    return qbsolv.read(Text(Source(file, context)))
