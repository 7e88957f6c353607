# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from __future__ import annotations

from collections.abc import Mapping
from typing import Any, TypeVar, cast

from attrs import define as _attrs_define
from attrs import field as _attrs_field

T = TypeVar("T", bound="MharVolume")


@_attrs_define
class MharVolume:
    """The volume within the affine hull, in the units of the variables.

    Attributes:
        log_volume (float): Its natural logarithm.
        standard_error (float): The standard error of `log_volume`, which is about the relative error of the volume.
        volume (float | None): The volume itself, if a float can hold it.
    """

    log_volume: float
    standard_error: float
    volume: float | None
    additional_properties: dict[str, Any] = _attrs_field(init=False, factory=dict)

    def to_dict(self) -> dict[str, Any]:
        log_volume = self.log_volume

        standard_error = self.standard_error

        volume: float | None
        volume = self.volume

        field_dict: dict[str, Any] = {}
        field_dict.update(self.additional_properties)
        field_dict.update(
            {
                "log_volume": log_volume,
                "standard_error": standard_error,
                "volume": volume,
            }
        )

        return field_dict

    @classmethod
    def from_dict(cls: type[T], src_dict: Mapping[str, Any]) -> T:
        d = dict(src_dict)
        log_volume = d.pop("log_volume")

        standard_error = d.pop("standard_error")

        def _parse_volume(data: object) -> float | None:
            if data is None:
                return data
            return cast(float | None, data)

        volume = _parse_volume(d.pop("volume"))

        mhar_volume = cls(
            log_volume=log_volume,
            standard_error=standard_error,
            volume=volume,
        )

        mhar_volume.additional_properties = d
        return mhar_volume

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
