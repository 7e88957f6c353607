# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Literal, TypeVar, cast

from attrs import define as _attrs_define

from ..models.pns_request_backend import PnsRequestBackend, check_pns_request_backend
from ..models.pns_request_device import PnsRequestDevice, check_pns_request_device
from ..types import UNSET, Unset

if TYPE_CHECKING:
    from ..models.continuous_problem import ContinuousProblem
    from ..models.discrete_problem import DiscreteProblem
    from ..models.ising_problem import IsingProblem
    from ..models.knapsack_problem import KnapsackProblem
    from ..models.max_cut_problem import MaxCutProblem
    from ..models.model_file_problem import ModelFileProblem
    from ..models.pns_options import PnsOptions
    from ..models.polynomial_problem import PolynomialProblem
    from ..models.qubo_problem import QuboProblem


T = TypeVar("T", bound="PnsRequest")


@_attrs_define
class PnsRequest:
    """Sample or optimise a binary, discrete or continuous model.

    Attributes:
        kind (Literal['pns']): Marks a job for the rejection-free samplers.
        problem (ContinuousProblem | DiscreteProblem | IsingProblem | KnapsackProblem | MaxCutProblem | ModelFileProblem
            | PolynomialProblem | QuboProblem): The model.
        seed (int | None | Unset): Makes the result repeatable. If left out, one is drawn and reported.
        label (None | str | Unset): Your own text, to find the job by.
        timeout_seconds (float | None | Unset): The job fails as `timeout` after running this long. One hour unless the
            service differs.
        device (PnsRequestDevice | Unset): The queue to wait in. `auto` takes a GPU worker, or a CPU worker if that is
            free sooner.
        backend (PnsRequestBackend | Unset): The kernels to use. `auto` is numba, or torch on a GPU if the counted work
            favours it.
        shards (int | Unset): Splits the chains or walks into this many parts, which different workers can take.
        options (PnsOptions | Unset): How to sample or optimise. Whatever is left out is chosen from the model and a
            pilot run.
    """

    kind: Literal["pns"]
    problem: (
        ContinuousProblem
        | DiscreteProblem
        | IsingProblem
        | KnapsackProblem
        | MaxCutProblem
        | ModelFileProblem
        | PolynomialProblem
        | QuboProblem
    )
    seed: int | None | Unset = UNSET
    label: None | str | Unset = UNSET
    timeout_seconds: float | None | Unset = UNSET
    device: PnsRequestDevice | Unset = UNSET
    backend: PnsRequestBackend | Unset = UNSET
    shards: int | Unset = UNSET
    options: PnsOptions | Unset = UNSET

    def to_dict(self) -> dict[str, Any]:
        from ..models.discrete_problem import DiscreteProblem  # noqa: PLC0415
        from ..models.ising_problem import IsingProblem  # noqa: PLC0415
        from ..models.knapsack_problem import KnapsackProblem  # noqa: PLC0415
        from ..models.max_cut_problem import MaxCutProblem  # noqa: PLC0415
        from ..models.model_file_problem import ModelFileProblem  # noqa: PLC0415
        from ..models.polynomial_problem import PolynomialProblem  # noqa: PLC0415
        from ..models.qubo_problem import QuboProblem  # noqa: PLC0415

        kind = self.kind

        problem: dict[str, Any]
        if isinstance(self.problem, QuboProblem):
            problem = self.problem.to_dict()
        elif isinstance(self.problem, IsingProblem):
            problem = self.problem.to_dict()
        elif isinstance(self.problem, PolynomialProblem):
            problem = self.problem.to_dict()
        elif isinstance(self.problem, MaxCutProblem):
            problem = self.problem.to_dict()
        elif isinstance(self.problem, KnapsackProblem):
            problem = self.problem.to_dict()
        elif isinstance(self.problem, ModelFileProblem):
            problem = self.problem.to_dict()
        elif isinstance(self.problem, DiscreteProblem):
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
        from ..models.continuous_problem import ContinuousProblem  # noqa: PLC0415
        from ..models.discrete_problem import DiscreteProblem  # noqa: PLC0415
        from ..models.ising_problem import IsingProblem  # noqa: PLC0415
        from ..models.knapsack_problem import KnapsackProblem  # noqa: PLC0415
        from ..models.max_cut_problem import MaxCutProblem  # noqa: PLC0415
        from ..models.model_file_problem import ModelFileProblem  # noqa: PLC0415
        from ..models.pns_options import PnsOptions  # noqa: PLC0415
        from ..models.polynomial_problem import PolynomialProblem  # noqa: PLC0415
        from ..models.qubo_problem import QuboProblem  # noqa: PLC0415

        d = dict(src_dict)
        kind = cast(Literal["pns"], d.pop("kind"))
        if kind != "pns":
            raise ValueError(f"kind must match const 'pns', got '{kind}'")

        def _parse_problem(
            data: object,
        ) -> (
            ContinuousProblem
            | DiscreteProblem
            | IsingProblem
            | KnapsackProblem
            | MaxCutProblem
            | ModelFileProblem
            | PolynomialProblem
            | QuboProblem
        ):
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                problem_type_0 = QuboProblem.from_dict(data)

                return problem_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                problem_type_1 = IsingProblem.from_dict(data)

                return problem_type_1
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                problem_type_2 = PolynomialProblem.from_dict(data)

                return problem_type_2
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                problem_type_3 = MaxCutProblem.from_dict(data)

                return problem_type_3
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                problem_type_4 = KnapsackProblem.from_dict(data)

                return problem_type_4
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                problem_type_5 = ModelFileProblem.from_dict(data)

                return problem_type_5
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                problem_type_6 = DiscreteProblem.from_dict(data)

                return problem_type_6
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            if not isinstance(data, dict):
                raise TypeError()
            problem_type_7 = ContinuousProblem.from_dict(data)

            return problem_type_7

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
        device: PnsRequestDevice | Unset
        if isinstance(_device, Unset):
            device = UNSET
        else:
            device = check_pns_request_device(_device)

        _backend = d.pop("backend", UNSET)
        backend: PnsRequestBackend | Unset
        if isinstance(_backend, Unset):
            backend = UNSET
        else:
            backend = check_pns_request_backend(_backend)

        shards = d.pop("shards", UNSET)

        _options = d.pop("options", UNSET)
        options: PnsOptions | Unset
        if isinstance(_options, Unset):
            options = UNSET
        else:
            options = PnsOptions.from_dict(_options)

        pns_request = cls(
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

        return pns_request
