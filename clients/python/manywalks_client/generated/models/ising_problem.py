# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Literal, TypeVar, cast

from attrs import define as _attrs_define

from ..models.ising_problem_sense import IsingProblemSense, check_ising_problem_sense
from ..types import UNSET, Unset

if TYPE_CHECKING:
    from ..models.constraint import Constraint
    from ..models.coo_matrix import CooMatrix
    from ..models.ising_problem_fixed_type_0 import IsingProblemFixedType0
    from ..models.matrix_file import MatrixFile
    from ..models.named_vector import NamedVector


T = TypeVar("T", bound="IsingProblem")


@_attrs_define
class IsingProblem:
    """The value of s in {−1, +1}ⁿ is h·s + sᵀJs + offset.

    Attributes:
        type_ (Literal['ising']): Marks an Ising model.
        constraints (list[Constraint] | None | Unset): Linear rows that every returned state satisfies. A spin counts as
            −1 or +1 in them.
        one_hot (list[list[str]] | None | Unset): Lists of names, in each of which exactly one variable is 1. Lists may
            overlap, as the rows
            and columns of an assignment do.
        fixed (IsingProblemFixedType0 | None | Unset): Variables that keep one value, by name: 0 or 1, or for spins −1
            or +1.
        h (list[float] | MatrixFile | NamedVector | None | Unset): The field on each spin. Zero if left out.
        j (CooMatrix | list[list[float]] | MatrixFile | None | Unset): The couplings, a square matrix. Both triangles
            count. Zero if left out.
        offset (float | Unset): Added to every value.
        names (list[str] | None | Unset): A name for each spin.
        sense (IsingProblemSense | Unset): `minimize` samples exp(−β·value), `maximize` samples exp(+β·value).
    """

    type_: Literal["ising"]
    constraints: list[Constraint] | None | Unset = UNSET
    one_hot: list[list[str]] | None | Unset = UNSET
    fixed: IsingProblemFixedType0 | None | Unset = UNSET
    h: list[float] | MatrixFile | NamedVector | None | Unset = UNSET
    j: CooMatrix | list[list[float]] | MatrixFile | None | Unset = UNSET
    offset: float | Unset = UNSET
    names: list[str] | None | Unset = UNSET
    sense: IsingProblemSense | Unset = UNSET

    def to_dict(self) -> dict[str, Any]:
        from ..models.coo_matrix import CooMatrix  # noqa: PLC0415
        from ..models.ising_problem_fixed_type_0 import IsingProblemFixedType0  # noqa: PLC0415
        from ..models.matrix_file import MatrixFile  # noqa: PLC0415
        from ..models.named_vector import NamedVector  # noqa: PLC0415

        type_ = self.type_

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
        elif isinstance(self.fixed, IsingProblemFixedType0):
            fixed = self.fixed.to_dict()
        else:
            fixed = self.fixed

        h: dict[str, Any] | list[float] | None | Unset
        if isinstance(self.h, Unset):
            h = UNSET
        elif isinstance(self.h, list):
            h = self.h

        elif isinstance(self.h, NamedVector):
            h = self.h.to_dict()
        elif isinstance(self.h, MatrixFile):
            h = self.h.to_dict()
        else:
            h = self.h

        j: dict[str, Any] | list[list[float]] | None | Unset
        if isinstance(self.j, Unset):
            j = UNSET
        elif isinstance(self.j, list):
            j = []
            for j_type_0_type_0_item_data in self.j:
                j_type_0_type_0_item = j_type_0_type_0_item_data

                j.append(j_type_0_type_0_item)

        elif isinstance(self.j, CooMatrix):
            j = self.j.to_dict()
        elif isinstance(self.j, MatrixFile):
            j = self.j.to_dict()
        else:
            j = self.j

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
            }
        )
        if constraints is not UNSET:
            field_dict["constraints"] = constraints
        if one_hot is not UNSET:
            field_dict["one_hot"] = one_hot
        if fixed is not UNSET:
            field_dict["fixed"] = fixed
        if h is not UNSET:
            field_dict["h"] = h
        if j is not UNSET:
            field_dict["J"] = j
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
        from ..models.ising_problem_fixed_type_0 import IsingProblemFixedType0  # noqa: PLC0415
        from ..models.matrix_file import MatrixFile  # noqa: PLC0415
        from ..models.named_vector import NamedVector  # noqa: PLC0415

        d = dict(src_dict)
        type_ = cast(Literal["ising"], d.pop("type"))
        if type_ != "ising":
            raise ValueError(f"type must match const 'ising', got '{type_}'")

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

        def _parse_fixed(data: object) -> IsingProblemFixedType0 | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                fixed_type_0 = IsingProblemFixedType0.from_dict(data)

                return fixed_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            return cast(IsingProblemFixedType0 | None | Unset, data)

        fixed = _parse_fixed(d.pop("fixed", UNSET))

        def _parse_h(data: object) -> list[float] | MatrixFile | NamedVector | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            try:
                if not isinstance(data, list):
                    raise TypeError()
                h_type_0_type_0 = cast(list[float], data)

                return h_type_0_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                h_type_0_type_1 = NamedVector.from_dict(data)

                return h_type_0_type_1
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                h_type_0_type_2 = MatrixFile.from_dict(data)

                return h_type_0_type_2
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            return cast(list[float] | MatrixFile | NamedVector | None | Unset, data)

        h = _parse_h(d.pop("h", UNSET))

        def _parse_j(data: object) -> CooMatrix | list[list[float]] | MatrixFile | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            try:
                if not isinstance(data, list):
                    raise TypeError()
                j_type_0_type_0 = []
                _j_type_0_type_0 = data
                for j_type_0_type_0_item_data in _j_type_0_type_0:
                    j_type_0_type_0_item = cast(list[float], j_type_0_type_0_item_data)

                    j_type_0_type_0.append(j_type_0_type_0_item)

                return j_type_0_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                j_type_0_type_1 = CooMatrix.from_dict(data)

                return j_type_0_type_1
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                j_type_0_type_2 = MatrixFile.from_dict(data)

                return j_type_0_type_2
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            return cast(CooMatrix | list[list[float]] | MatrixFile | None | Unset, data)

        j = _parse_j(d.pop("J", UNSET))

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
        sense: IsingProblemSense | Unset
        if isinstance(_sense, Unset):
            sense = UNSET
        else:
            sense = check_ising_problem_sense(_sense)

        ising_problem = cls(
            type_=type_,
            constraints=constraints,
            one_hot=one_hot,
            fixed=fixed,
            h=h,
            j=j,
            offset=offset,
            names=names,
            sense=sense,
        )

        return ising_problem
