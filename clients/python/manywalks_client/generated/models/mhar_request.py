# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Literal, TypeVar, cast

from attrs import define as _attrs_define

from ..models.mhar_request_backend import MharRequestBackend, check_mhar_request_backend
from ..models.mhar_request_device import MharRequestDevice, check_mhar_request_device
from ..types import UNSET, Unset

if TYPE_CHECKING:
    from ..models.mhar_options import MharOptions
    from ..models.polytope import Polytope
    from ..models.polytope_file import PolytopeFile
    from ..models.vertices import Vertices


T = TypeVar("T", bound="MharRequest")


@_attrs_define
class MharRequest:
    """Draws from a polytope.

    Attributes:
        kind (Literal['mhar']): Marks a polytope job.
        problem (Polytope | PolytopeFile | Vertices): The polytope.
        seed (int | None | Unset): Makes the result repeatable. If left out, one is drawn and reported.
        label (None | str | Unset): Your own text, to find the job by.
        timeout_seconds (float | None | Unset): The job fails as `timeout` after running this long. One hour unless the
            service differs.
        device (MharRequestDevice | Unset): The queue to wait in. `auto` takes a GPU worker, or a CPU worker if that is
            free sooner.
        backend (MharRequestBackend | Unset): The kernels to use. `auto` is numba, or torch on a GPU if the counted work
            favours it.
        shards (int | Unset): Splits the chains or walks into this many parts, which different workers can take.
        options (MharOptions | Unset): How to sample. Whatever is left out is chosen from pilot runs.
    """

    kind: Literal["mhar"]
    problem: Polytope | PolytopeFile | Vertices
    seed: int | None | Unset = UNSET
    label: None | str | Unset = UNSET
    timeout_seconds: float | None | Unset = UNSET
    device: MharRequestDevice | Unset = UNSET
    backend: MharRequestBackend | Unset = UNSET
    shards: int | Unset = UNSET
    options: MharOptions | Unset = UNSET

    def to_dict(self) -> dict[str, Any]:
        from ..models.polytope import Polytope  # noqa: PLC0415
        from ..models.polytope_file import PolytopeFile  # noqa: PLC0415

        kind = self.kind

        problem: dict[str, Any]
        if isinstance(self.problem, Polytope):
            problem = self.problem.to_dict()
        elif isinstance(self.problem, PolytopeFile):
            problem = self.problem.to_dict()
        else:
            problem = self.problem.to_dict()

        seed: int | None | Unset
        if isinstance(self.seed, Unset):
            seed = UNSET
        else:
            seed = self.seed

        label: None | str | Unset
        if isinstance(self.label, Unset):
            label = UNSET
        else:
            label = self.label

        timeout_seconds: float | None | Unset
        if isinstance(self.timeout_seconds, Unset):
            timeout_seconds = UNSET
        else:
            timeout_seconds = self.timeout_seconds

        device: str | Unset = UNSET
        if not isinstance(self.device, Unset):
            device = self.device

        backend: str | Unset = UNSET
        if not isinstance(self.backend, Unset):
            backend = self.backend

        shards = self.shards

        options: dict[str, Any] | Unset = UNSET
        if not isinstance(self.options, Unset):
            options = self.options.to_dict()

        field_dict: dict[str, Any] = {}

        field_dict.update(
            {
                "kind": kind,
                "problem": problem,
            }
        )
        if seed is not UNSET:
            field_dict["seed"] = seed
        if label is not UNSET:
            field_dict["label"] = label
        if timeout_seconds is not UNSET:
            field_dict["timeout_seconds"] = timeout_seconds
        if device is not UNSET:
            field_dict["device"] = device
        if backend is not UNSET:
            field_dict["backend"] = backend
        if shards is not UNSET:
            field_dict["shards"] = shards
        if options is not UNSET:
            field_dict["options"] = options

        return field_dict

    @classmethod
    def from_dict(cls: type[T], src_dict: Mapping[str, Any]) -> T:
        from ..models.mhar_options import MharOptions  # noqa: PLC0415
        from ..models.polytope import Polytope  # noqa: PLC0415
        from ..models.polytope_file import PolytopeFile  # noqa: PLC0415
        from ..models.vertices import Vertices  # noqa: PLC0415

        d = dict(src_dict)
        kind = cast(Literal["mhar"], d.pop("kind"))
        if kind != "mhar":
            raise ValueError(f"kind must match const 'mhar', got '{kind}'")

        def _parse_problem(data: object) -> Polytope | PolytopeFile | Vertices:
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                problem_type_0 = Polytope.from_dict(data)

                return problem_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                problem_type_1 = PolytopeFile.from_dict(data)

                return problem_type_1
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            if not isinstance(data, dict):
                raise TypeError()
            problem_type_2 = Vertices.from_dict(data)

            return problem_type_2

        problem = _parse_problem(d.pop("problem"))

        def _parse_seed(data: object) -> int | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            return cast(int | None | Unset, data)

        seed = _parse_seed(d.pop("seed", UNSET))

        def _parse_label(data: object) -> None | str | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            return cast(None | str | Unset, data)

        label = _parse_label(d.pop("label", UNSET))

        def _parse_timeout_seconds(data: object) -> float | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            return cast(float | None | Unset, data)

        timeout_seconds = _parse_timeout_seconds(d.pop("timeout_seconds", UNSET))

        _device = d.pop("device", UNSET)
        device: MharRequestDevice | Unset
        if isinstance(_device, Unset):
            device = UNSET
        else:
            device = check_mhar_request_device(_device)

        _backend = d.pop("backend", UNSET)
        backend: MharRequestBackend | Unset
        if isinstance(_backend, Unset):
            backend = UNSET
        else:
            backend = check_mhar_request_backend(_backend)

        shards = d.pop("shards", UNSET)

        _options = d.pop("options", UNSET)
        options: MharOptions | Unset
        if isinstance(_options, Unset):
            options = UNSET
        else:
            options = MharOptions.from_dict(_options)

        mhar_request = cls(
            kind=kind,
            problem=problem,
            seed=seed,
            label=label,
            timeout_seconds=timeout_seconds,
            device=device,
            backend=backend,
            shards=shards,
            options=options,
        )

        return mhar_request
