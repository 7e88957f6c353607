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
        header (bool | None | Unset): Whether the first row of a table or an edge list names its columns. Guessed if
            left out.
        undirected (bool | None | Unset): Whether each edge of a graph goes both ways. If left out, only where the file
            says so.
        weight (bool | None | str | Unset): The column or attribute that holds the weights of edges, or `false` to count
            each as 1.
    """

    type_: Literal["file"]
    file: str
    format_: MatrixFileFormatType0 | None | Unset = UNSET
    header: bool | None | Unset = UNSET
    undirected: bool | None | Unset = UNSET
    weight: bool | None | str | Unset = UNSET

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

        header: bool | None | Unset
        if isinstance(self.header, Unset):
            header = UNSET
        else:
            header = self.header

        undirected: bool | None | Unset
        if isinstance(self.undirected, Unset):
            undirected = UNSET
        else:
            undirected = self.undirected

        weight: bool | None | str | Unset
        if isinstance(self.weight, Unset):
            weight = UNSET
        else:
            weight = self.weight

        field_dict: dict[str, Any] = {}

        field_dict.update(
            {
                "type": type_,
                "file": file,
            }
        )
        if format_ is not UNSET:
            field_dict["format"] = format_
        if header is not UNSET:
            field_dict["header"] = header
        if undirected is not UNSET:
            field_dict["undirected"] = undirected
        if weight is not UNSET:
            field_dict["weight"] = weight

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

        def _parse_header(data: object) -> bool | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            return cast(bool | None | Unset, data)

        header = _parse_header(d.pop("header", UNSET))

        def _parse_undirected(data: object) -> bool | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            return cast(bool | None | Unset, data)

        undirected = _parse_undirected(d.pop("undirected", UNSET))

        def _parse_weight(data: object) -> bool | None | str | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            return cast(bool | None | str | Unset, data)

        weight = _parse_weight(d.pop("weight", UNSET))

        matrix_file = cls(
            type_=type_,
            file=file,
            format_=format_,
            header=header,
            undirected=undirected,
            weight=weight,
        )

        return matrix_file
