"""The version of what we store. Older records and results open as they are; newer ones do not."""

from typing import TypeVar

from pydantic import BaseModel

from schemas.errors import Refusal

FORMAT_VERSION = 2


class Versioned(BaseModel):
    format_version: int = FORMAT_VERSION


Stored = TypeVar("Stored", bound=Versioned)


class NewerFormat(Refusal):
    def __init__(self, what: str, version: int) -> None:
        super().__init__(
            "newer_format",
            f"{what} was stored by a newer manywalks, in format version {version}; this one reads "
            f"up to version {FORMAT_VERSION}. It is untouched. Upgrade the API and the workers.",
        )


def require_known(text: bytes, what: str) -> bytes:
    """The JSON as it is, unless its version is newer than ours."""
    version = Versioned.model_validate_json(text).format_version
    if version > FORMAT_VERSION:
        raise NewerFormat(what, version)
    return text


def opened(model: type[Stored], text: bytes, what: str) -> Stored:
    """The version is read first, since the fields of a newer one may not fit our model."""
    value = model.model_validate_json(require_known(text, what))
    value.format_version = FORMAT_VERSION
    return value
