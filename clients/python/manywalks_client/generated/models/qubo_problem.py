# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Literal, TypeVar, cast

from attrs import define as _attrs_define

from ..models.qubo_problem_sense import QuboProblemSense, check_qubo_problem_sense
from ..types import UNSET, Unset

if TYPE_CHECKING:
    from ..models.coo_matrix import CooMatrix
    from ..models.matrix_file import MatrixFile


T = TypeVar("T", bound="QuboProblem")


@_attrs_define
class QuboProblem:
    """The value of x in {0, 1}ⁿ is xᵀQx + offset.

    Attributes:
        type_ (Literal['qubo']): Marks a QUBO.
        q (CooMatrix | list[list[float]] | MatrixFile): A square matrix. Both triangles count.
        offset (float | Unset): Added to every value.
        names (list[str] | None | Unset): A name for each variable.
        sense (QuboProblemSense | Unset): `minimize` samples exp(−β·value), `maximize` samples exp(+β·value).
    """

    type_: Literal["qubo"]
    q: CooMatrix | list[list[float]] | MatrixFile
    offset: float | Unset = UNSET
    names: list[str] | None | Unset = UNSET
    sense: QuboProblemSense | Unset = UNSET

    def to_dict(self) -> dict[str, Any]:
        from ..models.coo_matrix import CooMatrix  # noqa: PLC0415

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
        if offset is not UNSET:
            field_dict["offset"] = offset
        if names is not UNSET:
            field_dict["names"] = names
        if sense is not UNSET:
            field_dict["sense"] = sense

        return field_dict

    @classmethod
    def from_dict(cls: type[T], src_dict: Mapping[str, Any]) -> T:
        from ..models.coo_matrix import CooMatrix  # noqa: PLC0415
        from ..models.matrix_file import MatrixFile  # noqa: PLC0415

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
            offset=offset,
            names=names,
            sense=sense,
        )

        return qubo_problem
