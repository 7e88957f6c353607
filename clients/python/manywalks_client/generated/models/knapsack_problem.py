# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Literal, TypeVar, cast

from attrs import define as _attrs_define

from ..models.knapsack_problem_sense import KnapsackProblemSense, check_knapsack_problem_sense
from ..types import UNSET, Unset

if TYPE_CHECKING:
    from ..models.matrix_file import MatrixFile


T = TypeVar("T", bound="KnapsackProblem")


@_attrs_define
class KnapsackProblem:
    """The value of a choice of items is their total value. Overweight choices never occur.

    Attributes:
        type_ (Literal['knapsack']): Marks a knapsack.
        values (list[float] | MatrixFile): The value of each item.
        weights (list[float] | MatrixFile): The weight of each item, zero or more.
        capacity (float): The largest total weight allowed.
        names (list[str] | None | Unset): A name for each item.
        sense (KnapsackProblemSense | Unset): `minimize` samples exp(−β·value), `maximize` samples exp(+β·value).
    """

    type_: Literal["knapsack"]
    values: list[float] | MatrixFile
    weights: list[float] | MatrixFile
    capacity: float
    names: list[str] | None | Unset = UNSET
    sense: KnapsackProblemSense | Unset = UNSET

    def to_dict(self) -> dict[str, Any]:
        type_ = self.type_

        values: dict[str, Any] | list[float]
        if isinstance(self.values, list):
            values = self.values

        else:
            values = self.values.to_dict()

        weights: dict[str, Any] | list[float]
        if isinstance(self.weights, list):
            weights = self.weights

        else:
            weights = self.weights.to_dict()

        capacity = self.capacity

        names: list[str] | None | Unset
        if isinstance(self.names, Unset):
            names = UNSET
        elif isinstance(self.names, list):
            names = self.names

        else:
            names = self.names

        sense: str | Unset = UNSET
        if not isinstance(self.sense, Unset):
            sense = self.sense

        field_dict: dict[str, Any] = {}

        field_dict.update(
            {
                "type": type_,
                "values": values,
                "weights": weights,
                "capacity": capacity,
            }
        )
        if names is not UNSET:
            field_dict["names"] = names
        if sense is not UNSET:
            field_dict["sense"] = sense

        return field_dict

    @classmethod
    def from_dict(cls: type[T], src_dict: Mapping[str, Any]) -> T:
        from ..models.matrix_file import MatrixFile  # noqa: PLC0415

        d = dict(src_dict)
        type_ = cast(Literal["knapsack"], d.pop("type"))
        if type_ != "knapsack":
            raise ValueError(f"type must match const 'knapsack', got '{type_}'")

        def _parse_values(data: object) -> list[float] | MatrixFile:
            try:
                if not isinstance(data, list):
                    raise TypeError()
                values_type_0 = cast(list[float], data)

                return values_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            if not isinstance(data, dict):
                raise TypeError()
            values_type_1 = MatrixFile.from_dict(data)

            return values_type_1

        values = _parse_values(d.pop("values"))

        def _parse_weights(data: object) -> list[float] | MatrixFile:
            try:
                if not isinstance(data, list):
                    raise TypeError()
                weights_type_0 = cast(list[float], data)

                return weights_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            if not isinstance(data, dict):
                raise TypeError()
            weights_type_1 = MatrixFile.from_dict(data)

            return weights_type_1

        weights = _parse_weights(d.pop("weights"))

        capacity = d.pop("capacity")

        def _parse_names(data: object) -> list[str] | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            try:
                if not isinstance(data, list):
                    raise TypeError()
                names_type_0 = cast(list[str], data)

                return names_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            return cast(list[str] | None | Unset, data)

        names = _parse_names(d.pop("names", UNSET))

        _sense = d.pop("sense", UNSET)
        sense: KnapsackProblemSense | Unset
        if isinstance(_sense, Unset):
            sense = UNSET
        else:
            sense = check_knapsack_problem_sense(_sense)

        knapsack_problem = cls(
            type_=type_,
            values=values,
            weights=weights,
            capacity=capacity,
            names=names,
            sense=sense,
        )

        return knapsack_problem
