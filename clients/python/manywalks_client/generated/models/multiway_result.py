# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Literal, TypeVar, cast

from attrs import define as _attrs_define
from attrs import field as _attrs_field

from ..models.multiway_result_backend import MultiwayResultBackend, check_multiway_result_backend
from ..models.multiway_result_method import MultiwayResultMethod, check_multiway_result_method
from ..models.multiway_result_transitions import (
    MultiwayResultTransitions,
    check_multiway_result_transitions,
)
from ..types import UNSET, Unset

if TYPE_CHECKING:
    from ..models.array_info import ArrayInfo
    from ..models.multiway_options import MultiwayOptions
    from ..models.notice import Notice
    from ..models.timings import Timings


T = TypeVar("T", bound="MultiwayResult")


@_attrs_define
class MultiwayResult:
    """The result of a linear-system job.

    Attributes:
        format_version (int): The version of the stored result.
        seed (int): The seed that repeats this result.
        device (str): Where the kernels ran: `cpu` or `cuda:N`.
        shards (int): The number of parts that the job ran in.
        warnings (list[Notice]): What to know before relying on the result.
        arrays (list[ArrayInfo]): The arrays that can be downloaded.
        timings (Timings): Seconds spent in each phase.
        backend (MultiwayResultBackend): The kernels that did the sampling.
        converged (bool): False if the result cannot be trusted; `warnings` then says why.
        steps (int): Steps of all chains together.
        kind (Literal['multiway']): Marks the result of a linear-system job.
        options (MultiwayOptions): How to walk, and when to stop.
        method (MultiwayResultMethod): The estimator that was used.
        transitions (MultiwayResultTransitions): How walks chose their next state.
        ways (int): The number of tables, or the depth of the guide.
        unknowns (int): The length of x.
        walks (int): The walks behind each estimate; for `sequential` and `mcsa`, those of all rounds.
        estimate (list[float]): The estimates.
        standard_error (list[float]): The 95% interval is the estimate ± 1.96 of these. For `sequential` and `mcsa`, an
            estimate
            of the error that remains.
        indices (list[int] | None): The position in x of each estimate, if the target is `components` or `top`.
        names (list[str] | None): The name of each listed component, if they have names or were asked for by name or
            rank.
        sample_variance (list[float | None] | None): The observed variance of one walk. Absent for `sequential` and
            `mcsa`.
        exact_variance (list[float | None] | None): On request, the variance of one walk without roulette or
            `max_length`; null if infinite.
        bias_bound (list[float] | None): With `max_length`, the most by which cutting walks short can have moved each
            estimate.
        residual (float | None): For a whole solution or after refinement, ‖b − A·x‖₂/‖b‖₂, with A = I − H if H was
            given.
        rounds (int | None): The rounds that `sequential` or `mcsa` made.
        spectral_radius_bound (float): The upper bound on the spectral radius of |H| that admitted the system.
        device_reason (None | str | Unset): Why they ran there.
        approach (str | Unset): `walks`; `local` for pushes and walks around a sparse b and the target; or `direct` if
            the
            system was solved without walks, in which case `standard_error` is a bound on the error.
        unlisted_bound (float | None | Unset): For the target `top`, the upper end of the 95% interval of the largest
            entry not listed.
        read_as (None | str | Unset): How the matrix's file was understood, with anything that had to be guessed.
    """

    format_version: int
    seed: int
    device: str
    shards: int
    warnings: list[Notice]
    arrays: list[ArrayInfo]
    timings: Timings
    backend: MultiwayResultBackend
    converged: bool
    steps: int
    kind: Literal["multiway"]
    options: MultiwayOptions
    method: MultiwayResultMethod
    transitions: MultiwayResultTransitions
    ways: int
    unknowns: int
    walks: int
    estimate: list[float]
    standard_error: list[float]
    indices: list[int] | None
    names: list[str] | None
    sample_variance: list[float | None] | None
    exact_variance: list[float | None] | None
    bias_bound: list[float] | None
    residual: float | None
    rounds: int | None
    spectral_radius_bound: float
    device_reason: None | str | Unset = UNSET
    approach: str | Unset = UNSET
    unlisted_bound: float | None | Unset = UNSET
    read_as: None | str | Unset = UNSET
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

        options = self.options.to_dict()

        method: str = self.method

        transitions: str = self.transitions

        ways = self.ways

        unknowns = self.unknowns

        walks = self.walks

        estimate = self.estimate

        standard_error = self.standard_error

        indices: list[int] | None
        if isinstance(self.indices, list):
            indices = self.indices

        else:
            indices = self.indices

        names: list[str] | None
        if isinstance(self.names, list):
            names = self.names

        else:
            names = self.names

        sample_variance: list[float | None] | None
        if isinstance(self.sample_variance, list):
            sample_variance = []
            for sample_variance_type_0_item_data in self.sample_variance:
                sample_variance_type_0_item: float | None
                sample_variance_type_0_item = sample_variance_type_0_item_data
                sample_variance.append(sample_variance_type_0_item)

        else:
            sample_variance = self.sample_variance

        exact_variance: list[float | None] | None
        if isinstance(self.exact_variance, list):
            exact_variance = []
            for exact_variance_type_0_item_data in self.exact_variance:
                exact_variance_type_0_item: float | None
                exact_variance_type_0_item = exact_variance_type_0_item_data
                exact_variance.append(exact_variance_type_0_item)

        else:
            exact_variance = self.exact_variance

        bias_bound: list[float] | None
        if isinstance(self.bias_bound, list):
            bias_bound = self.bias_bound

        else:
            bias_bound = self.bias_bound

        residual: float | None
        residual = self.residual

        rounds: int | None
        rounds = self.rounds

        spectral_radius_bound = self.spectral_radius_bound

        device_reason: None | str | Unset
        if isinstance(self.device_reason, Unset):
            device_reason = UNSET
        else:
            device_reason = self.device_reason

        approach = self.approach

        unlisted_bound: float | None | Unset
        if isinstance(self.unlisted_bound, Unset):
            unlisted_bound = UNSET
        else:
            unlisted_bound = self.unlisted_bound

        read_as: None | str | Unset
        if isinstance(self.read_as, Unset):
            read_as = UNSET
        else:
            read_as = self.read_as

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
                "options": options,
                "method": method,
                "transitions": transitions,
                "ways": ways,
                "unknowns": unknowns,
                "walks": walks,
                "estimate": estimate,
                "standard_error": standard_error,
                "indices": indices,
                "names": names,
                "sample_variance": sample_variance,
                "exact_variance": exact_variance,
                "bias_bound": bias_bound,
                "residual": residual,
                "rounds": rounds,
                "spectral_radius_bound": spectral_radius_bound,
            }
        )
        if device_reason is not UNSET:
            field_dict["device_reason"] = device_reason
        if approach is not UNSET:
            field_dict["approach"] = approach
        if unlisted_bound is not UNSET:
            field_dict["unlisted_bound"] = unlisted_bound
        if read_as is not UNSET:
            field_dict["read_as"] = read_as

        return field_dict

    @classmethod
    def from_dict(cls: type[T], src_dict: Mapping[str, Any]) -> T:
        from ..models.array_info import ArrayInfo  # noqa: PLC0415
        from ..models.multiway_options import MultiwayOptions  # noqa: PLC0415
        from ..models.notice import Notice  # noqa: PLC0415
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

        backend = check_multiway_result_backend(d.pop("backend"))

        converged = d.pop("converged")

        steps = d.pop("steps")

        kind = cast(Literal["multiway"], d.pop("kind"))
        if kind != "multiway":
            raise ValueError(f"kind must match const 'multiway', got '{kind}'")

        options = MultiwayOptions.from_dict(d.pop("options"))

        method = check_multiway_result_method(d.pop("method"))

        transitions = check_multiway_result_transitions(d.pop("transitions"))

        ways = d.pop("ways")

        unknowns = d.pop("unknowns")

        walks = d.pop("walks")

        estimate = cast(list[float], d.pop("estimate"))

        standard_error = cast(list[float], d.pop("standard_error"))

        def _parse_indices(data: object) -> list[int] | None:
            if data is None:
                return data
            try:
                if not isinstance(data, list):
                    raise TypeError()
                indices_type_0 = cast(list[int], data)

                return indices_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            return cast(list[int] | None, data)

        indices = _parse_indices(d.pop("indices"))

        def _parse_names(data: object) -> list[str] | None:
            if data is None:
                return data
            try:
                if not isinstance(data, list):
                    raise TypeError()
                names_type_0 = cast(list[str], data)

                return names_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            return cast(list[str] | None, data)

        names = _parse_names(d.pop("names"))

        def _parse_sample_variance(data: object) -> list[float | None] | None:
            if data is None:
                return data
            try:
                if not isinstance(data, list):
                    raise TypeError()
                sample_variance_type_0 = []
                _sample_variance_type_0 = data
                for sample_variance_type_0_item_data in _sample_variance_type_0:

                    def _parse_sample_variance_type_0_item(data: object) -> float | None:
                        if data is None:
                            return data
                        return cast(float | None, data)

                    sample_variance_type_0_item = _parse_sample_variance_type_0_item(
                        sample_variance_type_0_item_data
                    )

                    sample_variance_type_0.append(sample_variance_type_0_item)

                return sample_variance_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            return cast(list[float | None] | None, data)

        sample_variance = _parse_sample_variance(d.pop("sample_variance"))

        def _parse_exact_variance(data: object) -> list[float | None] | None:
            if data is None:
                return data
            try:
                if not isinstance(data, list):
                    raise TypeError()
                exact_variance_type_0 = []
                _exact_variance_type_0 = data
                for exact_variance_type_0_item_data in _exact_variance_type_0:

                    def _parse_exact_variance_type_0_item(data: object) -> float | None:
                        if data is None:
                            return data
                        return cast(float | None, data)

                    exact_variance_type_0_item = _parse_exact_variance_type_0_item(
                        exact_variance_type_0_item_data
                    )

                    exact_variance_type_0.append(exact_variance_type_0_item)

                return exact_variance_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            return cast(list[float | None] | None, data)

        exact_variance = _parse_exact_variance(d.pop("exact_variance"))

        def _parse_bias_bound(data: object) -> list[float] | None:
            if data is None:
                return data
            try:
                if not isinstance(data, list):
                    raise TypeError()
                bias_bound_type_0 = cast(list[float], data)

                return bias_bound_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            return cast(list[float] | None, data)

        bias_bound = _parse_bias_bound(d.pop("bias_bound"))

        def _parse_residual(data: object) -> float | None:
            if data is None:
                return data
            return cast(float | None, data)

        residual = _parse_residual(d.pop("residual"))

        def _parse_rounds(data: object) -> int | None:
            if data is None:
                return data
            return cast(int | None, data)

        rounds = _parse_rounds(d.pop("rounds"))

        spectral_radius_bound = d.pop("spectral_radius_bound")

        def _parse_device_reason(data: object) -> None | str | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            return cast(None | str | Unset, data)

        device_reason = _parse_device_reason(d.pop("device_reason", UNSET))

        approach = d.pop("approach", UNSET)

        def _parse_unlisted_bound(data: object) -> float | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            return cast(float | None | Unset, data)

        unlisted_bound = _parse_unlisted_bound(d.pop("unlisted_bound", UNSET))

        def _parse_read_as(data: object) -> None | str | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            return cast(None | str | Unset, data)

        read_as = _parse_read_as(d.pop("read_as", UNSET))

        multiway_result = cls(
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
            options=options,
            method=method,
            transitions=transitions,
            ways=ways,
            unknowns=unknowns,
            walks=walks,
            estimate=estimate,
            standard_error=standard_error,
            indices=indices,
            names=names,
            sample_variance=sample_variance,
            exact_variance=exact_variance,
            bias_bound=bias_bound,
            residual=residual,
            rounds=rounds,
            spectral_radius_bound=spectral_radius_bound,
            device_reason=device_reason,
            approach=approach,
            unlisted_bound=unlisted_bound,
            read_as=read_as,
        )

        multiway_result.additional_properties = d
        return multiway_result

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
