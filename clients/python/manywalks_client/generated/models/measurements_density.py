# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Literal, TypeVar, cast

from attrs import define as _attrs_define

if TYPE_CHECKING:
    from ..models.measurement import Measurement


T = TypeVar("T", bound="MeasurementsDensity")


@_attrs_define
class MeasurementsDensity:
    """The likelihood of independent measurements, which is flat in every other direction.

    Attributes:
        type_ (Literal['measurements']): Marks a density given by measurements.
        measurements (list[Measurement]): What was observed.
    """

    type_: Literal["measurements"]
    measurements: list[Measurement]

    def to_dict(self) -> dict[str, Any]:
        type_ = self.type_

        measurements = []
        for measurements_item_data in self.measurements:
            measurements_item = measurements_item_data.to_dict()
            measurements.append(measurements_item)

        field_dict: dict[str, Any] = {}

        field_dict.update(
            {
                "type": type_,
                "measurements": measurements,
            }
        )

        return field_dict

    @classmethod
    def from_dict(cls: type[T], src_dict: Mapping[str, Any]) -> T:
        from ..models.measurement import Measurement  # noqa: PLC0415

        d = dict(src_dict)
        type_ = cast(Literal["measurements"], d.pop("type"))
        if type_ != "measurements":
            raise ValueError(f"type must match const 'measurements', got '{type_}'")

        measurements = []
        _measurements = d.pop("measurements")
        for measurements_item_data in _measurements:
            measurements_item = Measurement.from_dict(measurements_item_data)

            measurements.append(measurements_item)

        measurements_density = cls(
            type_=type_,
            measurements=measurements,
        )

        return measurements_density
