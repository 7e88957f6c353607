"""Request bodies, taken in pieces and refused as soon as they pass their limit."""

from collections.abc import AsyncIterator, Iterator
from typing import cast

from fastapi import Request
from isal import isal_zlib  # six times as fast as zlib on a bomb, which is refused that much sooner

from schemas.errors import Refusal

PIECE_BYTES = 2**20
GZIP_MAGIC = b"\x1f\x8b"
_GZIP = isal_zlib.MAX_WBITS | 16
DamagedGzip = cast(type[Exception], isal_zlib.error)  # its stubs call it an instance


def too_large(what: str, limit: int, setting: str) -> Refusal:
    advice = "Send large matrices as files" if "BODY" in setting else "Send a smaller file"
    detail = f"{what} is over the {limit:,} bytes that {setting} allows. {advice}, or raise it."
    return Refusal("limit_exceeded", detail, status=413)


async def pieces(request: Request, limit: int, setting: str) -> AsyncIterator[bytes]:
    """The body, in pieces large enough to be worth a trip to a thread."""
    if int(request.headers.get("content-length", 0)) > limit:
        raise too_large("The body", limit, setting)
    total, held = 0, bytearray()
    async for chunk in request.stream():
        if (total := total + len(chunk)) > limit:
            raise too_large("The body", limit, setting)
        held += chunk
        if len(held) >= PIECE_BYTES:
            yield bytes(held)
            held.clear()
    if held:
        yield bytes(held)


class Unzipper:
    """Expands a gzip stream within a limit. Raises `DamagedGzip` if it is damaged."""

    def __init__(self, limit: int, setting: str) -> None:
        self.limit, self.setting, self.total = limit, setting, 0
        self._member = isal_zlib.decompressobj(_GZIP)

    def expand(self, data: bytes) -> Iterator[bytes]:
        piece = b""
        while data or (len(piece) == PIECE_BYTES and not self._member.eof):
            if self._member.eof:
                self._member = isal_zlib.decompressobj(_GZIP)
            piece = self._member.decompress(data, PIECE_BYTES)
            data = self._member.unused_data if self._member.eof else self._member.unconsumed_tail
            self.total += len(piece)
            if self.total > self.limit:
                raise too_large("Once unzipped, the body", self.limit, self.setting)
            yield piece
