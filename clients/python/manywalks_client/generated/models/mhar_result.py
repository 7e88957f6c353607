# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Literal, TypeVar, cast

from attrs import define as _attrs_define
from attrs import field as _attrs_field

from ..models.mhar_result_backend import MharResultBackend, check_mhar_result_backend
from ..models.mhar_result_walk import MharResultWalk, check_mhar_result_walk
from ..types import UNSET, Unset

if TYPE_CHECKING:
    from ..models.array_info import ArrayInfo
    from ..models.mhar_changes import MharChanges
    from ..models.mhar_diagnostics import MharDiagnostics
    from ..models.mhar_quantiles import MharQuantiles
    from ..models.mhar_resolved_options import MharResolvedOptions
    from ..models.mhar_volume import MharVolume
    from ..models.notice import Notice
    from ..models.timings import Timings


T = TypeVar("T", bound="MharResult")


@_attrs_define
class MharResult:
    """The result of a polytope job.

    Attributes:
        format_version (int): The version of the stored result.
        seed (int): The seed that repeats this result.
        device (str): Where the kernels ran: `cpu` or `cuda:N`.
        shards (int): The number of parts that the job ran in.
        warnings (list[Notice]): What to know before relying on the result.
        arrays (list[ArrayInfo]): The arrays that can be downloaded.
        timings (Timings): Seconds spent in each phase.
        backend (MharResultBackend): The kernels that did the sampling.
        converged (bool): False if the result cannot be trusted; `warnings` then says why.
        steps (int): Steps of all chains together.
        kind (Literal['mhar']): Marks the result of a polytope job.
        dimension (int): The dimension of the polytope, after all equalities, stated or hidden.
        facets (int): The inequalities that the walk kept, once duplicates and redundant ones were dropped.
        read_as (str): How the problem was read.
        names (list[str]): The variables, in the order of the last axis of `samples`.
        walk (MharResultWalk): The walk that made the draws.
        mean (list[float]): The mean of each variable.
        sd (list[float]): The standard deviation of each variable.
        standard_error (list[float | None]): The Monte Carlo standard error of each mean.
        diagnostics (MharDiagnostics): How well the chains mixed. Constant variables count for nothing and have `null`
            entries.
        volume (MharVolume | None): The volume, if it was asked for.
        options (MharResolvedOptions): The options as they were used.
        device_reason (None | str | Unset): Why they ran there.
        quantiles (MharQuantiles | None | Unset): Quantiles of each variable. Only results of release 0.1 lack them.
        minimum (list[float | None] | None | Unset): With `ranges`, the least value of each variable in the polytope;
            `null` if it has none.
        maximum (list[float | None] | None | Unset): With `ranges`, the greatest value of each variable; `null` if it
            has none.
        optimum (float | None | Unset): With `fraction_of_optimum`, the best value of the file's objective.
        changes (MharChanges | None | Unset): What the request's edits changed, if it had any.
        loops (list[str] | None | Unset): Of a metabolic model, the reactions that can run with every exchange closed.
    """

    format_version: int
    seed: int
    device: str
    shards: int
    warnings: list[Notice]
    arrays: list[ArrayInfo]
    timings: Timings
    backend: MharResultBackend
    converged: bool
    steps: int
    kind: Literal["mhar"]
    dimension: int
    facets: int
    read_as: str
    names: list[str]
    walk: MharResultWalk
    mean: list[float]
    sd: list[float]
    standard_error: list[float | None]
    diagnostics: MharDiagnostics
    volume: MharVolume | None
    options: MharResolvedOptions
    device_reason: None | str | Unset = UNSET
    quantiles: MharQuantiles | None | Unset = UNSET
    minimum: list[float | None] | None | Unset = UNSET
    maximum: list[float | None] | None | Unset = UNSET
    optimum: float | None | Unset = UNSET
    changes: MharChanges | None | Unset = UNSET
    loops: list[str] | None | Unset = UNSET
    additional_properties: dict[str, Any] = _attrs_field(init=False, factory=dict)

    def to_dict(self) -> dict[str, Any]:
        from ..models.mhar_changes import MharChanges  # noqa: PLC0415
        from ..models.mhar_quantiles import MharQuantiles  # noqa: PLC0415
        from ..models.mhar_volume import MharVolume  # noqa: PLC0415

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

        dimension = self.dimension

        facets = self.facets

        read_as = self.read_as

        names = self.names

        walk: str = self.walk

        mean = self.mean

        sd = self.sd

        standard_error = []
        for standard_error_item_data in self.standard_error:
            standard_error_item: float | None
            standard_error_item = standard_error_item_data
            standard_error.append(standard_error_item)

        diagnostics = self.diagnostics.to_dict()

        volume: dict[str, Any] | None
        if isinstance(self.volume, MharVolume):
            volume = self.volume.to_dict()
        else:
            volume = self.volume

        options = self.options.to_dict()

        device_reason: None | str | Unset
        if isinstance(self.device_reason, Unset):
            device_reason = UNSET
        else:
            device_reason = self.device_reason

        quantiles: dict[str, Any] | None | Unset
        if isinstance(self.quantiles, Unset):
            quantiles = UNSET
        elif isinstance(self.quantiles, MharQuantiles):
            quantiles = self.quantiles.to_dict()
        else:
            quantiles = self.quantiles

        minimum: list[float | None] | None | Unset
        if isinstance(self.minimum, Unset):
            minimum = UNSET
        elif isinstance(self.minimum, list):
            minimum = []
            for minimum_type_0_item_data in self.minimum:
                minimum_type_0_item: float | None
                minimum_type_0_item = minimum_type_0_item_data
                minimum.append(minimum_type_0_item)

        else:
            minimum = self.minimum

        maximum: list[float | None] | None | Unset
        if isinstance(self.maximum, Unset):
            maximum = UNSET
        elif isinstance(self.maximum, list):
            maximum = []
            for maximum_type_0_item_data in self.maximum:
                maximum_type_0_item: float | None
                maximum_type_0_item = maximum_type_0_item_data
                maximum.append(maximum_type_0_item)

        else:
            maximum = self.maximum

        optimum: float | None | Unset
        if isinstance(self.optimum, Unset):
            optimum = UNSET
        else:
            optimum = self.optimum

        changes: dict[str, Any] | None | Unset
        if isinstance(self.changes, Unset):
            changes = UNSET
        elif isinstance(self.changes, MharChanges):
            changes = self.changes.to_dict()
        else:
            changes = self.changes

        loops: list[str] | None | Unset
        if isinstance(self.loops, Unset):
            loops = UNSET
        elif isinstance(self.loops, list):
            loops = self.loops

        else:
            loops = self.loops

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
                "dimension": dimension,
                "facets": facets,
                "read_as": read_as,
                "names": names,
                "walk": walk,
                "mean": mean,
                "sd": sd,
                "standard_error": standard_error,
                "diagnostics": diagnostics,
                "volume": volume,
                "options": options,
            }
        )
        if device_reason is not UNSET:
            field_dict["device_reason"] = device_reason
        if quantiles is not UNSET:
            field_dict["quantiles"] = quantiles
        if minimum is not UNSET:
            field_dict["minimum"] = minimum
        if maximum is not UNSET:
            field_dict["maximum"] = maximum
        if optimum is not UNSET:
            field_dict["optimum"] = optimum
        if changes is not UNSET:
            field_dict["changes"] = changes
        if loops is not UNSET:
            field_dict["loops"] = loops

        return field_dict

    @classmethod
    def from_dict(cls: type[T], src_dict: Mapping[str, Any]) -> T:
        from ..models.array_info import ArrayInfo  # noqa: PLC0415
        from ..models.mhar_changes import MharChanges  # noqa: PLC0415
        from ..models.mhar_diagnostics import MharDiagnostics  # noqa: PLC0415
        from ..models.mhar_quantiles import MharQuantiles  # noqa: PLC0415
        from ..models.mhar_resolved_options import MharResolvedOptions  # noqa: PLC0415
        from ..models.mhar_volume import MharVolume  # noqa: PLC0415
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

        backend = check_mhar_result_backend(d.pop("backend"))

        converged = d.pop("converged")

        steps = d.pop("steps")

        kind = cast(Literal["mhar"], d.pop("kind"))
        if kind != "mhar":
            raise ValueError(f"kind must match const 'mhar', got '{kind}'")

        dimension = d.pop("dimension")

        facets = d.pop("facets")

        read_as = d.pop("read_as")

        names = cast(list[str], d.pop("names"))

        walk = check_mhar_result_walk(d.pop("walk"))

        mean = cast(list[float], d.pop("mean"))

        sd = cast(list[float], d.pop("sd"))

        standard_error = []
        _standard_error = d.pop("standard_error")
        for standard_error_item_data in _standard_error:

            def _parse_standard_error_item(data: object) -> float | None:
                if data is None:
                    return data
                return cast(float | None, data)

            standard_error_item = _parse_standard_error_item(standard_error_item_data)

            standard_error.append(standard_error_item)

        diagnostics = MharDiagnostics.from_dict(d.pop("diagnostics"))

        def _parse_volume(data: object) -> MharVolume | None:
            if data is None:
                return data
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                volume_type_0 = MharVolume.from_dict(data)

                return volume_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            return cast(MharVolume | None, data)

        volume = _parse_volume(d.pop("volume"))

        options = MharResolvedOptions.from_dict(d.pop("options"))

        def _parse_device_reason(data: object) -> None | str | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            return cast(None | str | Unset, data)

        device_reason = _parse_device_reason(d.pop("device_reason", UNSET))

        def _parse_quantiles(data: object) -> MharQuantiles | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                quantiles_type_0 = MharQuantiles.from_dict(data)

                return quantiles_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            return cast(MharQuantiles | None | Unset, data)

        quantiles = _parse_quantiles(d.pop("quantiles", UNSET))

        def _parse_minimum(data: object) -> list[float | None] | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            try:
                if not isinstance(data, list):
                    raise TypeError()
                minimum_type_0 = []
                _minimum_type_0 = data
                for minimum_type_0_item_data in _minimum_type_0:

                    def _parse_minimum_type_0_item(data: object) -> float | None:
                        if data is None:
                            return data
                        return cast(float | None, data)

                    minimum_type_0_item = _parse_minimum_type_0_item(minimum_type_0_item_data)

                    minimum_type_0.append(minimum_type_0_item)

                return minimum_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            return cast(list[float | None] | None | Unset, data)

        minimum = _parse_minimum(d.pop("minimum", UNSET))

        def _parse_maximum(data: object) -> list[float | None] | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            try:
                if not isinstance(data, list):
                    raise TypeError()
                maximum_type_0 = []
                _maximum_type_0 = data
                for maximum_type_0_item_data in _maximum_type_0:

                    def _parse_maximum_type_0_item(data: object) -> float | None:
                        if data is None:
                            return data
                        return cast(float | None, data)

                    maximum_type_0_item = _parse_maximum_type_0_item(maximum_type_0_item_data)

                    maximum_type_0.append(maximum_type_0_item)

                return maximum_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            return cast(list[float | None] | None | Unset, data)

        maximum = _parse_maximum(d.pop("maximum", UNSET))

        def _parse_optimum(data: object) -> float | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            return cast(float | None | Unset, data)

        optimum = _parse_optimum(d.pop("optimum", UNSET))

        def _parse_changes(data: object) -> MharChanges | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                changes_type_0 = MharChanges.from_dict(data)

                return changes_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            return cast(MharChanges | None | Unset, data)

        changes = _parse_changes(d.pop("changes", UNSET))

        def _parse_loops(data: object) -> list[str] | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            try:
                if not isinstance(data, list):
                    raise TypeError()
                loops_type_0 = cast(list[str], data)

                return loops_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            return cast(list[str] | None | Unset, data)

        loops = _parse_loops(d.pop("loops", UNSET))

        mhar_result = cls(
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
            dimension=dimension,
            facets=facets,
            read_as=read_as,
            names=names,
            walk=walk,
            mean=mean,
            sd=sd,
            standard_error=standard_error,
            diagnostics=diagnostics,
            volume=volume,
            options=options,
            device_reason=device_reason,
            quantiles=quantiles,
            minimum=minimum,
            maximum=maximum,
            optimum=optimum,
            changes=changes,
            loops=loops,
        )

        mhar_result.additional_properties = d
        return mhar_result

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
