# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Literal, TypeVar, cast

from attrs import define as _attrs_define

from ..models.polytope_file_format_type_0 import (
    PolytopeFileFormatType0,
    check_polytope_file_format_type_0,
)
from ..types import UNSET, Unset

if TYPE_CHECKING:
    from ..models.constraint import Constraint
    from ..models.polytope_file_set_bounds_type_0 import PolytopeFileSetBoundsType0


T = TypeVar("T", bound="PolytopeFile")


@_attrs_define
class PolytopeFile:
    """An uploaded polytope, linear programme or metabolic model.

    Attributes:
        type_ (Literal['file']): Marks a reference to an uploaded file.
        file (str): The id that `POST /v1/files` returned.
        set_bounds (None | PolytopeFileSetBoundsType0 | Unset): `[low, high]` for some variables, in place of their own.
            `null` is no bound.
        knock_out (list[str] | None | Unset): Genes of a metabolic model. A reaction whose gene rule then fails is
            closed.
        constraints (list[Constraint] | None | Unset): More rows.
        fraction_of_optimum (float | None | Unset): Keeps the file's objective within this share of its best value after
            the other edits.
        tolerance (float | None | Unset): Rows that are dependent, or conflict, by less than this share were meant to be
            exact.
        format_ (None | PolytopeFileFormatType0 | Unset): If left out, the file's name and content decide.
    """

    type_: Literal["file"]
    file: str
    set_bounds: None | PolytopeFileSetBoundsType0 | Unset = UNSET
    knock_out: list[str] | None | Unset = UNSET
    constraints: list[Constraint] | None | Unset = UNSET
    fraction_of_optimum: float | None | Unset = UNSET
    tolerance: float | None | Unset = UNSET
    format_: None | PolytopeFileFormatType0 | Unset = UNSET

    def to_dict(self) -> dict[str, Any]:
        from ..models.polytope_file_set_bounds_type_0 import PolytopeFileSetBoundsType0  # noqa: PLC0415

        type_ = self.type_

        file = self.file

        set_bounds: dict[str, Any] | None | Unset
        if isinstance(self.set_bounds, Unset):
            set_bounds = UNSET
        elif isinstance(self.set_bounds, PolytopeFileSetBoundsType0):
            set_bounds = self.set_bounds.to_dict()
        else:
            set_bounds = self.set_bounds

        knock_out: list[str] | None | Unset
        if isinstance(self.knock_out, Unset):
            knock_out = UNSET
        elif isinstance(self.knock_out, list):
            knock_out = self.knock_out

        else:
            knock_out = self.knock_out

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

        fraction_of_optimum: float | None | Unset
        if isinstance(self.fraction_of_optimum, Unset):
            fraction_of_optimum = UNSET
        else:
            fraction_of_optimum = self.fraction_of_optimum

        tolerance: float | None | Unset
        if isinstance(self.tolerance, Unset):
            tolerance = UNSET
        else:
            tolerance = self.tolerance

        format_: None | str | Unset
        if isinstance(self.format_, Unset):
            format_ = UNSET
        elif isinstance(self.format_, str):
            format_ = self.format_
        else:
            format_ = self.format_

        field_dict: dict[str, Any] = {}

        field_dict.update(
            {
                "type": type_,
                "file": file,
            }
        )
        if set_bounds is not UNSET:
            field_dict["set_bounds"] = set_bounds
        if knock_out is not UNSET:
            field_dict["knock_out"] = knock_out
        if constraints is not UNSET:
            field_dict["constraints"] = constraints
        if fraction_of_optimum is not UNSET:
            field_dict["fraction_of_optimum"] = fraction_of_optimum
        if tolerance is not UNSET:
            field_dict["tolerance"] = tolerance
        if format_ is not UNSET:
            field_dict["format"] = format_

        return field_dict

    @classmethod
    def from_dict(cls: type[T], src_dict: Mapping[str, Any]) -> T:
        from ..models.constraint import Constraint  # noqa: PLC0415
        from ..models.polytope_file_set_bounds_type_0 import PolytopeFileSetBoundsType0  # noqa: PLC0415

        d = dict(src_dict)
        type_ = cast(Literal["file"], d.pop("type"))
        if type_ != "file":
            raise ValueError(f"type must match const 'file', got '{type_}'")

        file = d.pop("file")

        def _parse_set_bounds(data: object) -> None | PolytopeFileSetBoundsType0 | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                set_bounds_type_0 = PolytopeFileSetBoundsType0.from_dict(data)

                return set_bounds_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            return cast(None | PolytopeFileSetBoundsType0 | Unset, data)

        set_bounds = _parse_set_bounds(d.pop("set_bounds", UNSET))

        def _parse_knock_out(data: object) -> list[str] | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            try:
                if not isinstance(data, list):
                    raise TypeError()
                knock_out_type_0 = cast(list[str], data)

                return knock_out_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            return cast(list[str] | None | Unset, data)

        knock_out = _parse_knock_out(d.pop("knock_out", UNSET))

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

        def _parse_fraction_of_optimum(data: object) -> float | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            return cast(float | None | Unset, data)

        fraction_of_optimum = _parse_fraction_of_optimum(d.pop("fraction_of_optimum", UNSET))

        def _parse_tolerance(data: object) -> float | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            return cast(float | None | Unset, data)

        tolerance = _parse_tolerance(d.pop("tolerance", UNSET))

        def _parse_format_(data: object) -> None | PolytopeFileFormatType0 | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            try:
                if not isinstance(data, str):
                    raise TypeError()
                format_type_0 = check_polytope_file_format_type_0(data)

                return format_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            return cast(None | PolytopeFileFormatType0 | Unset, data)

        format_ = _parse_format_(d.pop("format", UNSET))

        polytope_file = cls(
            type_=type_,
            file=file,
            set_bounds=set_bounds,
            knock_out=knock_out,
            constraints=constraints,
            fraction_of_optimum=fraction_of_optimum,
            tolerance=tolerance,
            format_=format_,
        )

        return polytope_file
