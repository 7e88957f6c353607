# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Literal, TypeVar, cast

from attrs import define as _attrs_define

from ..models.qubo_problem_sense import QuboProblemSense, check_qubo_problem_sense
from ..types import UNSET, Unset

if TYPE_CHECKING:
    from ..models.constraint import Constraint
    from ..models.coo_matrix import CooMatrix
    from ..models.matrix_file import MatrixFile
    from ..models.qubo_problem_fixed_type_0 import QuboProblemFixedType0


T = TypeVar("T", bound="QuboProblem")


@_attrs_define
class QuboProblem:
    """The value of x in {0, 1}ⁿ is xᵀQx + offset.

    Attributes:
        type_ (Literal['qubo']): Marks a QUBO.
        q (CooMatrix | list[list[float]] | MatrixFile): A square matrix. Both triangles count.
        constraints (list[Constraint] | None | Unset): Linear rows that every returned state satisfies. A spin counts as
            −1 or +1 in them.
        one_hot (list[list[str]] | None | Unset): Lists of names, in each of which exactly one variable is 1. Lists may
            overlap, as the rows
            and columns of an assignment do.
        fixed (None | QuboProblemFixedType0 | Unset): Variables that keep one value, by name: 0 or 1, or for spins −1 or
            +1.
        offset (float | Unset): Added to every value.
        names (list[str] | None | Unset): A name for each variable.
        sense (QuboProblemSense | Unset): `minimize` samples exp(−β·value), `maximize` samples exp(+β·value).
    """

    type_: Literal["qubo"]
    q: CooMatrix | list[list[float]] | MatrixFile
    constraints: list[Constraint] | None | Unset = UNSET
    one_hot: list[list[str]] | None | Unset = UNSET
    fixed: None | QuboProblemFixedType0 | Unset = UNSET
    offset: float | Unset = UNSET
    names: list[str] | None | Unset = UNSET
    sense: QuboProblemSense | Unset = UNSET

    def to_dict(self) -> dict[str, Any]:
        from ..models.coo_matrix import CooMatrix  # noqa: PLC0415
        from ..models.qubo_problem_fixed_type_0 import QuboProblemFixedType0  # noqa: PLC0415

        type_ = self.type_

        q: dict[str, Any] | list[list[float]]
        if isinstance(self.q, list):
            q = []
            for q_type_0_item_data in self.q:
                q_type_0_item = q_type_0_item_data

                q.append(q_type_0_item)

        elif isinstance(self.q, CooMatrix):
            q = self.q.to_dict()
        else:
            q = self.q.to_dict()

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
        elif isinstance(self.fixed, QuboProblemFixedType0):
            fixed = self.fixed.to_dict()
        else:
            fixed = self.fixed

        offset = self.offset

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
                "Q": q,
            }
        )
        if constraints is not UNSET:
            field_dict["constraints"] = constraints
        if one_hot is not UNSET:
            field_dict["one_hot"] = one_hot
        if fixed is not UNSET:
            field_dict["fixed"] = fixed
        if offset is not UNSET:
            field_dict["offset"] = offset
        if names is not UNSET:
            field_dict["names"] = names
        if sense is not UNSET:
            field_dict["sense"] = sense

        return field_dict

    @classmethod
    def from_dict(cls: type[T], src_dict: Mapping[str, Any]) -> T:
        from ..models.constraint import Constraint  # noqa: PLC0415
        from ..models.coo_matrix import CooMatrix  # noqa: PLC0415
        from ..models.matrix_file import MatrixFile  # noqa: PLC0415
        from ..models.qubo_problem_fixed_type_0 import QuboProblemFixedType0  # noqa: PLC0415

        d = dict(src_dict)
        type_ = cast(Literal["qubo"], d.pop("type"))
        if type_ != "qubo":
            raise ValueError(f"type must match const 'qubo', got '{type_}'")

        def _parse_q(data: object) -> CooMatrix | list[list[float]] | MatrixFile:
            try:
                if not isinstance(data, list):
                    raise TypeError()
                q_type_0 = []
                _q_type_0 = data
                for q_type_0_item_data in _q_type_0:
                    q_type_0_item = cast(list[float], q_type_0_item_data)

                    q_type_0.append(q_type_0_item)

                return q_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                q_type_1 = CooMatrix.from_dict(data)

                return q_type_1
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            if not isinstance(data, dict):
                raise TypeError()
            q_type_2 = MatrixFile.from_dict(data)

            return q_type_2

        q = _parse_q(d.pop("Q"))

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

        def _parse_fixed(data: object) -> None | QuboProblemFixedType0 | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                fixed_type_0 = QuboProblemFixedType0.from_dict(data)

                return fixed_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            return cast(None | QuboProblemFixedType0 | Unset, data)

        fixed = _parse_fixed(d.pop("fixed", UNSET))

        offset = d.pop("offset", UNSET)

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
        sense: QuboProblemSense | Unset
        if isinstance(_sense, Unset):
            sense = UNSET
        else:
            sense = check_qubo_problem_sense(_sense)

        qubo_problem = cls(
            type_=type_,
            q=q,
            constraints=constraints,
            one_hot=one_hot,
            fixed=fixed,
            offset=offset,
            names=names,
            sense=sense,
        )

        return qubo_problem
