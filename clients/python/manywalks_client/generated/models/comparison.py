# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, TypeVar, cast

from attrs import define as _attrs_define
from attrs import field as _attrs_field

if TYPE_CHECKING:
    from ..models.shift import Shift


T = TypeVar("T", bound="Comparison")


@_attrs_define
class Comparison:
    """Two polytope jobs, variable by variable.

    Attributes:
        items (list[Shift]): The variables that both have, the largest shift first.
        only_first (list[str]): The variables that the second job lacks.
        only_second (list[str]): The variables that the first job lacks.
        converged (bool): False if either result cannot be trusted.
    """

    items: list[Shift]
    only_first: list[str]
    only_second: list[str]
    converged: bool
    additional_properties: dict[str, Any] = _attrs_field(init=False, factory=dict)

    def to_dict(self) -> dict[str, Any]:
        items = []
        for items_item_data in self.items:
            items_item = items_item_data.to_dict()
            items.append(items_item)

        only_first = self.only_first

        only_second = self.only_second

        converged = self.converged

        field_dict: dict[str, Any] = {}
        field_dict.update(self.additional_properties)
        field_dict.update(
            {
                "items": items,
                "only_first": only_first,
                "only_second": only_second,
                "converged": converged,
            }
        )

        return field_dict

    @classmethod
    def from_dict(cls: type[T], src_dict: Mapping[str, Any]) -> T:
        from ..models.shift import Shift  # noqa: PLC0415

        d = dict(src_dict)
        items = []
        _items = d.pop("items")
        for items_item_data in _items:
            items_item = Shift.from_dict(items_item_data)

            items.append(items_item)

        only_first = cast(list[str], d.pop("only_first"))

        only_second = cast(list[str], d.pop("only_second"))

        converged = d.pop("converged")

        comparison = cls(
            items=items,
            only_first=only_first,
            only_second=only_second,
            converged=converged,
        )

        comparison.additional_properties = d
        return comparison

    @property
    def additional_keys(self) -> list[str]:
        return list(self.additional_properties.keys())

    def __getitem__(self, key: str) -> Any:
        return self.additional_properties[key]

    def __setitem__(self, key: str, value: Any) -> None:
        self.additional_properties[key] = value

    def __delitem__(self, key: str) -> None:
        del self.additional_properties[key]

    def __contains__(self, key: str) -> bool:
        return key in self.additional_properties
