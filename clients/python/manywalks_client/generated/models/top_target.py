# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from __future__ import annotations

from collections.abc import Mapping
from typing import Any, Literal, TypeVar, cast

from attrs import define as _attrs_define

from ..types import UNSET, Unset

T = TypeVar("T", bound="TopTarget")


@_attrs_define
class TopTarget:
    """The largest entries of x, largest first.

    Attributes:
        type_ (Literal['top']): Asks for a ranking.
        count (int | Unset): How many entries to list; all of them, if there are fewer.
    """

    type_: Literal["top"]
    count: int | Unset = UNSET

    def to_dict(self) -> dict[str, Any]:
        type_ = self.type_

        count = self.count

        field_dict: dict[str, Any] = {}

        field_dict.update(
            {
                "type": type_,
            }
        )
        if count is not UNSET:
            field_dict["count"] = count

        return field_dict

    @classmethod
    def from_dict(cls: type[T], src_dict: Mapping[str, Any]) -> T:
        d = dict(src_dict)
        type_ = cast(Literal["top"], d.pop("type"))
        if type_ != "top":
            raise ValueError(f"type must match const 'top', got '{type_}'")

        count = d.pop("count", UNSET)

        top_target = cls(
            type_=type_,
            count=count,
        )

        return top_target
