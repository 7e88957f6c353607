# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from __future__ import annotations

from collections.abc import Mapping
from typing import Any, Literal, TypeVar, cast

from attrs import define as _attrs_define

T = TypeVar("T", bound="UniformDensity")


@_attrs_define
class UniformDensity:
    """Every point of the polytope is equally likely.

    Attributes:
        type_ (Literal['uniform']): Marks the uniform density.
    """

    type_: Literal["uniform"]

    def to_dict(self) -> dict[str, Any]:
        type_ = self.type_

        field_dict: dict[str, Any] = {}

        field_dict.update(
            {
                "type": type_,
            }
        )

        return field_dict

    @classmethod
    def from_dict(cls: type[T], src_dict: Mapping[str, Any]) -> T:
        d = dict(src_dict)
        type_ = cast(Literal["uniform"], d.pop("type"))
        if type_ != "uniform":
            raise ValueError(f"type must match const 'uniform', got '{type_}'")

        uniform_density = cls(
            type_=type_,
        )

        return uniform_density
