# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Literal, TypeVar, cast

from attrs import define as _attrs_define
from attrs import field as _attrs_field

from ..models.pns_result_algorithm import PnsResultAlgorithm, check_pns_result_algorithm
from ..models.pns_result_backend import PnsResultBackend, check_pns_result_backend
from ..models.pns_result_sense import PnsResultSense, check_pns_result_sense
from ..types import UNSET, Unset

if TYPE_CHECKING:
    from ..models.array_info import ArrayInfo
    from ..models.found_group import FoundGroup
    from ..models.notice import Notice
    from ..models.pns_diagnostics import PnsDiagnostics
    from ..models.pns_options import PnsOptions
    from ..models.timings import Timings


T = TypeVar("T", bound="PnsResult")


@_attrs_define
class PnsResult:
    """The result of a `pns` job.

    Attributes:
        format_version (int): The version of the stored result.
        seed (int): The seed that repeats this result.
        device (str): Where the kernels ran: `cpu` or `cuda:N`.
        shards (int): The number of parts that the job ran in.
        warnings (list[Notice]): What to know before relying on the result.
        arrays (list[ArrayInfo]): The arrays that can be downloaded.
        timings (Timings): Seconds spent in each phase.
        backend (PnsResultBackend): The kernels that did the sampling.
        converged (bool): False if the result cannot be trusted; `warnings` then says why.
        steps (int): Steps of all chains together.
        kind (Literal['pns']): Marks a result of the rejection-free samplers.
        algorithm (PnsResultAlgorithm): The algorithm that ran; never `auto`.
        sense (PnsResultSense): Whether low or high values were favoured.
        read_as (None | str): How the model's file was understood, if it came from one.
        names (list[str]): The variables, in the order of every state and array.
        best_value (float): The best value met.
        best_state (list[float | int]): A state with that value.
        mean (list[float]): The mean of each variable over the array `samples`.
        mean_standard_error (list[float] | None): The standard error of each mean, when sampling.
        mean_value (float): The mean of the array `values`.
        standard_error (float | None): The standard error of `mean_value`, when sampling.
        diagnostics (PnsDiagnostics): Evidence for or against a result. What does not apply to the goal is `null`.
        options (PnsOptions): How to sample or optimise. Whatever is left out is chosen from the model and a pilot run.
        device_reason (None | str | Unset): Why they ran there.
        structure (list[FoundGroup] | Unset): The groups that were found in a penalty model. They guide the moves, and
            bind no state.
    """

    format_version: int
    seed: int
    device: str
    shards: int
    warnings: list[Notice]
    arrays: list[ArrayInfo]
    timings: Timings
    backend: PnsResultBackend
    converged: bool
    steps: int
    kind: Literal["pns"]
    algorithm: PnsResultAlgorithm
    sense: PnsResultSense
    read_as: None | str
    names: list[str]
    best_value: float
    best_state: list[float | int]
    mean: list[float]
    mean_standard_error: list[float] | None
    mean_value: float
    standard_error: float | None
    diagnostics: PnsDiagnostics
    options: PnsOptions
    device_reason: None | str | Unset = UNSET
    structure: list[FoundGroup] | Unset = UNSET
    additional_properties: dict[str, Any] = _attrs_field(init=False, factory=dict)

    def to_dict(self) -> dict[str, Any]:
        format_version = self.format_version

        seed = self.seed

        device = self.device

        shards = self.shards

        warnings = []
        for warnings_item_data in self.warnings:
            warnings_item = warnings_item_data.to_dict()
            warnings.append(warnings_item)

        arrays = []
        for arrays_item_data in self.arrays:
            arrays_item = arrays_item_data.to_dict()
            arrays.append(arrays_item)

        timings = self.timings.to_dict()

        backend: str = self.backend

        converged = self.converged

        steps = self.steps

        kind = self.kind

        algorithm: str = self.algorithm

        sense: str = self.sense

        read_as: None | str
        read_as = self.read_as

        names = self.names

        best_value = self.best_value

        best_state = []
        for best_state_item_data in self.best_state:
            best_state_item: float | int
            best_state_item = best_state_item_data
            best_state.append(best_state_item)

        mean = self.mean

        mean_standard_error: list[float] | None
        if isinstance(self.mean_standard_error, list):
            mean_standard_error = self.mean_standard_error

        else:
            mean_standard_error = self.mean_standard_error

        mean_value = self.mean_value

        standard_error: float | None
        standard_error = self.standard_error

        diagnostics = self.diagnostics.to_dict()

        options = self.options.to_dict()

        device_reason: None | str | Unset
        if isinstance(self.device_reason, Unset):
            device_reason = UNSET
        else:
            device_reason = self.device_reason

        structure: list[dict[str, Any]] | Unset = UNSET
        if not isinstance(self.structure, Unset):
            structure = []
            for structure_item_data in self.structure:
                structure_item = structure_item_data.to_dict()
                structure.append(structure_item)

        field_dict: dict[str, Any] = {}
        field_dict.update(self.additional_properties)
        field_dict.update(
            {
                "format_version": format_version,
                "seed": seed,
                "device": device,
                "shards": shards,
                "warnings": warnings,
                "arrays": arrays,
                "timings": timings,
                "backend": backend,
                "converged": converged,
                "steps": steps,
                "kind": kind,
                "algorithm": algorithm,
                "sense": sense,
                "read_as": read_as,
                "names": names,
                "best_value": best_value,
                "best_state": best_state,
                "mean": mean,
                "mean_standard_error": mean_standard_error,
                "mean_value": mean_value,
                "standard_error": standard_error,
                "diagnostics": diagnostics,
                "options": options,
            }
        )
        if device_reason is not UNSET:
            field_dict["device_reason"] = device_reason
        if structure is not UNSET:
            field_dict["structure"] = structure

        return field_dict

    @classmethod
    def from_dict(cls: type[T], src_dict: Mapping[str, Any]) -> T:
        from ..models.array_info import ArrayInfo  # noqa: PLC0415
        from ..models.found_group import FoundGroup  # noqa: PLC0415
        from ..models.notice import Notice  # noqa: PLC0415
        from ..models.pns_diagnostics import PnsDiagnostics  # noqa: PLC0415
        from ..models.pns_options import PnsOptions  # noqa: PLC0415
        from ..models.timings import Timings  # noqa: PLC0415

        d = dict(src_dict)
        format_version = d.pop("format_version")

        seed = d.pop("seed")

        device = d.pop("device")

        shards = d.pop("shards")

        warnings = []
        _warnings = d.pop("warnings")
        for warnings_item_data in _warnings:
            warnings_item = Notice.from_dict(warnings_item_data)

            warnings.append(warnings_item)

        arrays = []
        _arrays = d.pop("arrays")
        for arrays_item_data in _arrays:
            arrays_item = ArrayInfo.from_dict(arrays_item_data)

            arrays.append(arrays_item)

        timings = Timings.from_dict(d.pop("timings"))

        backend = check_pns_result_backend(d.pop("backend"))

        converged = d.pop("converged")

        steps = d.pop("steps")

        kind = cast(Literal["pns"], d.pop("kind"))
        if kind != "pns":
            raise ValueError(f"kind must match const 'pns', got '{kind}'")

        algorithm = check_pns_result_algorithm(d.pop("algorithm"))

        sense = check_pns_result_sense(d.pop("sense"))

        def _parse_read_as(data: object) -> None | str:
            if data is None:
                return data
            return cast(None | str, data)

        read_as = _parse_read_as(d.pop("read_as"))

        names = cast(list[str], d.pop("names"))

        best_value = d.pop("best_value")

        best_state = []
        _best_state = d.pop("best_state")
        for best_state_item_data in _best_state:

            def _parse_best_state_item(data: object) -> float | int:
                return cast(float | int, data)

            best_state_item = _parse_best_state_item(best_state_item_data)

            best_state.append(best_state_item)

        mean = cast(list[float], d.pop("mean"))

        def _parse_mean_standard_error(data: object) -> list[float] | None:
            if data is None:
                return data
            try:
                if not isinstance(data, list):
                    raise TypeError()
                mean_standard_error_type_0 = cast(list[float], data)

                return mean_standard_error_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            return cast(list[float] | None, data)

        mean_standard_error = _parse_mean_standard_error(d.pop("mean_standard_error"))

        mean_value = d.pop("mean_value")

        def _parse_standard_error(data: object) -> float | None:
            if data is None:
                return data
            return cast(float | None, data)

        standard_error = _parse_standard_error(d.pop("standard_error"))

        diagnostics = PnsDiagnostics.from_dict(d.pop("diagnostics"))

        options = PnsOptions.from_dict(d.pop("options"))

        def _parse_device_reason(data: object) -> None | str | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            return cast(None | str | Unset, data)

        device_reason = _parse_device_reason(d.pop("device_reason", UNSET))

        _structure = d.pop("structure", UNSET)
        structure: list[FoundGroup] | Unset = UNSET
        if _structure is not UNSET:
            structure = []
            for structure_item_data in _structure:
                structure_item = FoundGroup.from_dict(structure_item_data)

                structure.append(structure_item)

        pns_result = cls(
            format_version=format_version,
            seed=seed,
            device=device,
            shards=shards,
            warnings=warnings,
            arrays=arrays,
            timings=timings,
            backend=backend,
            converged=converged,
            steps=steps,
            kind=kind,
            algorithm=algorithm,
            sense=sense,
            read_as=read_as,
            names=names,
            best_value=best_value,
            best_state=best_state,
            mean=mean,
            mean_standard_error=mean_standard_error,
            mean_value=mean_value,
            standard_error=standard_error,
            diagnostics=diagnostics,
            options=options,
            device_reason=device_reason,
            structure=structure,
        )

        pns_result.additional_properties = d
        return pns_result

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
