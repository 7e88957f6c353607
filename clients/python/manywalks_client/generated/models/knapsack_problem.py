# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Literal, TypeVar, cast

from attrs import define as _attrs_define

from ..models.knapsack_problem_sense import KnapsackProblemSense, check_knapsack_problem_sense
from ..types import UNSET, Unset

if TYPE_CHECKING:
    from ..models.constraint import Constraint
    from ..models.knapsack_problem_fixed_type_0 import KnapsackProblemFixedType0
    from ..models.matrix_file import MatrixFile
    from ..models.named_vector import NamedVector


T = TypeVar("T", bound="KnapsackProblem")


@_attrs_define
class KnapsackProblem:
    """The value of a choice of items is their total value. Overweight choices never occur.

    Attributes:
        type_ (Literal['knapsack']): Marks a knapsack.
        values (list[float] | MatrixFile | NamedVector): The value of each item.
        weights (list[float] | MatrixFile | NamedVector): The weight of each item, zero or more.
        capacity (float): The largest total weight allowed.
        constraints (list[Constraint] | None | Unset): Linear rows that every returned state satisfies. A spin counts as
            −1 or +1 in them.
        one_hot (list[list[str]] | None | Unset): Lists of names, in each of which exactly one variable is 1. Lists may
            overlap, as the rows
            and columns of an assignment do.
        fixed (KnapsackProblemFixedType0 | None | Unset): Variables that keep one value, by name: 0 or 1, or for spins
            −1 or +1.
        names (list[str] | None | Unset): A name for each item.
        sense (KnapsackProblemSense | Unset): `minimize` samples exp(−β·value), `maximize` samples exp(+β·value).
    """

    type_: Literal["knapsack"]
    values: list[float] | MatrixFile | NamedVector
    weights: list[float] | MatrixFile | NamedVector
    capacity: float
    constraints: list[Constraint] | None | Unset = UNSET
    one_hot: list[list[str]] | None | Unset = UNSET
    fixed: KnapsackProblemFixedType0 | None | Unset = UNSET
    names: list[str] | None | Unset = UNSET
    sense: KnapsackProblemSense | Unset = UNSET

    def to_dict(self) -> dict[str, Any]:
        from ..models.knapsack_problem_fixed_type_0 import KnapsackProblemFixedType0  # noqa: PLC0415
        from ..models.named_vector import NamedVector  # noqa: PLC0415

        type_ = self.type_

        values: dict[str, Any] | list[float]
        if isinstance(self.values, list):
            values = self.values

        elif isinstance(self.values, NamedVector):
            values = self.values.to_dict()
        else:
            values = self.values.to_dict()

        weights: dict[str, Any] | list[float]
        if isinstance(self.weights, list):
            weights = self.weights

        elif isinstance(self.weights, NamedVector):
            weights = self.weights.to_dict()
        else:
            weights = self.weights.to_dict()

        capacity = self.capacity

        constraints: list[dict[str, Any]] | None | Unset
        if isinstance(self.constraints, Unset):
            constraints = UNSET
        elif isinstance(self.constraints, list):
            constraints = []
            for constraints_type_0_item_data in self.constraints:
                constraints_type_0_item = constraints_type_0_item_data.to_dict()
                constraints.append(constraints_type_0_item)

        else:
            constraints = self.constraints

        one_hot: list[list[str]] | None | Unset
        if isinstance(self.one_hot, Unset):
            one_hot = UNSET
        elif isinstance(self.one_hot, list):
            one_hot = []
            for one_hot_type_0_item_data in self.one_hot:
                one_hot_type_0_item = one_hot_type_0_item_data

                one_hot.append(one_hot_type_0_item)

        else:
            one_hot = self.one_hot

        fixed: dict[str, Any] | None | Unset
        if isinstance(self.fixed, Unset):
            fixed = UNSET
        elif isinstance(self.fixed, KnapsackProblemFixedType0):
            fixed = self.fixed.to_dict()
        else:
            fixed = self.fixed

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
        if constraints is not UNSET:
            field_dict["constraints"] = constraints
        if one_hot is not UNSET:
            field_dict["one_hot"] = one_hot
        if fixed is not UNSET:
            field_dict["fixed"] = fixed
        if names is not UNSET:
            field_dict["names"] = names
        if sense is not UNSET:
            field_dict["sense"] = sense

        return field_dict

    @classmethod
    def from_dict(cls: type[T], src_dict: Mapping[str, Any]) -> T:
        from ..models.constraint import Constraint  # noqa: PLC0415
        from ..models.knapsack_problem_fixed_type_0 import KnapsackProblemFixedType0  # noqa: PLC0415
        from ..models.matrix_file import MatrixFile  # noqa: PLC0415
        from ..models.named_vector import NamedVector  # noqa: PLC0415

        d = dict(src_dict)
        type_ = cast(Literal["knapsack"], d.pop("type"))
        if type_ != "knapsack":
            raise ValueError(f"type must match const 'knapsack', got '{type_}'")

        def _parse_values(data: object) -> list[float] | MatrixFile | NamedVector:
            try:
                if not isinstance(data, list):
                    raise TypeError()
                values_type_0 = cast(list[float], data)

                return values_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                values_type_1 = NamedVector.from_dict(data)

                return values_type_1
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            if not isinstance(data, dict):
                raise TypeError()
            values_type_2 = MatrixFile.from_dict(data)

            return values_type_2

        values = _parse_values(d.pop("values"))

        def _parse_weights(data: object) -> list[float] | MatrixFile | NamedVector:
            try:
                if not isinstance(data, list):
                    raise TypeError()
                weights_type_0 = cast(list[float], data)

                return weights_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                weights_type_1 = NamedVector.from_dict(data)

                return weights_type_1
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            if not isinstance(data, dict):
                raise TypeError()
            weights_type_2 = MatrixFile.from_dict(data)

            return weights_type_2

        weights = _parse_weights(d.pop("weights"))

        capacity = d.pop("capacity")

        def _parse_constraints(data: object) -> list[Constraint] | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            try:
                if not isinstance(data, list):
                    raise TypeError()
                constraints_type_0 = []
                _constraints_type_0 = data
                for constraints_type_0_item_data in _constraints_type_0:
                    constraints_type_0_item = Constraint.from_dict(constraints_type_0_item_data)

                    constraints_type_0.append(constraints_type_0_item)

                return constraints_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            return cast(list[Constraint] | None | Unset, data)

        constraints = _parse_constraints(d.pop("constraints", UNSET))

        def _parse_one_hot(data: object) -> list[list[str]] | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            try:
                if not isinstance(data, list):
                    raise TypeError()
                one_hot_type_0 = []
                _one_hot_type_0 = data
                for one_hot_type_0_item_data in _one_hot_type_0:
                    one_hot_type_0_item = cast(list[str], one_hot_type_0_item_data)

                    one_hot_type_0.append(one_hot_type_0_item)

                return one_hot_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            return cast(list[list[str]] | None | Unset, data)

        one_hot = _parse_one_hot(d.pop("one_hot", UNSET))

        def _parse_fixed(data: object) -> KnapsackProblemFixedType0 | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                fixed_type_0 = KnapsackProblemFixedType0.from_dict(data)

                return fixed_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            return cast(KnapsackProblemFixedType0 | None | Unset, data)

        fixed = _parse_fixed(d.pop("fixed", UNSET))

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
            constraints=constraints,
            one_hot=one_hot,
            fixed=fixed,
            names=names,
            sense=sense,
        )

        return knapsack_problem
