# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from __future__ import annotations

from collections.abc import Mapping
from typing import Any, TypeVar, cast

from attrs import define as _attrs_define
from attrs import field as _attrs_field

from ..models.pns_diagnostics_stopped_by_type_0 import (
    PnsDiagnosticsStoppedByType0,
    check_pns_diagnostics_stopped_by_type_0,
)
from ..types import UNSET, Unset

T = TypeVar("T", bound="PnsDiagnostics")


@_attrs_define
class PnsDiagnostics:
    """Evidence for or against a result. What does not apply to the goal is `null`.

    Attributes:
        min_ess (float | None | Unset): The smallest effective sample size among the value and the variables.
        max_rhat (float | None | Unset): The largest split R-hat among them. Near 1, the chains agree.
        acceptance_rate (float | None | Unset): Jumps per step at the temperature sampled.
        betas (list[float] | None | Unset): With tempering, the ladder of inverse temperatures, coldest first.
        swap_rates (list[float] | None | Unset): With tempering, the share of accepted swaps between each rung and the
            next.
        modes (int | None | Unset): For a density, the modes found that hold a share of its mass.
        leap_rate (float | None | Unset): The share of leaps between modes that were accepted, if any were tried.
        method (None | str | Unset): When optimising, what found `best_value`, such as `annealing`.
        eliminated (int | None | Unset): When optimising, the variables that were removed exactly before the search.
        runs (int | None | Unset): When optimising, the number of independent runs.
        hits (int | None | Unset): How many of those runs reached `best_value`.
        stopped_by (None | PnsDiagnosticsStoppedByType0 | Unset): Why the optimiser stopped. `bound` proves that
            `best_value` is the optimum.
    """

    min_ess: float | None | Unset = UNSET
    max_rhat: float | None | Unset = UNSET
    acceptance_rate: float | None | Unset = UNSET
    betas: list[float] | None | Unset = UNSET
    swap_rates: list[float] | None | Unset = UNSET
    modes: int | None | Unset = UNSET
    leap_rate: float | None | Unset = UNSET
    method: None | str | Unset = UNSET
    eliminated: int | None | Unset = UNSET
    runs: int | None | Unset = UNSET
    hits: int | None | Unset = UNSET
    stopped_by: None | PnsDiagnosticsStoppedByType0 | Unset = UNSET
    additional_properties: dict[str, Any] = _attrs_field(init=False, factory=dict)

    def to_dict(self) -> dict[str, Any]:
        min_ess: float | None | Unset
        if isinstance(self.min_ess, Unset):
            min_ess = UNSET
        else:
            min_ess = self.min_ess

        max_rhat: float | None | Unset
        if isinstance(self.max_rhat, Unset):
            max_rhat = UNSET
        else:
            max_rhat = self.max_rhat

        acceptance_rate: float | None | Unset
        if isinstance(self.acceptance_rate, Unset):
            acceptance_rate = UNSET
        else:
            acceptance_rate = self.acceptance_rate

        betas: list[float] | None | Unset
        if isinstance(self.betas, Unset):
            betas = UNSET
        elif isinstance(self.betas, list):
            betas = self.betas

        else:
            betas = self.betas

        swap_rates: list[float] | None | Unset
        if isinstance(self.swap_rates, Unset):
            swap_rates = UNSET
        elif isinstance(self.swap_rates, list):
            swap_rates = self.swap_rates

        else:
            swap_rates = self.swap_rates

        modes: int | None | Unset
        if isinstance(self.modes, Unset):
            modes = UNSET
        else:
            modes = self.modes

        leap_rate: float | None | Unset
        if isinstance(self.leap_rate, Unset):
            leap_rate = UNSET
        else:
            leap_rate = self.leap_rate

        method: None | str | Unset
        if isinstance(self.method, Unset):
            method = UNSET
        else:
            method = self.method

        eliminated: int | None | Unset
        if isinstance(self.eliminated, Unset):
            eliminated = UNSET
        else:
            eliminated = self.eliminated

        runs: int | None | Unset
        if isinstance(self.runs, Unset):
            runs = UNSET
        else:
            runs = self.runs

        hits: int | None | Unset
        if isinstance(self.hits, Unset):
            hits = UNSET
        else:
            hits = self.hits

        stopped_by: None | str | Unset
        if isinstance(self.stopped_by, Unset):
            stopped_by = UNSET
        elif isinstance(self.stopped_by, str):
            stopped_by = self.stopped_by
        else:
            stopped_by = self.stopped_by

        field_dict: dict[str, Any] = {}
        field_dict.update(self.additional_properties)
        field_dict.update({})
        if min_ess is not UNSET:
            field_dict["min_ess"] = min_ess
        if max_rhat is not UNSET:
            field_dict["max_rhat"] = max_rhat
        if acceptance_rate is not UNSET:
            field_dict["acceptance_rate"] = acceptance_rate
        if betas is not UNSET:
            field_dict["betas"] = betas
        if swap_rates is not UNSET:
            field_dict["swap_rates"] = swap_rates
        if modes is not UNSET:
            field_dict["modes"] = modes
        if leap_rate is not UNSET:
            field_dict["leap_rate"] = leap_rate
        if method is not UNSET:
            field_dict["method"] = method
        if eliminated is not UNSET:
            field_dict["eliminated"] = eliminated
        if runs is not UNSET:
            field_dict["runs"] = runs
        if hits is not UNSET:
            field_dict["hits"] = hits
        if stopped_by is not UNSET:
            field_dict["stopped_by"] = stopped_by

        return field_dict

    @classmethod
    def from_dict(cls: type[T], src_dict: Mapping[str, Any]) -> T:
        d = dict(src_dict)

        def _parse_min_ess(data: object) -> float | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            return cast(float | None | Unset, data)

        min_ess = _parse_min_ess(d.pop("min_ess", UNSET))

        def _parse_max_rhat(data: object) -> float | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            return cast(float | None | Unset, data)

        max_rhat = _parse_max_rhat(d.pop("max_rhat", UNSET))

        def _parse_acceptance_rate(data: object) -> float | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            return cast(float | None | Unset, data)

        acceptance_rate = _parse_acceptance_rate(d.pop("acceptance_rate", UNSET))

        def _parse_betas(data: object) -> list[float] | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            try:
                if not isinstance(data, list):
                    raise TypeError()
                betas_type_0 = cast(list[float], data)

                return betas_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            return cast(list[float] | None | Unset, data)

        betas = _parse_betas(d.pop("betas", UNSET))

        def _parse_swap_rates(data: object) -> list[float] | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            try:
                if not isinstance(data, list):
                    raise TypeError()
                swap_rates_type_0 = cast(list[float], data)

                return swap_rates_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            return cast(list[float] | None | Unset, data)

        swap_rates = _parse_swap_rates(d.pop("swap_rates", UNSET))

        def _parse_modes(data: object) -> int | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            return cast(int | None | Unset, data)

        modes = _parse_modes(d.pop("modes", UNSET))

        def _parse_leap_rate(data: object) -> float | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            return cast(float | None | Unset, data)

        leap_rate = _parse_leap_rate(d.pop("leap_rate", UNSET))

        def _parse_method(data: object) -> None | str | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            return cast(None | str | Unset, data)

        method = _parse_method(d.pop("method", UNSET))

        def _parse_eliminated(data: object) -> int | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            return cast(int | None | Unset, data)

        eliminated = _parse_eliminated(d.pop("eliminated", UNSET))

        def _parse_runs(data: object) -> int | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            return cast(int | None | Unset, data)

        runs = _parse_runs(d.pop("runs", UNSET))

        def _parse_hits(data: object) -> int | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            return cast(int | None | Unset, data)

        hits = _parse_hits(d.pop("hits", UNSET))

        def _parse_stopped_by(data: object) -> None | PnsDiagnosticsStoppedByType0 | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            try:
                if not isinstance(data, str):
                    raise TypeError()
                stopped_by_type_0 = check_pns_diagnostics_stopped_by_type_0(data)

                return stopped_by_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            return cast(None | PnsDiagnosticsStoppedByType0 | Unset, data)

        stopped_by = _parse_stopped_by(d.pop("stopped_by", UNSET))

        pns_diagnostics = cls(
            min_ess=min_ess,
            max_rhat=max_rhat,
            acceptance_rate=acceptance_rate,
            betas=betas,
            swap_rates=swap_rates,
            modes=modes,
            leap_rate=leap_rate,
            method=method,
            eliminated=eliminated,
            runs=runs,
            hits=hits,
            stopped_by=stopped_by,
        )

        pns_diagnostics.additional_properties = d
        return pns_diagnostics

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
