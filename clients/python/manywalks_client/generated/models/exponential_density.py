# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Literal, TypeVar, cast

from attrs import define as _attrs_define

if TYPE_CHECKING:
    from ..models.matrix_file import MatrixFile
    from ..models.named_vector import NamedVector


T = TypeVar("T", bound="ExponentialDensity")


@_attrs_define
class ExponentialDensity:
    """exp(−c·x) on the polytope, which may be unbounded in directions where c·x grows.

    Attributes:
        type_ (Literal['exponential']): Marks an exponential density.
        c (list[float] | MatrixFile | NamedVector): The rate of each variable.
    """

    type_: Literal["exponential"]
    c: list[float] | MatrixFile | NamedVector

    def to_dict(self) -> dict[str, Any]:
        from ..models.named_vector import NamedVector  # noqa: PLC0415

        type_ = self.type_

        c: dict[str, Any] | list[float]
        if isinstance(self.c, list):
            c = self.c

        elif isinstance(self.c, NamedVector):
            c = self.c.to_dict()
        else:
            c = self.c.to_dict()

        field_dict: dict[str, Any] = {}

        field_dict.update(
            {
                "type": type_,
                "c": c,
            }
        )

        return field_dict

    @classmethod
    def from_dict(cls: type[T], src_dict: Mapping[str, Any]) -> T:
        from ..models.matrix_file import MatrixFile  # noqa: PLC0415
        from ..models.named_vector import NamedVector  # noqa: PLC0415

        d = dict(src_dict)
        type_ = cast(Literal["exponential"], d.pop("type"))
        if type_ != "exponential":
            raise ValueError(f"type must match const 'exponential', got '{type_}'")

        def _parse_c(data: object) -> list[float] | MatrixFile | NamedVector:
            try:
                if not isinstance(data, list):
                    raise TypeError()
                c_type_0 = cast(list[float], data)

                return c_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                c_type_1 = NamedVector.from_dict(data)

                return c_type_1
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            if not isinstance(data, dict):
                raise TypeError()
            c_type_2 = MatrixFile.from_dict(data)

            return c_type_2

        c = _parse_c(d.pop("c"))

        exponential_density = cls(
            type_=type_,
            c=c,
        )

        return exponential_density
