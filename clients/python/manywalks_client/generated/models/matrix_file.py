# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from __future__ import annotations

from collections.abc import Mapping
from typing import Any, Literal, TypeVar, cast

from attrs import define as _attrs_define

from ..models.matrix_file_format_type_0 import (
    MatrixFileFormatType0,
    check_matrix_file_format_type_0,
)
from ..types import UNSET, Unset

T = TypeVar("T", bound="MatrixFile")


@_attrs_define
class MatrixFile:
    """An uploaded matrix or vector.

    Attributes:
        type_ (Literal['file']): Marks a reference to an uploaded file.
        file (str): The id that `POST /v1/files` returned.
        format_ (MatrixFileFormatType0 | None | Unset): If left out, the file's name and content decide.
    """

    type_: Literal["file"]
    file: str
    format_: MatrixFileFormatType0 | None | Unset = UNSET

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

        def _parse_format_(data: object) -> MatrixFileFormatType0 | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            try:
                if not isinstance(data, str):
                    raise TypeError()
                format_type_0 = check_matrix_file_format_type_0(data)

                return format_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            return cast(MatrixFileFormatType0 | None | Unset, data)

        format_ = _parse_format_(d.pop("format", UNSET))

        matrix_file = cls(
            type_=type_,
            file=file,
            format_=format_,
        )

        return matrix_file
