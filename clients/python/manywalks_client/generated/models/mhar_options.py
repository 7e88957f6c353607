# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, TypeVar, cast

from attrs import define as _attrs_define

from ..models.mhar_options_directions import MharOptionsDirections, check_mhar_options_directions
from ..models.mhar_options_precision import MharOptionsPrecision, check_mhar_options_precision
from ..models.mhar_options_walk import MharOptionsWalk, check_mhar_options_walk
from ..types import UNSET, Unset

if TYPE_CHECKING:
    from ..models.exponential_density import ExponentialDensity
    from ..models.expression_density import ExpressionDensity
    from ..models.gaussian_density import GaussianDensity
    from ..models.matrix_file import MatrixFile
    from ..models.measurements_density import MeasurementsDensity
    from ..models.named_vector import NamedVector
    from ..models.uniform_density import UniformDensity


T = TypeVar("T", bound="MharOptions")


@_attrs_define
class MharOptions:
    """How to sample. Whatever is left out is chosen from pilot runs.

    Attributes:
        samples (int | Unset): Draws of all chains together, rounded up so that every chain has equally many.
        chains (int | None | Unset): The number of walks that advance side by side.
        walk (MharOptionsWalk | Unset): `auto` takes the walk that gives the most effective samples for its work.
        directions (MharOptionsDirections | Unset): Whether the chains of a hit-and-run or coordinate walk take each
            step in one direction.
        thinning (int | None | Unset): Steps from one kept draw to the next.
        burn_in (int | None | Unset): Steps of each chain that are discarded first.
        target_ess (float | None | Unset): Keeps drawing past `samples` until every variable has this effective sample
            size.
        round_ (bool | Unset): Walks in coordinates in which the polytope is round. Draws are always in yours.
        start (list[float] | MatrixFile | NamedVector | None | Unset): A point of the polytope at which every chain
            starts. Default: its centre.
        precision (MharOptionsPrecision | Unset): The arithmetic of the walk. Draws are float64, and feasible, with
            either.
        density (ExponentialDensity | ExpressionDensity | GaussianDensity | MeasurementsDensity | None | UniformDensity
            | Unset): The density to draw from. Default: uniform.
        volume (bool | Unset): Also estimates the polytope's volume within its affine hull.
        ranges (bool | Unset): Also finds the exact `minimum` and `maximum` of each variable.
    """

    samples: int | Unset = UNSET
    chains: int | None | Unset = UNSET
    walk: MharOptionsWalk | Unset = UNSET
    directions: MharOptionsDirections | Unset = UNSET
    thinning: int | None | Unset = UNSET
    burn_in: int | None | Unset = UNSET
    target_ess: float | None | Unset = UNSET
    round_: bool | Unset = UNSET
    start: list[float] | MatrixFile | NamedVector | None | Unset = UNSET
    precision: MharOptionsPrecision | Unset = UNSET
    density: (
        ExponentialDensity
        | ExpressionDensity
        | GaussianDensity
        | MeasurementsDensity
        | None
        | UniformDensity
        | Unset
    ) = UNSET
    volume: bool | Unset = UNSET
    ranges: bool | Unset = UNSET

    def to_dict(self) -> dict[str, Any]:
        from ..models.exponential_density import ExponentialDensity  # noqa: PLC0415
        from ..models.expression_density import ExpressionDensity  # noqa: PLC0415
        from ..models.gaussian_density import GaussianDensity  # noqa: PLC0415
        from ..models.matrix_file import MatrixFile  # noqa: PLC0415
        from ..models.measurements_density import MeasurementsDensity  # noqa: PLC0415
        from ..models.named_vector import NamedVector  # noqa: PLC0415
        from ..models.uniform_density import UniformDensity  # noqa: PLC0415

        samples = self.samples

        chains: int | None | Unset
        if isinstance(self.chains, Unset):
            chains = UNSET
        else:
            chains = self.chains

        walk: str | Unset = UNSET
        if not isinstance(self.walk, Unset):
            walk = self.walk

        directions: str | Unset = UNSET
        if not isinstance(self.directions, Unset):
            directions = self.directions

        thinning: int | None | Unset
        if isinstance(self.thinning, Unset):
            thinning = UNSET
        else:
            thinning = self.thinning

        burn_in: int | None | Unset
        if isinstance(self.burn_in, Unset):
            burn_in = UNSET
        else:
            burn_in = self.burn_in

        target_ess: float | None | Unset
        if isinstance(self.target_ess, Unset):
            target_ess = UNSET
        else:
            target_ess = self.target_ess

        round_ = self.round_

        start: dict[str, Any] | list[float] | None | Unset
        if isinstance(self.start, Unset):
            start = UNSET
        elif isinstance(self.start, list):
            start = self.start

        elif isinstance(self.start, NamedVector):
            start = self.start.to_dict()
        elif isinstance(self.start, MatrixFile):
            start = self.start.to_dict()
        else:
            start = self.start

        precision: str | Unset = UNSET
        if not isinstance(self.precision, Unset):
            precision = self.precision

        density: dict[str, Any] | None | Unset
        if isinstance(self.density, Unset):
            density = UNSET
        elif isinstance(self.density, UniformDensity):
            density = self.density.to_dict()
        elif isinstance(self.density, GaussianDensity):
            density = self.density.to_dict()
        elif isinstance(self.density, ExponentialDensity):
            density = self.density.to_dict()
        elif isinstance(self.density, MeasurementsDensity):
            density = self.density.to_dict()
        elif isinstance(self.density, ExpressionDensity):
            density = self.density.to_dict()
        else:
            density = self.density

        volume = self.volume

        ranges = self.ranges

        field_dict: dict[str, Any] = {}

        field_dict.update({})
        if samples is not UNSET:
            field_dict["samples"] = samples
        if chains is not UNSET:
            field_dict["chains"] = chains
        if walk is not UNSET:
            field_dict["walk"] = walk
        if directions is not UNSET:
            field_dict["directions"] = directions
        if thinning is not UNSET:
            field_dict["thinning"] = thinning
        if burn_in is not UNSET:
            field_dict["burn_in"] = burn_in
        if target_ess is not UNSET:
            field_dict["target_ess"] = target_ess
        if round_ is not UNSET:
            field_dict["round"] = round_
        if start is not UNSET:
            field_dict["start"] = start
        if precision is not UNSET:
            field_dict["precision"] = precision
        if density is not UNSET:
            field_dict["density"] = density
        if volume is not UNSET:
            field_dict["volume"] = volume
        if ranges is not UNSET:
            field_dict["ranges"] = ranges

        return field_dict

    @classmethod
    def from_dict(cls: type[T], src_dict: Mapping[str, Any]) -> T:
        from ..models.exponential_density import ExponentialDensity  # noqa: PLC0415
        from ..models.expression_density import ExpressionDensity  # noqa: PLC0415
        from ..models.gaussian_density import GaussianDensity  # noqa: PLC0415
        from ..models.matrix_file import MatrixFile  # noqa: PLC0415
        from ..models.measurements_density import MeasurementsDensity  # noqa: PLC0415
        from ..models.named_vector import NamedVector  # noqa: PLC0415
        from ..models.uniform_density import UniformDensity  # noqa: PLC0415

        d = dict(src_dict)
        samples = d.pop("samples", UNSET)

        def _parse_chains(data: object) -> int | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            return cast(int | None | Unset, data)

        chains = _parse_chains(d.pop("chains", UNSET))

        _walk = d.pop("walk", UNSET)
        walk: MharOptionsWalk | Unset
        if isinstance(_walk, Unset):
            walk = UNSET
        else:
            walk = check_mhar_options_walk(_walk)

        _directions = d.pop("directions", UNSET)
        directions: MharOptionsDirections | Unset
        if isinstance(_directions, Unset):
            directions = UNSET
        else:
            directions = check_mhar_options_directions(_directions)

        def _parse_thinning(data: object) -> int | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            return cast(int | None | Unset, data)

        thinning = _parse_thinning(d.pop("thinning", UNSET))

        def _parse_burn_in(data: object) -> int | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            return cast(int | None | Unset, data)

        burn_in = _parse_burn_in(d.pop("burn_in", UNSET))

        def _parse_target_ess(data: object) -> float | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            return cast(float | None | Unset, data)

        target_ess = _parse_target_ess(d.pop("target_ess", UNSET))

        round_ = d.pop("round", UNSET)

        def _parse_start(data: object) -> list[float] | MatrixFile | NamedVector | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            try:
                if not isinstance(data, list):
                    raise TypeError()
                start_type_0_type_0 = cast(list[float], data)

                return start_type_0_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                start_type_0_type_1 = NamedVector.from_dict(data)

                return start_type_0_type_1
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                start_type_0_type_2 = MatrixFile.from_dict(data)

                return start_type_0_type_2
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            return cast(list[float] | MatrixFile | NamedVector | None | Unset, data)

        start = _parse_start(d.pop("start", UNSET))

        _precision = d.pop("precision", UNSET)
        precision: MharOptionsPrecision | Unset
        if isinstance(_precision, Unset):
            precision = UNSET
        else:
            precision = check_mhar_options_precision(_precision)

        def _parse_density(
            data: object,
        ) -> (
            ExponentialDensity
            | ExpressionDensity
            | GaussianDensity
            | MeasurementsDensity
            | None
            | UniformDensity
            | Unset
        ):
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                density_type_0_type_0 = UniformDensity.from_dict(data)

                return density_type_0_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                density_type_0_type_1 = GaussianDensity.from_dict(data)

                return density_type_0_type_1
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                density_type_0_type_2 = ExponentialDensity.from_dict(data)

                return density_type_0_type_2
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                density_type_0_type_3 = MeasurementsDensity.from_dict(data)

                return density_type_0_type_3
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                density_type_0_type_4 = ExpressionDensity.from_dict(data)

                return density_type_0_type_4
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            return cast(
                ExponentialDensity
                | ExpressionDensity
                | GaussianDensity
                | MeasurementsDensity
                | None
                | UniformDensity
                | Unset,
                data,
            )

        density = _parse_density(d.pop("density", UNSET))

        volume = d.pop("volume", UNSET)

        ranges = d.pop("ranges", UNSET)

        mhar_options = cls(
            samples=samples,
            chains=chains,
            walk=walk,
            directions=directions,
            thinning=thinning,
            burn_in=burn_in,
            target_ess=target_ess,
            round_=round_,
            start=start,
            precision=precision,
            density=density,
            volume=volume,
            ranges=ranges,
        )

        return mhar_options
