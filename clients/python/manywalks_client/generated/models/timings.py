# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from __future__ import annotations

from collections.abc import Mapping
from typing import Any, TypeVar

from attrs import define as _attrs_define
from attrs import field as _attrs_field

T = TypeVar("T", bound="Timings")


@_attrs_define
class Timings:
    """Seconds spent in each phase.

    Attributes:
        read_seconds (float): Reading the request and its files.
        prepare_seconds (float): Preparing the problem, pilot runs included.
        sample_seconds (float): Sampling, burn-in and writing included; with shards, that of the slowest.
        summarize_seconds (float): Estimates and diagnostics.
    """

    read_seconds: float
    prepare_seconds: float
    sample_seconds: float
    summarize_seconds: float
    additional_properties: dict[str, Any] = _attrs_field(init=False, factory=dict)

    def to_dict(self) -> dict[str, Any]:
        read_seconds = self.read_seconds

        prepare_seconds = self.prepare_seconds

        sample_seconds = self.sample_seconds

        summarize_seconds = self.summarize_seconds

        field_dict: dict[str, Any] = {}
        field_dict.update(self.additional_properties)
        field_dict.update(
            {
                "read_seconds": read_seconds,
                "prepare_seconds": prepare_seconds,
                "sample_seconds": sample_seconds,
                "summarize_seconds": summarize_seconds,
            }
        )

        return field_dict

    @classmethod
    def from_dict(cls: type[T], src_dict: Mapping[str, Any]) -> T:
        d = dict(src_dict)
        read_seconds = d.pop("read_seconds")

        prepare_seconds = d.pop("prepare_seconds")

        sample_seconds = d.pop("sample_seconds")

        summarize_seconds = d.pop("summarize_seconds")

        timings = cls(
            read_seconds=read_seconds,
            prepare_seconds=prepare_seconds,
            sample_seconds=sample_seconds,
            summarize_seconds=summarize_seconds,
        )

        timings.additional_properties = d
        return timings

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
