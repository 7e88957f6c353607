# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from __future__ import annotations

from collections.abc import Mapping
from typing import Any, TypeVar

from attrs import define as _attrs_define
from attrs import field as _attrs_field

from ..models.queue_info_name import QueueInfoName, check_queue_info_name

T = TypeVar("T", bound="QueueInfo")


@_attrs_define
class QueueInfo:
    """A queue.

    Attributes:
        name (QueueInfoName): The device that it stands for.
        waiting (int): Jobs and shards that wait in it.
        workers (int): Live workers that serve it.
    """

    name: QueueInfoName
    waiting: int
    workers: int
    additional_properties: dict[str, Any] = _attrs_field(init=False, factory=dict)

    def to_dict(self) -> dict[str, Any]:
        name: str = self.name

        waiting = self.waiting

        workers = self.workers

        field_dict: dict[str, Any] = {}
        field_dict.update(self.additional_properties)
        field_dict.update(
            {
                "name": name,
                "waiting": waiting,
                "workers": workers,
            }
        )

        return field_dict

    @classmethod
    def from_dict(cls: type[T], src_dict: Mapping[str, Any]) -> T:
        d = dict(src_dict)
        name = check_queue_info_name(d.pop("name"))

        waiting = d.pop("waiting")

        workers = d.pop("workers")

        queue_info = cls(
            name=name,
            waiting=waiting,
            workers=workers,
        )

        queue_info.additional_properties = d
        return queue_info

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
