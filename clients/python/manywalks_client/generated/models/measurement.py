# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, TypeVar

from attrs import define as _attrs_define

if TYPE_CHECKING:
    from ..models.measurement_terms import MeasurementTerms


T = TypeVar("T", bound="Measurement")


@_attrs_define
class Measurement:
    """An observation of Σ coefficient·variable, with a Gaussian error.

    Attributes:
        terms (MeasurementTerms): The coefficient of each variable, by name.
        mean (float): The value that was observed.
        sd (float): The standard deviation of its error.
    """

    terms: MeasurementTerms
    mean: float
    sd: float

    def to_dict(self) -> dict[str, Any]:
        terms = self.terms.to_dict()

        mean = self.mean

        sd = self.sd

        field_dict: dict[str, Any] = {}

        field_dict.update(
            {
                "terms": terms,
                "mean": mean,
                "sd": sd,
            }
        )

        return field_dict

    @classmethod
    def from_dict(cls: type[T], src_dict: Mapping[str, Any]) -> T:
        from ..models.measurement_terms import MeasurementTerms  # noqa: PLC0415

        d = dict(src_dict)
        terms = MeasurementTerms.from_dict(d.pop("terms"))

        mean = d.pop("mean")

        sd = d.pop("sd")

        measurement = cls(
            terms=terms,
            mean=mean,
            sd=sd,
        )

        return measurement
