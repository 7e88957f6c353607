# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from __future__ import annotations

import datetime
from collections.abc import Mapping
from typing import Any, TypeVar

from attrs import define as _attrs_define
from attrs import field as _attrs_field

from ..models.worker_info_queue import WorkerInfoQueue, check_worker_info_queue
from ..models.worker_info_state import WorkerInfoState, check_worker_info_state

T = TypeVar("T", bound="WorkerInfo")


@_attrs_define
class WorkerInfo:
    """A live worker.

    Attributes:
        name (str): Its host and process.
        device (str): `cpu` or `cuda:N`.
        queue (WorkerInfoQueue): The queue that it serves.
        threads (int): The threads that its kernels use.
        state (WorkerInfoState): `starting` while it loads or compiles its kernels.
        last_seen_at (datetime.datetime): Its latest sign of life.
    """

    name: str
    device: str
    queue: WorkerInfoQueue
    threads: int
    state: WorkerInfoState
    last_seen_at: datetime.datetime
    additional_properties: dict[str, Any] = _attrs_field(init=False, factory=dict)

    def to_dict(self) -> dict[str, Any]:
        name = self.name

        device = self.device

        queue: str = self.queue

        threads = self.threads

        state: str = self.state

        last_seen_at = self.last_seen_at.isoformat()

        field_dict: dict[str, Any] = {}
        field_dict.update(self.additional_properties)
        field_dict.update(
            {
                "name": name,
                "device": device,
                "queue": queue,
                "threads": threads,
                "state": state,
                "last_seen_at": last_seen_at,
            }
        )

        return field_dict

    @classmethod
    def from_dict(cls: type[T], src_dict: Mapping[str, Any]) -> T:
        d = dict(src_dict)
        name = d.pop("name")

        device = d.pop("device")

        queue = check_worker_info_queue(d.pop("queue"))

        threads = d.pop("threads")

        state = check_worker_info_state(d.pop("state"))

        last_seen_at = datetime.datetime.fromisoformat(d.pop("last_seen_at"))

        worker_info = cls(
            name=name,
            device=device,
            queue=queue,
            threads=threads,
            state=state,
            last_seen_at=last_seen_at,
        )

        worker_info.additional_properties = d
        return worker_info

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
