# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from __future__ import annotations

from collections.abc import Mapping
from typing import Any, Literal, TypeVar, cast

from attrs import define as _attrs_define

T = TypeVar("T", bound="ExpressionDensity")


@_attrs_define
class ExpressionDensity:
    """A density given by a formula, on a bounded polytope.

    Attributes:
        type_ (Literal['expression']): Marks a density given by a formula.
        log_density (str): Its logarithm, up to a constant. Put a name such as `EX_glc(e)` between backticks.
    """

    type_: Literal["expression"]
    log_density: str

    def to_dict(self) -> dict[str, Any]:
        type_ = self.type_

        log_density = self.log_density

        field_dict: dict[str, Any] = {}

        field_dict.update(
            {
                "type": type_,
                "log_density": log_density,
            }
        )

        return field_dict

    @classmethod
    def from_dict(cls: type[T], src_dict: Mapping[str, Any]) -> T:
        d = dict(src_dict)
        type_ = cast(Literal["expression"], d.pop("type"))
        if type_ != "expression":
            raise ValueError(f"type must match const 'expression', got '{type_}'")

        log_density = d.pop("log_density")

        expression_density = cls(
            type_=type_,
            log_density=log_density,
        )

        return expression_density
