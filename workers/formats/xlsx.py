"""Excel workbooks. The first sheet with data becomes CSV, so that one reader judges both."""

import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

from schemas.errors import Refusal
from workers.formats.archives import BOUNDED_METHODS, WORKBOOK
from workers.formats.source import Source, quoted
from workers.formats.text import Text

BYTES_PER_XML_BYTE = 10  # of the styles and the shared texts, as Python objects
BYTES_PER_CELL = 64
MAX_ROWS = 1 << 20  # Excel's own limit

# A formula with no value beside it, which openpyxl would give as an empty cell.
_UNCALCULATED = re.compile(rb'<c (?![^<>]*t="str")[^<>]*><f[^<>]*>[^<]*</f>(<v ?/>|<v></v>)?</c>')


def is_workbook(source: Source) -> bool:
    with source.open() as stream:
        return zipfile.is_zipfile(stream) and WORKBOOK in zipfile.ZipFile(stream).namelist()


def as_text(source: Source) -> Text:
    """Line n of the text is row n of the sheet."""
    import openpyxl

    try:
        with source.open() as stream, warnings.catch_warnings(action="ignore"):
            _admit(source, zipfile.ZipFile(stream))
            book = openpyxl.load_workbook(stream, read_only=True, data_only=True, keep_links=False)
            shown = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
            filled = [sheet for sheet in shown if any(_filled_rows(sheet))]
            if not filled:
                raise source.refusal("has no sheet with content. Upload the one with the data.")
            chosen = next(filter(_has_data, filled), filled[0])
            lines = _lines(source, chosen.iter_rows(values_only=True))
    except (Refusal, MemoryError):
        raise
    except Exception as error:  # openpyxl lets through whatever its parsers raise
        raise source.refusal(
            f"is not a whole Excel workbook ({quoted(error)}). Save it again, or as CSV."
        ) from None
    source.note(f"sheet {quoted(chosen.title)}")
    if len(filled) > 1:
        source.warn(
            "several_sets",
            f"has {len(filled)} sheets with content; {quoted(chosen.title)} is "
            "read. For another, move it to the front.",
        )
    return Text(source, "\n".join(lines).encode(errors="replace"), separator=",")


def _admit(source: Source, archive: zipfile.ZipFile) -> None:
    members = archive.infolist()
    if any(member.compress_type not in BOUNDED_METHODS for member in members):
        raise ValueError("an unusual compression")
    source.admit_unzipped(sum(member.file_size for member in members))
    held = sum(member.file_size for member in members if "worksheets/" not in member.filename)
    source.reserve(BYTES_PER_XML_BYTE * held, "its XML")
    for member in members:
        with archive.open(member) as stream:
            if "worksheets/" in member.filename and _UNCALCULATED.search(
                stream.read(member.file_size)
            ):
                raise source.refusal(
                    "has a formula that was never calculated. Open it in a spreadsheet program "
                    "and save it again."
                )


def _filled_rows(sheet: Any) -> Iterator[list[Any]]:
    sheet.reset_dimensions()  # some programs declare a size that leaves cells out
    rows = islice(sheet.iter_rows(values_only=True), MAX_ROWS)
    return filter(None, ([cell for cell in row if cell is not None] for row in rows))


def _has_data(sheet: Any) -> bool:
    """Whether it is more than a cover with lines of text."""
    return any(len(row) > 1 or not isinstance(row[0], str) for row in _filled_rows(sheet))


def _lines(source: Source, rows: Iterable[tuple[Any, ...]]) -> list[str]:
    lines, size = [], 0
    for row in islice(rows, MAX_ROWS):
        cells = list(map(_written, row))
        size += BYTES_PER_CELL * len(row) + 3 * sum(map(len, cells))
        source.reserve(size, "its cells")
        lines.append(",".join(cells) if any(cells) else "")
    # Between the numbers of one column, an empty row is a missing value.
    numbers = [k for k, line in enumerate(lines) if line and '"' not in line]
    if numbers and not any("," in lines[k].strip(",") for k in numbers):
        for k in range(numbers[0], numbers[-1]):
            lines[k] = lines[k] or '""'
    return lines


def _written(cell: Any) -> str:
    if cell is None:
        return ""
    if isinstance(cell, int | float):
        return str(cell).removesuffix(".0")
    text = " ".join(str(cell).splitlines()).strip()
    return '"' + text.replace('"', '""') + '"' if text else ""
