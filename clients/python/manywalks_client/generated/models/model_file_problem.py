# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Literal, TypeVar, cast

from attrs import define as _attrs_define

from ..models.model_file_problem_format_type_0 import (
    ModelFileProblemFormatType0,
    check_model_file_problem_format_type_0,
)
from ..models.model_file_problem_sense_type_0 import (
    ModelFileProblemSenseType0,
    check_model_file_problem_sense_type_0,
)
from ..types import UNSET, Unset

if TYPE_CHECKING:
    from ..models.constraint import Constraint
    from ..models.model_file_problem_fixed_type_0 import ModelFileProblemFixedType0


T = TypeVar("T", bound="ModelFileProblem")


@_attrs_define
class ModelFileProblem:
    """An uploaded QUBO, Ising model, graph, knapsack or binary program with its constraints.

    Attributes:
        type_ (Literal['file']): Marks a reference to an uploaded file.
        file (str): The id that `POST /v1/files` returned.
        constraints (list[Constraint] | None | Unset): Linear rows that every returned state satisfies. A spin counts as
            −1 or +1 in them.
        one_hot (list[list[str]] | None | Unset): Lists of names, in each of which exactly one variable is 1. Lists may
            overlap, as the rows
            and columns of an assignment do.
        fixed (ModelFileProblemFixedType0 | None | Unset): Variables that keep one value, by name: 0 or 1, or for spins
            −1 or +1.
        format_ (ModelFileProblemFormatType0 | None | Unset): If left out, the content decides. A bare list of `i j w`
            lines may need it.
        sense (ModelFileProblemSenseType0 | None | Unset): If left out: the file's own, else `maximize` for cuts and
            knapsacks, else `minimize`.
    """

    type_: Literal["file"]
    file: str
    constraints: list[Constraint] | None | Unset = UNSET
    one_hot: list[list[str]] | None | Unset = UNSET
    fixed: ModelFileProblemFixedType0 | None | Unset = UNSET
    format_: ModelFileProblemFormatType0 | None | Unset = UNSET
    sense: ModelFileProblemSenseType0 | None | Unset = UNSET

    def to_dict(self) -> dict[str, Any]:
        from ..models.model_file_problem_fixed_type_0 import ModelFileProblemFixedType0  # noqa: PLC0415

        type_ = self.type_

        file = self.file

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
        elif isinstance(self.fixed, ModelFileProblemFixedType0):
            fixed = self.fixed.to_dict()
        else:
            fixed = self.fixed

        format_: None | str | Unset
        if isinstance(self.format_, Unset):
            format_ = UNSET
        elif isinstance(self.format_, str):
            format_ = self.format_
        else:
            format_ = self.format_

        sense: None | str | Unset
        if isinstance(self.sense, Unset):
            sense = UNSET
        elif isinstance(self.sense, str):
            sense = self.sense
        else:
            sense = self.sense

        field_dict: dict[str, Any] = {}

        field_dict.update(
            {
                "type": type_,
                "file": file,
            }
        )
        if constraints is not UNSET:
            field_dict["constraints"] = constraints
        if one_hot is not UNSET:
            field_dict["one_hot"] = one_hot
        if fixed is not UNSET:
            field_dict["fixed"] = fixed
        if format_ is not UNSET:
            field_dict["format"] = format_
        if sense is not UNSET:
            field_dict["sense"] = sense

        return field_dict

    @classmethod
    def from_dict(cls: type[T], src_dict: Mapping[str, Any]) -> T:
        from ..models.constraint import Constraint  # noqa: PLC0415
        from ..models.model_file_problem_fixed_type_0 import ModelFileProblemFixedType0  # noqa: PLC0415

        d = dict(src_dict)
        type_ = cast(Literal["file"], d.pop("type"))
        if type_ != "file":
            raise ValueError(f"type must match const 'file', got '{type_}'")

        file = d.pop("file")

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

        def _parse_fixed(data: object) -> ModelFileProblemFixedType0 | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                fixed_type_0 = ModelFileProblemFixedType0.from_dict(data)

                return fixed_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            return cast(ModelFileProblemFixedType0 | None | Unset, data)

        fixed = _parse_fixed(d.pop("fixed", UNSET))

        def _parse_format_(data: object) -> ModelFileProblemFormatType0 | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            try:
                if not isinstance(data, str):
                    raise TypeError()
                format_type_0 = check_model_file_problem_format_type_0(data)

                return format_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            return cast(ModelFileProblemFormatType0 | None | Unset, data)

        format_ = _parse_format_(d.pop("format", UNSET))

        def _parse_sense(data: object) -> ModelFileProblemSenseType0 | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            try:
                if not isinstance(data, str):
                    raise TypeError()
                sense_type_0 = check_model_file_problem_sense_type_0(data)

                return sense_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            return cast(ModelFileProblemSenseType0 | None | Unset, data)

        sense = _parse_sense(d.pop("sense", UNSET))

        model_file_problem = cls(
            type_=type_,
            file=file,
            constraints=constraints,
            one_hot=one_hot,
            fixed=fixed,
            format_=format_,
            sense=sense,
        )

        return model_file_problem
