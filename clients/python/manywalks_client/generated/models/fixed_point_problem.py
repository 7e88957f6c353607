# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Literal, TypeVar, cast

from attrs import define as _attrs_define

from ..types import UNSET, Unset

if TYPE_CHECKING:
    from ..models.components_target import ComponentsTarget
    from ..models.coo_matrix import CooMatrix
    from ..models.functional_target import FunctionalTarget
    from ..models.matrix_file import MatrixFile
    from ..models.named_vector import NamedVector
    from ..models.solution_target import SolutionTarget
    from ..models.top_target import TopTarget


T = TypeVar("T", bound="FixedPointProblem")


@_attrs_define
class FixedPointProblem:
    """x = H·x + b.

    Attributes:
        type_ (Literal['fixed_point']): Marks a system x = H·x + b.
        h (CooMatrix | list[list[float]] | MatrixFile): A square matrix whose absolute values have a spectral radius
            below 1.
        b (list[float] | MatrixFile | NamedVector | None | Unset): The constant term. If left out, the one in H's file,
            or else all ones.
        target (ComponentsTarget | FunctionalTarget | None | SolutionTarget | TopTarget | Unset): What to estimate. The
            whole solution if left out.
    """

    type_: Literal["fixed_point"]
    h: CooMatrix | list[list[float]] | MatrixFile
    b: list[float] | MatrixFile | NamedVector | None | Unset = UNSET
    target: ComponentsTarget | FunctionalTarget | None | SolutionTarget | TopTarget | Unset = UNSET

    def to_dict(self) -> dict[str, Any]:
        from ..models.components_target import ComponentsTarget  # noqa: PLC0415
        from ..models.coo_matrix import CooMatrix  # noqa: PLC0415
        from ..models.functional_target import FunctionalTarget  # noqa: PLC0415
        from ..models.matrix_file import MatrixFile  # noqa: PLC0415
        from ..models.named_vector import NamedVector  # noqa: PLC0415
        from ..models.solution_target import SolutionTarget  # noqa: PLC0415
        from ..models.top_target import TopTarget  # noqa: PLC0415

        type_ = self.type_

        h: dict[str, Any] | list[list[float]]
        if isinstance(self.h, list):
            h = []
            for h_type_0_item_data in self.h:
                h_type_0_item = h_type_0_item_data

                h.append(h_type_0_item)

        elif isinstance(self.h, CooMatrix):
            h = self.h.to_dict()
        else:
            h = self.h.to_dict()

        b: dict[str, Any] | list[float] | None | Unset
        if isinstance(self.b, Unset):
            b = UNSET
        elif isinstance(self.b, list):
            b = self.b

        elif isinstance(self.b, NamedVector):
            b = self.b.to_dict()
        elif isinstance(self.b, MatrixFile):
            b = self.b.to_dict()
        else:
            b = self.b

        target: dict[str, Any] | None | Unset
        if isinstance(self.target, Unset):
            target = UNSET
        elif isinstance(self.target, SolutionTarget):
            target = self.target.to_dict()
        elif isinstance(self.target, ComponentsTarget):
            target = self.target.to_dict()
        elif isinstance(self.target, FunctionalTarget):
            target = self.target.to_dict()
        elif isinstance(self.target, TopTarget):
            target = self.target.to_dict()
        else:
            target = self.target

        field_dict: dict[str, Any] = {}

        field_dict.update(
            {
                "type": type_,
                "H": h,
            }
        )
        if b is not UNSET:
            field_dict["b"] = b
        if target is not UNSET:
            field_dict["target"] = target

        return field_dict

    @classmethod
    def from_dict(cls: type[T], src_dict: Mapping[str, Any]) -> T:
        from ..models.components_target import ComponentsTarget  # noqa: PLC0415
        from ..models.coo_matrix import CooMatrix  # noqa: PLC0415
        from ..models.functional_target import FunctionalTarget  # noqa: PLC0415
        from ..models.matrix_file import MatrixFile  # noqa: PLC0415
        from ..models.named_vector import NamedVector  # noqa: PLC0415
        from ..models.solution_target import SolutionTarget  # noqa: PLC0415
        from ..models.top_target import TopTarget  # noqa: PLC0415

        d = dict(src_dict)
        type_ = cast(Literal["fixed_point"], d.pop("type"))
        if type_ != "fixed_point":
            raise ValueError(f"type must match const 'fixed_point', got '{type_}'")

        def _parse_h(data: object) -> CooMatrix | list[list[float]] | MatrixFile:
            try:
                if not isinstance(data, list):
                    raise TypeError()
                h_type_0 = []
                _h_type_0 = data
                for h_type_0_item_data in _h_type_0:
                    h_type_0_item = cast(list[float], h_type_0_item_data)

                    h_type_0.append(h_type_0_item)

                return h_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                h_type_1 = CooMatrix.from_dict(data)

                return h_type_1
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            if not isinstance(data, dict):
                raise TypeError()
            h_type_2 = MatrixFile.from_dict(data)

            return h_type_2

        h = _parse_h(d.pop("H"))

        def _parse_b(data: object) -> list[float] | MatrixFile | NamedVector | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            try:
                if not isinstance(data, list):
                    raise TypeError()
                b_type_0_type_0 = cast(list[float], data)

                return b_type_0_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                b_type_0_type_1 = NamedVector.from_dict(data)

                return b_type_0_type_1
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                b_type_0_type_2 = MatrixFile.from_dict(data)

                return b_type_0_type_2
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            return cast(list[float] | MatrixFile | NamedVector | None | Unset, data)

        b = _parse_b(d.pop("b", UNSET))

        def _parse_target(
            data: object,
        ) -> ComponentsTarget | FunctionalTarget | None | SolutionTarget | TopTarget | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                target_type_0_type_0 = SolutionTarget.from_dict(data)

                return target_type_0_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                target_type_0_type_1 = ComponentsTarget.from_dict(data)

                return target_type_0_type_1
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                target_type_0_type_2 = FunctionalTarget.from_dict(data)

                return target_type_0_type_2
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                target_type_0_type_3 = TopTarget.from_dict(data)

                return target_type_0_type_3
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            return cast(
                ComponentsTarget | FunctionalTarget | None | SolutionTarget | TopTarget | Unset,
                data,
            )

        target = _parse_target(d.pop("target", UNSET))

        fixed_point_problem = cls(
            type_=type_,
            h=h,
            b=b,
            target=target,
        )

        return fixed_point_problem
