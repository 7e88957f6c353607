# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from __future__ import annotations

from collections.abc import Mapping
from typing import Any, TypeVar, cast

from attrs import define as _attrs_define
from attrs import field as _attrs_field

T = TypeVar("T", bound="Shift")


@_attrs_define
class Shift:
    """How one variable moved from the first job to the second.

    Attributes:
        name (str): The variable.
        shift (float | None): The second mean less the first, over the root mean square of the two standard deviations.
            Null if the variable is constant in both jobs, at different values.
        standard_error (float | None): The Monte Carlo error of `shift`. Null if that is, or if a job has too few draws
            to tell.
        first_mean (float): Its mean in the first job.
        second_mean (float): Its mean in the second job.
        first_sd (float): Its standard deviation in the first job.
        second_sd (float): Its standard deviation in the second job.
    """

    name: str
    shift: float | None
    standard_error: float | None
    first_mean: float
    second_mean: float
    first_sd: float
    second_sd: float
    additional_properties: dict[str, Any] = _attrs_field(init=False, factory=dict)

    def to_dict(self) -> dict[str, Any]:
        name = self.name

        shift: float | None
        shift = self.shift

        standard_error: float | None
        standard_error = self.standard_error

        first_mean = self.first_mean

        second_mean = self.second_mean

        first_sd = self.first_sd

        second_sd = self.second_sd

        field_dict: dict[str, Any] = {}
        field_dict.update(self.additional_properties)
        field_dict.update(
            {
                "name": name,
                "shift": shift,
                "standard_error": standard_error,
                "first_mean": first_mean,
                "second_mean": second_mean,
                "first_sd": first_sd,
                "second_sd": second_sd,
            }
        )

        return field_dict

    @classmethod
    def from_dict(cls: type[T], src_dict: Mapping[str, Any]) -> T:
        d = dict(src_dict)
        name = d.pop("name")

        def _parse_shift(data: object) -> float | None:
            if data is None:
                return data
            return cast(float | None, data)

        shift = _parse_shift(d.pop("shift"))

        def _parse_standard_error(data: object) -> float | None:
            if data is None:
                return data
            return cast(float | None, data)

        standard_error = _parse_standard_error(d.pop("standard_error"))

        first_mean = d.pop("first_mean")

        second_mean = d.pop("second_mean")

        first_sd = d.pop("first_sd")

        second_sd = d.pop("second_sd")

        shift = cls(
            name=name,
            shift=shift,
            standard_error=standard_error,
            first_mean=first_mean,
            second_mean=second_mean,
            first_sd=first_sd,
            second_sd=second_sd,
        )

        shift.additional_properties = d
        return shift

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
