# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from __future__ import annotations

from collections.abc import Mapping
from typing import Any, TypeVar, cast

from attrs import define as _attrs_define
from attrs import field as _attrs_field

from ..types import UNSET, Unset

T = TypeVar("T", bound="Series")


@_attrs_define
class Series:
    """One set of points. In a histogram `x` holds the bin edges, so it is one longer than `y`.

    Attributes:
        name (str): Its entry in the legend.
        x (list[float]): Horizontal positions.
        y (list[float]): Vertical positions.
        low (list[float] | None | Unset): The lower end of an interval around each `y`.
        high (list[float] | None | Unset): The upper end of an interval around each `y`.
    """

    name: str
    x: list[float]
    y: list[float]
    low: list[float] | None | Unset = UNSET
    high: list[float] | None | Unset = UNSET
    additional_properties: dict[str, Any] = _attrs_field(init=False, factory=dict)

    def to_dict(self) -> dict[str, Any]:
        name = self.name

        x = self.x

        y = self.y

        low: list[float] | None | Unset
        if isinstance(self.low, Unset):
            low = UNSET
        elif isinstance(self.low, list):
            low = self.low

        else:
            low = self.low

        high: list[float] | None | Unset
        if isinstance(self.high, Unset):
            high = UNSET
        elif isinstance(self.high, list):
            high = self.high

        else:
            high = self.high

        field_dict: dict[str, Any] = {}
        field_dict.update(self.additional_properties)
        field_dict.update(
            {
                "name": name,
                "x": x,
                "y": y,
            }
        )
        if low is not UNSET:
            field_dict["low"] = low
        if high is not UNSET:
            field_dict["high"] = high

        return field_dict

    @classmethod
    def from_dict(cls: type[T], src_dict: Mapping[str, Any]) -> T:
        d = dict(src_dict)
        name = d.pop("name")

        x = cast(list[float], d.pop("x"))

        y = cast(list[float], d.pop("y"))

        def _parse_low(data: object) -> list[float] | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            try:
                if not isinstance(data, list):
                    raise TypeError()
                low_type_0 = cast(list[float], data)

                return low_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            return cast(list[float] | None | Unset, data)

        low = _parse_low(d.pop("low", UNSET))

        def _parse_high(data: object) -> list[float] | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            try:
                if not isinstance(data, list):
                    raise TypeError()
                high_type_0 = cast(list[float], data)

                return high_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            return cast(list[float] | None | Unset, data)

        high = _parse_high(d.pop("high", UNSET))

        series = cls(
            name=name,
            x=x,
            y=y,
            low=low,
            high=high,
        )

        series.additional_properties = d
        return series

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
