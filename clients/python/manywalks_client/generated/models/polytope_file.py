# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from __future__ import annotations

from collections.abc import Mapping
from typing import Any, Literal, TypeVar, cast

from attrs import define as _attrs_define

from ..models.polytope_file_format_type_0 import (
    PolytopeFileFormatType0,
    check_polytope_file_format_type_0,
)
from ..types import UNSET, Unset

T = TypeVar("T", bound="PolytopeFile")


@_attrs_define
class PolytopeFile:
    """An uploaded polytope, linear programme or metabolic model. Any objective is ignored.

    Attributes:
        type_ (Literal['file']): Marks a reference to an uploaded file.
        file (str): The id that `POST /v1/files` returned.
        format_ (None | PolytopeFileFormatType0 | Unset): If left out, the file's name and content decide.
    """

    type_: Literal["file"]
    file: str
    format_: None | PolytopeFileFormatType0 | Unset = UNSET

    def to_dict(self) -> dict[str, Any]:
        type_ = self.type_

        file = self.file

        format_: None | str | Unset
        if isinstance(self.format_, Unset):
            format_ = UNSET
        elif isinstance(self.format_, str):
            format_ = self.format_
        else:
            format_ = self.format_

        field_dict: dict[str, Any] = {}

        field_dict.update(
            {
                "type": type_,
                "file": file,
            }
        )
        if format_ is not UNSET:
            field_dict["format"] = format_

        return field_dict

    @classmethod
    def from_dict(cls: type[T], src_dict: Mapping[str, Any]) -> T:
        d = dict(src_dict)
        type_ = cast(Literal["file"], d.pop("type"))
        if type_ != "file":
            raise ValueError(f"type must match const 'file', got '{type_}'")

        file = d.pop("file")

        def _parse_format_(data: object) -> None | PolytopeFileFormatType0 | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            try:
                if not isinstance(data, str):
                    raise TypeError()
                format_type_0 = check_polytope_file_format_type_0(data)

                return format_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            return cast(None | PolytopeFileFormatType0 | Unset, data)

        format_ = _parse_format_(d.pop("format", UNSET))

        polytope_file = cls(
            type_=type_,
            file=file,
            format_=format_,
        )

        return polytope_file
