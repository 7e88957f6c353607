# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, TypeVar, cast

from attrs import define as _attrs_define
from attrs import field as _attrs_field

if TYPE_CHECKING:
    from ..models.mhar_changes_bounds import MharChangesBounds


T = TypeVar("T", bound="MharChanges")


@_attrs_define
class MharChanges:
    """What the edits of the request did to the polytope.

    Attributes:
        bounds (MharChangesBounds): The `[low, high]` that each variable was given by `set_bounds` or `knock_out`.
        genes (list[str]): The ids of the genes that were knocked out.
        closed (list[str]): The reactions whose gene rules then failed.
        constraints (int): The number of rows that `constraints` added.
        objective (list[float | None] | None): The `[low, high]` within which `fraction_of_optimum` kept the objective.
    """

    bounds: MharChangesBounds
    genes: list[str]
    closed: list[str]
    constraints: int
    objective: list[float | None] | None
    additional_properties: dict[str, Any] = _attrs_field(init=False, factory=dict)

    def to_dict(self) -> dict[str, Any]:
        bounds = self.bounds.to_dict()

        genes = self.genes

        closed = self.closed

        constraints = self.constraints

        objective: list[float | None] | None
        if isinstance(self.objective, list):
            objective = []
            for objective_type_0_item_data in self.objective:
                objective_type_0_item: float | None
                objective_type_0_item = objective_type_0_item_data
                objective.append(objective_type_0_item)

        else:
            objective = self.objective

        field_dict: dict[str, Any] = {}
        field_dict.update(self.additional_properties)
        field_dict.update(
            {
                "bounds": bounds,
                "genes": genes,
                "closed": closed,
                "constraints": constraints,
                "objective": objective,
            }
        )

        return field_dict

    @classmethod
    def from_dict(cls: type[T], src_dict: Mapping[str, Any]) -> T:
        from ..models.mhar_changes_bounds import MharChangesBounds  # noqa: PLC0415

        d = dict(src_dict)
        bounds = MharChangesBounds.from_dict(d.pop("bounds"))

        genes = cast(list[str], d.pop("genes"))

        closed = cast(list[str], d.pop("closed"))

        constraints = d.pop("constraints")

        def _parse_objective(data: object) -> list[float | None] | None:
            if data is None:
                return data
            try:
                if not isinstance(data, list):
                    raise TypeError()
                objective_type_0 = []
                _objective_type_0 = data
                for objective_type_0_item_data in _objective_type_0:

                    def _parse_objective_type_0_item(data: object) -> float | None:
                        if data is None:
                            return data
                        return cast(float | None, data)

                    objective_type_0_item = _parse_objective_type_0_item(objective_type_0_item_data)

                    objective_type_0.append(objective_type_0_item)

                return objective_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            return cast(list[float | None] | None, data)

        objective = _parse_objective(d.pop("objective"))

        mhar_changes = cls(
            bounds=bounds,
            genes=genes,
            closed=closed,
            constraints=constraints,
            objective=objective,
        )

        mhar_changes.additional_properties = d
        return mhar_changes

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
