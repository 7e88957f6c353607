# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Literal, TypeVar, cast

from attrs import define as _attrs_define

from ..types import UNSET, Unset

if TYPE_CHECKING:
    from ..models.matrix_file import MatrixFile
    from ..models.named_vector import NamedVector


T = TypeVar("T", bound="FunctionalTarget")


@_attrs_define
class FunctionalTarget:
    """The weighted sum `weights`·x.

    Attributes:
        type_ (Literal['functional']): Asks for one weighted sum.
        weights (list[float] | MatrixFile | NamedVector | None | Unset): One weight per unknown. All ones if left out,
            which gives the sum of x.
    """

    type_: Literal["functional"]
    weights: list[float] | MatrixFile | NamedVector | None | Unset = UNSET

    def to_dict(self) -> dict[str, Any]:
        from ..models.matrix_file import MatrixFile  # noqa: PLC0415
        from ..models.named_vector import NamedVector  # noqa: PLC0415

        type_ = self.type_

        weights: dict[str, Any] | list[float] | None | Unset
        if isinstance(self.weights, Unset):
            weights = UNSET
        elif isinstance(self.weights, list):
            weights = self.weights

        elif isinstance(self.weights, NamedVector):
            weights = self.weights.to_dict()
        elif isinstance(self.weights, MatrixFile):
            weights = self.weights.to_dict()
        else:
            weights = self.weights

        field_dict: dict[str, Any] = {}

        field_dict.update(
            {
                "type": type_,
            }
        )
        if weights is not UNSET:
            field_dict["weights"] = weights

        return field_dict

    @classmethod
    def from_dict(cls: type[T], src_dict: Mapping[str, Any]) -> T:
        from ..models.matrix_file import MatrixFile  # noqa: PLC0415
        from ..models.named_vector import NamedVector  # noqa: PLC0415

        d = dict(src_dict)
        type_ = cast(Literal["functional"], d.pop("type"))
        if type_ != "functional":
            raise ValueError(f"type must match const 'functional', got '{type_}'")

        def _parse_weights(data: object) -> list[float] | MatrixFile | NamedVector | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            try:
                if not isinstance(data, list):
                    raise TypeError()
                weights_type_0_type_0 = cast(list[float], data)

                return weights_type_0_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                weights_type_0_type_1 = NamedVector.from_dict(data)

                return weights_type_0_type_1
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                weights_type_0_type_2 = MatrixFile.from_dict(data)

                return weights_type_0_type_2
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            return cast(list[float] | MatrixFile | NamedVector | None | Unset, data)

        weights = _parse_weights(d.pop("weights", UNSET))

        functional_target = cls(
            type_=type_,
            weights=weights,
        )

        return functional_target
