# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Literal, TypeVar, cast

from attrs import define as _attrs_define

if TYPE_CHECKING:
    from ..models.named_vector_values import NamedVectorValues


T = TypeVar("T", bound="NamedVector")


@_attrs_define
class NamedVector:
    """A vector whose entries are matched by name.

    Attributes:
        type_ (Literal['named']): Marks a vector given by names.
        values (NamedVectorValues): The value for each name. Where a problem has no names, use indices from 0, as text.
    """

    type_: Literal["named"]
    values: NamedVectorValues

    def to_dict(self) -> dict[str, Any]:
        type_ = self.type_

        values = self.values.to_dict()

        field_dict: dict[str, Any] = {}

        field_dict.update(
            {
                "type": type_,
                "values": values,
            }
        )

        return field_dict

    @classmethod
    def from_dict(cls: type[T], src_dict: Mapping[str, Any]) -> T:
        from ..models.named_vector_values import NamedVectorValues  # noqa: PLC0415

        d = dict(src_dict)
        type_ = cast(Literal["named"], d.pop("type"))
        if type_ != "named":
            raise ValueError(f"type must match const 'named', got '{type_}'")

        values = NamedVectorValues.from_dict(d.pop("values"))

        named_vector = cls(
            type_=type_,
            values=values,
        )

        return named_vector
