# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from __future__ import annotations

from collections.abc import Mapping
from typing import Any, TypeVar, cast

from attrs import define as _attrs_define
from attrs import field as _attrs_field

from ..models.mhar_resolved_options_density import (
    MharResolvedOptionsDensity,
    check_mhar_resolved_options_density,
)
from ..models.mhar_resolved_options_directions import (
    MharResolvedOptionsDirections,
    check_mhar_resolved_options_directions,
)
from ..models.mhar_resolved_options_precision import (
    MharResolvedOptionsPrecision,
    check_mhar_resolved_options_precision,
)
from ..models.mhar_resolved_options_walk import (
    MharResolvedOptionsWalk,
    check_mhar_resolved_options_walk,
)
from ..types import UNSET, Unset

T = TypeVar("T", bound="MharResolvedOptions")


@_attrs_define
class MharResolvedOptions:
    """The options as they were used.

    Attributes:
        samples (int): Draws of all chains together.
        chains (int): The number of chains.
        walk (MharResolvedOptionsWalk): The walk.
        directions (MharResolvedOptionsDirections): Whether chains shared their directions. Billiard chains never do.
        thinning (int): Steps from one kept draw to the next.
        burn_in (int): Steps of each chain that were discarded first.
        target_ess (float | None): The effective sample size that was asked for.
        round_ (bool): Whether the walk ran in rounded coordinates.
        precision (MharResolvedOptionsPrecision): The arithmetic of the walk.
        density (MharResolvedOptionsDensity): The type of the density.
        volume (bool): Whether the volume was asked for.
        ranges (bool | Unset): Whether the ranges were asked for.
    """

    samples: int
    chains: int
    walk: MharResolvedOptionsWalk
    directions: MharResolvedOptionsDirections
    thinning: int
    burn_in: int
    target_ess: float | None
    round_: bool
    precision: MharResolvedOptionsPrecision
    density: MharResolvedOptionsDensity
    volume: bool
    ranges: bool | Unset = UNSET
    additional_properties: dict[str, Any] = _attrs_field(init=False, factory=dict)

    def to_dict(self) -> dict[str, Any]:
        samples = self.samples

        chains = self.chains

        walk: str = self.walk

        directions: str = self.directions

        thinning = self.thinning

        burn_in = self.burn_in

        target_ess: float | None
        target_ess = self.target_ess

        round_ = self.round_

        precision: str = self.precision

        density: str = self.density

        volume = self.volume

        ranges = self.ranges

        field_dict: dict[str, Any] = {}
        field_dict.update(self.additional_properties)
        field_dict.update(
            {
                "samples": samples,
                "chains": chains,
                "walk": walk,
                "directions": directions,
                "thinning": thinning,
                "burn_in": burn_in,
                "target_ess": target_ess,
                "round": round_,
                "precision": precision,
                "density": density,
                "volume": volume,
            }
        )
        if ranges is not UNSET:
            field_dict["ranges"] = ranges

        return field_dict

    @classmethod
    def from_dict(cls: type[T], src_dict: Mapping[str, Any]) -> T:
        d = dict(src_dict)
        samples = d.pop("samples")

        chains = d.pop("chains")

        walk = check_mhar_resolved_options_walk(d.pop("walk"))

        directions = check_mhar_resolved_options_directions(d.pop("directions"))

        thinning = d.pop("thinning")

        burn_in = d.pop("burn_in")

        def _parse_target_ess(data: object) -> float | None:
            if data is None:
                return data
            return cast(float | None, data)

        target_ess = _parse_target_ess(d.pop("target_ess"))

        round_ = d.pop("round")

        precision = check_mhar_resolved_options_precision(d.pop("precision"))

        density = check_mhar_resolved_options_density(d.pop("density"))

        volume = d.pop("volume")

        ranges = d.pop("ranges", UNSET)

        mhar_resolved_options = cls(
            samples=samples,
            chains=chains,
            walk=walk,
            directions=directions,
            thinning=thinning,
            burn_in=burn_in,
            target_ess=target_ess,
            round_=round_,
            precision=precision,
            density=density,
            volume=volume,
            ranges=ranges,
        )

        mhar_resolved_options.additional_properties = d
        return mhar_resolved_options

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
