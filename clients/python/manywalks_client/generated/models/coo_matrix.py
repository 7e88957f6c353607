# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from __future__ import annotations

from collections.abc import Mapping
from typing import Any, Literal, TypeVar, cast

from attrs import define as _attrs_define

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
    """

    type_: Literal["coo"]
    shape: list[int]
    row: list[int]
    col: list[int]
    data: list[float]

    def to_dict(self) -> dict[str, Any]:
        type_ = self.type_

        shape = self.shape

        row = self.row

        col = self.col

        data = self.data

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

        coo_matrix = cls(
            type_=type_,
            shape=shape,
            row=row,
            col=col,
            data=data,
        )

        return coo_matrix
