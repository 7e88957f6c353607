# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from __future__ import annotations

from collections.abc import Mapping
from typing import Any, Literal, TypeVar, cast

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

T = TypeVar("T", bound="ModelFileProblem")


@_attrs_define
class ModelFileProblem:
    """An uploaded QUBO, Ising model, graph or knapsack.

    Attributes:
        type_ (Literal['file']): Marks a reference to an uploaded file.
        file (str): The id that `POST /v1/files` returned.
        format_ (ModelFileProblemFormatType0 | None | Unset): If left out, the content decides. A bare list of `i j w`
            lines may need it.
        sense (ModelFileProblemSenseType0 | None | Unset): If left out: the file's own, else `maximize` for cuts and
            knapsacks, else `minimize`.
    """

    type_: Literal["file"]
    file: str
    format_: ModelFileProblemFormatType0 | None | Unset = UNSET
    sense: ModelFileProblemSenseType0 | None | Unset = UNSET

    def to_dict(self) -> dict[str, Any]:
        type_ = self.type_

        file = self.file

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
        if format_ is not UNSET:
            field_dict["format"] = format_
        if sense is not UNSET:
            field_dict["sense"] = sense

        return field_dict

    @classmethod
    def from_dict(cls: type[T], src_dict: Mapping[str, Any]) -> T:
        d = dict(src_dict)
        type_ = cast(Literal["file"], d.pop("type"))
        if type_ != "file":
            raise ValueError(f"type must match const 'file', got '{type_}'")

        file = d.pop("file")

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
            format_=format_,
            sense=sense,
        )

        return model_file_problem
