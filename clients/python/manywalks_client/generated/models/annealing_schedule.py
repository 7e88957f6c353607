# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from __future__ import annotations

from collections.abc import Mapping
from typing import Any, TypeVar, cast

from attrs import define as _attrs_define

from ..models.annealing_schedule_type import AnnealingScheduleType, check_annealing_schedule_type
from ..types import UNSET, Unset

T = TypeVar("T", bound="AnnealingSchedule")


@_attrs_define
class AnnealingSchedule:
    """How the inverse temperature rises during one run of an optimiser.

    Attributes:
        type_ (AnnealingScheduleType | Unset): Whether β grows by a constant factor or by a constant amount.
        beta_start (float | None | Unset): The first β. If left out, it follows from the size of the coefficients.
        beta_end (float | None | Unset): The last β; equal to `beta_start` for a constant temperature.
    """

    type_: AnnealingScheduleType | Unset = UNSET
    beta_start: float | None | Unset = UNSET
    beta_end: float | None | Unset = UNSET

    def to_dict(self) -> dict[str, Any]:
        type_: str | Unset = UNSET
        if not isinstance(self.type_, Unset):
            type_ = self.type_

        beta_start: float | None | Unset
        if isinstance(self.beta_start, Unset):
            beta_start = UNSET
        else:
            beta_start = self.beta_start

        beta_end: float | None | Unset
        if isinstance(self.beta_end, Unset):
            beta_end = UNSET
        else:
            beta_end = self.beta_end

        field_dict: dict[str, Any] = {}

        field_dict.update({})
        if type_ is not UNSET:
            field_dict["type"] = type_
        if beta_start is not UNSET:
            field_dict["beta_start"] = beta_start
        if beta_end is not UNSET:
            field_dict["beta_end"] = beta_end

        return field_dict

    @classmethod
    def from_dict(cls: type[T], src_dict: Mapping[str, Any]) -> T:
        d = dict(src_dict)
        _type_ = d.pop("type", UNSET)
        type_: AnnealingScheduleType | Unset
        if isinstance(_type_, Unset):
            type_ = UNSET
        else:
            type_ = check_annealing_schedule_type(_type_)

        def _parse_beta_start(data: object) -> float | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            return cast(float | None | Unset, data)

        beta_start = _parse_beta_start(d.pop("beta_start", UNSET))

        def _parse_beta_end(data: object) -> float | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            return cast(float | None | Unset, data)

        beta_end = _parse_beta_end(d.pop("beta_end", UNSET))

        annealing_schedule = cls(
            type_=type_,
            beta_start=beta_start,
            beta_end=beta_end,
        )

        return annealing_schedule
