# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from __future__ import annotations

from collections.abc import Mapping
from typing import Any, TypeVar, cast

from attrs import define as _attrs_define

T = TypeVar("T", bound="PolynomialTerm")


@_attrs_define
class PolynomialTerm:
    """A coefficient times a product of variables.

    Attributes:
        variables (list[int | str]): The factors, as 0-based indices or as names. None at all makes a constant.
        coefficient (float): The number that multiplies them.
    """

    variables: list[int | str]
    coefficient: float

    def to_dict(self) -> dict[str, Any]:
        variables = []
        for variables_item_data in self.variables:
            variables_item: int | str
            variables_item = variables_item_data
            variables.append(variables_item)

        coefficient = self.coefficient

        field_dict: dict[str, Any] = {}

        field_dict.update(
            {
                "variables": variables,
                "coefficient": coefficient,
            }
        )

        return field_dict

    @classmethod
    def from_dict(cls: type[T], src_dict: Mapping[str, Any]) -> T:
        d = dict(src_dict)
        variables = []
        _variables = d.pop("variables")
        for variables_item_data in _variables:

            def _parse_variables_item(data: object) -> int | str:
                return cast(int | str, data)

            variables_item = _parse_variables_item(variables_item_data)

            variables.append(variables_item)

        coefficient = d.pop("coefficient")

        polynomial_term = cls(
            variables=variables,
            coefficient=coefficient,
        )

        return polynomial_term
