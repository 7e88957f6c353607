# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from __future__ import annotations

from collections.abc import Mapping
from typing import Any, Literal, TypeVar, cast

from attrs import define as _attrs_define

T = TypeVar("T", bound="ComponentsTarget")


@_attrs_define
class ComponentsTarget:
    """Some entries of x.

    Attributes:
        type_ (Literal['components']): Asks for chosen entries.
        indices (list[int]): Their positions, counted from 0.
    """

    type_: Literal["components"]
    indices: list[int]

    def to_dict(self) -> dict[str, Any]:
        type_ = self.type_

        indices = self.indices

        field_dict: dict[str, Any] = {}

        field_dict.update(
            {
                "type": type_,
                "indices": indices,
            }
        )

        return field_dict

    @classmethod
    def from_dict(cls: type[T], src_dict: Mapping[str, Any]) -> T:
        d = dict(src_dict)
        type_ = cast(Literal["components"], d.pop("type"))
        if type_ != "components":
            raise ValueError(f"type must match const 'components', got '{type_}'")

        indices = cast(list[int], d.pop("indices"))

        components_target = cls(
            type_=type_,
            indices=indices,
        )

        return components_target
