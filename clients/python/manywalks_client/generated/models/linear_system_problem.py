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


T = TypeVar("T", bound="LinearSystemProblem")


@_attrs_define
class LinearSystemProblem:
    """A·x = b.

    Attributes:
        type_ (Literal['linear_system']): Marks a system A·x = b.
        a (CooMatrix | list[list[float]] | MatrixFile): A square matrix with no zero on its diagonal.
        b (list[float] | MatrixFile | NamedVector | None | Unset): The right-hand side. If left out, the one in A's
            file, or else all ones.
        target (ComponentsTarget | FunctionalTarget | None | SolutionTarget | TopTarget | Unset): What to estimate. The
            whole solution if left out.
    """

    type_: Literal["linear_system"]
    a: CooMatrix | list[list[float]] | MatrixFile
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

        a: dict[str, Any] | list[list[float]]
        if isinstance(self.a, list):
            a = []
            for a_type_0_item_data in self.a:
                a_type_0_item = a_type_0_item_data

                a.append(a_type_0_item)

        elif isinstance(self.a, CooMatrix):
            a = self.a.to_dict()
        else:
            a = self.a.to_dict()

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
                "A": a,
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
        type_ = cast(Literal["linear_system"], d.pop("type"))
        if type_ != "linear_system":
            raise ValueError(f"type must match const 'linear_system', got '{type_}'")

        def _parse_a(data: object) -> CooMatrix | list[list[float]] | MatrixFile:
            try:
                if not isinstance(data, list):
                    raise TypeError()
                a_type_0 = []
                _a_type_0 = data
                for a_type_0_item_data in _a_type_0:
                    a_type_0_item = cast(list[float], a_type_0_item_data)

                    a_type_0.append(a_type_0_item)

                return a_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                a_type_1 = CooMatrix.from_dict(data)

                return a_type_1
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            if not isinstance(data, dict):
                raise TypeError()
            a_type_2 = MatrixFile.from_dict(data)

            return a_type_2

        a = _parse_a(d.pop("A"))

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

        linear_system_problem = cls(
            type_=type_,
            a=a,
            b=b,
            target=target,
        )

        return linear_system_problem
