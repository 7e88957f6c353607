# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from __future__ import annotations

from collections.abc import Mapping
from typing import Any, TypeVar, cast

from attrs import define as _attrs_define
from attrs import field as _attrs_field

T = TypeVar("T", bound="MharDiagnostics")


@_attrs_define
class MharDiagnostics:
    """How well the chains mixed. Constant variables count for nothing and have `null` entries.

    Attributes:
        min_ess (float | None): The smallest bulk effective sample size of any variable.
        max_rhat (float | None): The largest rank-normalised split R-hat of any variable.
        uniformity_p (float | None): The p-value of a test that the draws are uniform. Only for the uniform density.
        ess (list[float | None]): The bulk effective sample size of each variable.
        rhat (list[float | None]): The R-hat of each variable.
        slowest_variable (None | str): The variable with the smallest effective sample size.
        autocorrelation (list[float]): That variable's autocorrelation at lags of 0, 1, 2, … kept draws.
        geweke_z (float | None): That variable's early mean less its late mean, in standard errors.
    """

    min_ess: float | None
    max_rhat: float | None
    uniformity_p: float | None
    ess: list[float | None]
    rhat: list[float | None]
    slowest_variable: None | str
    autocorrelation: list[float]
    geweke_z: float | None
    additional_properties: dict[str, Any] = _attrs_field(init=False, factory=dict)

    def to_dict(self) -> dict[str, Any]:
        min_ess: float | None
        min_ess = self.min_ess

        max_rhat: float | None
        max_rhat = self.max_rhat

        uniformity_p: float | None
        uniformity_p = self.uniformity_p

        ess = []
        for ess_item_data in self.ess:
            ess_item: float | None
            ess_item = ess_item_data
            ess.append(ess_item)

        rhat = []
        for rhat_item_data in self.rhat:
            rhat_item: float | None
            rhat_item = rhat_item_data
            rhat.append(rhat_item)

        slowest_variable: None | str
        slowest_variable = self.slowest_variable

        autocorrelation = self.autocorrelation

        geweke_z: float | None
        geweke_z = self.geweke_z

        field_dict: dict[str, Any] = {}
        field_dict.update(self.additional_properties)
        field_dict.update(
            {
                "min_ess": min_ess,
                "max_rhat": max_rhat,
                "uniformity_p": uniformity_p,
                "ess": ess,
                "rhat": rhat,
                "slowest_variable": slowest_variable,
                "autocorrelation": autocorrelation,
                "geweke_z": geweke_z,
            }
        )

        return field_dict

    @classmethod
    def from_dict(cls: type[T], src_dict: Mapping[str, Any]) -> T:
        d = dict(src_dict)

        def _parse_min_ess(data: object) -> float | None:
            if data is None:
                return data
            return cast(float | None, data)

        min_ess = _parse_min_ess(d.pop("min_ess"))

        def _parse_max_rhat(data: object) -> float | None:
            if data is None:
                return data
            return cast(float | None, data)

        max_rhat = _parse_max_rhat(d.pop("max_rhat"))

        def _parse_uniformity_p(data: object) -> float | None:
            if data is None:
                return data
            return cast(float | None, data)

        uniformity_p = _parse_uniformity_p(d.pop("uniformity_p"))

        ess = []
        _ess = d.pop("ess")
        for ess_item_data in _ess:

            def _parse_ess_item(data: object) -> float | None:
                if data is None:
                    return data
                return cast(float | None, data)

            ess_item = _parse_ess_item(ess_item_data)

            ess.append(ess_item)

        rhat = []
        _rhat = d.pop("rhat")
        for rhat_item_data in _rhat:

            def _parse_rhat_item(data: object) -> float | None:
                if data is None:
                    return data
                return cast(float | None, data)

            rhat_item = _parse_rhat_item(rhat_item_data)

            rhat.append(rhat_item)

        def _parse_slowest_variable(data: object) -> None | str:
            if data is None:
                return data
            return cast(None | str, data)

        slowest_variable = _parse_slowest_variable(d.pop("slowest_variable"))

        autocorrelation = cast(list[float], d.pop("autocorrelation"))

        def _parse_geweke_z(data: object) -> float | None:
            if data is None:
                return data
            return cast(float | None, data)

        geweke_z = _parse_geweke_z(d.pop("geweke_z"))

        mhar_diagnostics = cls(
            min_ess=min_ess,
            max_rhat=max_rhat,
            uniformity_p=uniformity_p,
            ess=ess,
            rhat=rhat,
            slowest_variable=slowest_variable,
            autocorrelation=autocorrelation,
            geweke_z=geweke_z,
        )

        mhar_diagnostics.additional_properties = d
        return mhar_diagnostics

    @property
    def additional_keys(self) -> list[str]:
        return list(self.additional_properties.keys())

    def __getitem__(self, key: str) -> Any:
        return self.additional_properties[key]

    def __setitem__(self, key: str, value: Any) -> None:
        self.additional_properties[key] = value

    def __delitem__(self, key: str) -> None:
        del self.additional_properties[key]

    def __contains__(self, key: str) -> bool:
        return key in self.additional_properties
