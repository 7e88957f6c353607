# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from __future__ import annotations

from collections.abc import Mapping
from typing import Any, Literal, TypeVar, cast

from attrs import define as _attrs_define

T = TypeVar("T", bound="SolutionTarget")


@_attrs_define
class SolutionTarget:
    """All of x.

    Attributes:
        type_ (Literal['solution']): Asks for the whole solution.
    """

    type_: Literal["solution"]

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
        type_ = cast(Literal["solution"], d.pop("type"))
        if type_ != "solution":
            raise ValueError(f"type must match const 'solution', got '{type_}'")

        solution_target = cls(
            type_=type_,
        )

        return solution_target
