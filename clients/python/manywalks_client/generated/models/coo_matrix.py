# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from __future__ import annotations

from collections.abc import Mapping
from typing import Any, Literal, TypeVar, cast

from attrs import define as _attrs_define

from ..types import UNSET, Unset

T = TypeVar("T", bound="CooMatrix")


@_attrs_define
class CooMatrix:
    """A sparse matrix as 0-based coordinates. Entries at the same place add.

    Attributes:
        type_ (Literal['coo']): Marks a sparse matrix.
        shape (list[int]): The numbers of rows and of columns.
        row (list[int]): The row of each entry.
        col (list[int]): The column of each entry.
        data (list[float]): The value of each entry.
        row_names (list[str] | None | Unset): A label for each row, by which it is matched with the rest of the problem.
        column_names (list[str] | None | Unset): A label for each column. For a graph, the names of its nodes.
    """

    type_: Literal["coo"]
    shape: list[int]
    row: list[int]
    col: list[int]
    data: list[float]
    row_names: list[str] | None | Unset = UNSET
    column_names: list[str] | None | Unset = UNSET

    def to_dict(self) -> dict[str, Any]:
        type_ = self.type_

        shape = self.shape

        row = self.row

        col = self.col

        data = self.data

        row_names: list[str] | None | Unset
        if isinstance(self.row_names, Unset):
            row_names = UNSET
        elif isinstance(self.row_names, list):
            row_names = self.row_names

        else:
            row_names = self.row_names

        column_names: list[str] | None | Unset
        if isinstance(self.column_names, Unset):
            column_names = UNSET
        elif isinstance(self.column_names, list):
            column_names = self.column_names

        else:
            column_names = self.column_names

        field_dict: dict[str, Any] = {}

        field_dict.update(
            {
                "type": type_,
                "shape": shape,
                "row": row,
                "col": col,
                "data": data,
            }
        )
        if row_names is not UNSET:
            field_dict["row_names"] = row_names
        if column_names is not UNSET:
            field_dict["column_names"] = column_names

        return field_dict

    @classmethod
    def from_dict(cls: type[T], src_dict: Mapping[str, Any]) -> T:
        d = dict(src_dict)
        type_ = cast(Literal["coo"], d.pop("type"))
        if type_ != "coo":
            raise ValueError(f"type must match const 'coo', got '{type_}'")

        shape = cast(list[int], d.pop("shape"))

        row = cast(list[int], d.pop("row"))

        col = cast(list[int], d.pop("col"))

        data = cast(list[float], d.pop("data"))

        def _parse_row_names(data: object) -> list[str] | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            try:
                if not isinstance(data, list):
                    raise TypeError()
                row_names_type_0 = cast(list[str], data)

                return row_names_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            return cast(list[str] | None | Unset, data)

        row_names = _parse_row_names(d.pop("row_names", UNSET))

        def _parse_column_names(data: object) -> list[str] | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            try:
                if not isinstance(data, list):
                    raise TypeError()
                column_names_type_0 = cast(list[str], data)

                return column_names_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            return cast(list[str] | None | Unset, data)

        column_names = _parse_column_names(d.pop("column_names", UNSET))

        coo_matrix = cls(
            type_=type_,
            shape=shape,
            row=row,
            col=col,
            data=data,
            row_names=row_names,
            column_names=column_names,
        )

        return coo_matrix
