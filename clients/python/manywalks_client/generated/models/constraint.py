# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, TypeVar, cast

from attrs import define as _attrs_define

from ..types import UNSET, Unset

if TYPE_CHECKING:
    from ..models.constraint_terms import ConstraintTerms


T = TypeVar("T", bound="Constraint")


@_attrs_define
class Constraint:
    """low ≤ Σ coefficient·variable ≤ high.

    Attributes:
        terms (ConstraintTerms): The coefficient of each variable, by name.
        low (float | None | Unset): The least value of the sum. Left out or `null`, there is none.
        high (float | None | Unset): The greatest value of the sum. Left out or `null`, there is none.
    """

    terms: ConstraintTerms
    low: float | None | Unset = UNSET
    high: float | None | Unset = UNSET

    def to_dict(self) -> dict[str, Any]:
        terms = self.terms.to_dict()

        low: float | None | Unset
        if isinstance(self.low, Unset):
            low = UNSET
        else:
            low = self.low

        high: float | None | Unset
        if isinstance(self.high, Unset):
            high = UNSET
        else:
            high = self.high

        field_dict: dict[str, Any] = {}

        field_dict.update(
            {
                "terms": terms,
            }
        )
        if low is not UNSET:
            field_dict["low"] = low
        if high is not UNSET:
            field_dict["high"] = high

        return field_dict

    @classmethod
    def from_dict(cls: type[T], src_dict: Mapping[str, Any]) -> T:
        from ..models.constraint_terms import ConstraintTerms  # noqa: PLC0415

        d = dict(src_dict)
        terms = ConstraintTerms.from_dict(d.pop("terms"))

        def _parse_low(data: object) -> float | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            return cast(float | None | Unset, data)

        low = _parse_low(d.pop("low", UNSET))

        def _parse_high(data: object) -> float | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            return cast(float | None | Unset, data)

        high = _parse_high(d.pop("high", UNSET))

        constraint = cls(
            terms=terms,
            low=low,
            high=high,
        )

        return constraint
