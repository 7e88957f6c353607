"""Streams a result's arrays."""

import re
from collections.abc import Iterator
from math import prod
from typing import Literal

from fastapi import Response
from fastapi.responses import StreamingResponse

from app.problems import problem_response
from schemas.errors import Refusal
from workers.broker.records import JobRecord, Table, Tables
from workers.broker.storage import Storage
from workers.broker.versions import opened

ArrayFormat = Literal["npy", "csv", "parquet", "json"]

PIECE_BYTES = 4 * 2**20
MEDIA_TYPES = {
    "npy": "application/octet-stream",
    "csv": "text/csv",
    "parquet": "application/vnd.apache.parquet",
    "json": "application/json",
}


def result_folder(record: JobRecord) -> str:
    if record.result is not None:
        return record.result
    advice = "" if record.ended else " Wait for it with `Prefer: wait=60` on the job."
    cause = f" {record.error.detail}" if record.error else ""
    raise Refusal(
        "conflict", f"The job has no result: its status is {record.status}.{cause}{advice}"
    )


def stored_table(storage: Storage, record: JobRecord, name: str) -> tuple[str, Table]:
    """The key of one of a result's arrays, and how to read it."""
    folder = result_folder(record)
    tables = opened(Tables, storage.get(f"{folder}tables.json"), "This result").items
    if name not in tables:
        raise Refusal("not_found", f"This result's arrays are: {', '.join(tables) or 'none'}.")
    key, table = f"{folder}{name}.npy", tables[name]
    if storage.size(key) != _expected_size(table):
        raise Refusal("unavailable", f"The stored array {name!r} is damaged. Run the job again.")
    return key, table


def download(
    storage: Storage, record: JobRecord, name: str, form: ArrayFormat, index: bool, span: str | None
) -> Response:
    key, table = stored_table(storage, record, name)
    headers = {"Content-Disposition": f'attachment; filename="{record.id}-{name}.{form}"'}
    if form == "npy":
        return _raw(storage, key, _expected_size(table), span, headers)
    from app import tables as convert  # NumPy and Arrow load when first needed

    array = convert.StoredArray(storage, key, name, table)
    if form == "json":
        pieces = convert.as_json(array)
    else:
        pieces = (convert.as_csv if form == "csv" else convert.as_parquet)(array, index)
    return StreamingResponse(pieces, headers=headers, media_type=MEDIA_TYPES[form])


def _expected_size(table: Table) -> int:
    bits = re.search(r"\d+$", table.dtype)
    return table.offset + prod(table.shape) * (int(bits[0]) // 8 if bits else 1)


def _raw(
    storage: Storage, key: str, size: int, span: str | None, headers: dict[str, str]
) -> Response:
    start, stop, status = 0, size, 200
    # RFC 9110 lets a server ignore a Range that it does not understand, or that has several parts.
    asked = re.fullmatch(r"bytes=([0-9]{0,20})-([0-9]{0,20})", (span or "").strip())
    if asked and (asked[1] or asked[2]):
        start = int(asked[1]) if asked[1] else max(0, size - int(asked[2]))
        stop = min(size, int(asked[2]) + 1) if asked[1] and asked[2] else size
        if start >= stop:
            refusal = Refusal("range_not_satisfiable", f"The array's file has {size} bytes.")
            return problem_response(refusal, {"Content-Range": f"bytes */{size}"})
        headers["Content-Range"], status = f"bytes {start}-{stop - 1}/{size}", 206

    def pieces() -> Iterator[bytes]:
        for place in range(start, stop, PIECE_BYTES):
            yield storage.get(key, place, min(PIECE_BYTES, stop - place))

    headers |= {"Accept-Ranges": "bytes", "Content-Length": str(stop - start)}
    return StreamingResponse(pieces(), status, headers, MEDIA_TYPES["npy"])
