# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Literal, TypeVar, cast

from attrs import define as _attrs_define

from ..types import UNSET, Unset

if TYPE_CHECKING:
    from ..models.coo_matrix import CooMatrix
    from ..models.matrix_file import MatrixFile
    from ..models.named_vector import NamedVector


T = TypeVar("T", bound="GaussianDensity")


@_attrs_define
class GaussianDensity:
    """A Gaussian restricted to the polytope, which may then be unbounded.

    Attributes:
        type_ (Literal['gaussian']): Marks a Gaussian density.
        mean (list[float] | MatrixFile | NamedVector | None | Unset): Its mean before the restriction. Default: zero.
        covariance (CooMatrix | list[float] | list[list[float]] | MatrixFile | NamedVector | None | Unset): Its
            covariance before the restriction, or just a vector of variances. Default: identity.
    """

    type_: Literal["gaussian"]
    mean: list[float] | MatrixFile | NamedVector | None | Unset = UNSET
    covariance: (
        CooMatrix | list[float] | list[list[float]] | MatrixFile | NamedVector | None | Unset
    ) = UNSET

    def to_dict(self) -> dict[str, Any]:
        from ..models.coo_matrix import CooMatrix  # noqa: PLC0415
        from ..models.matrix_file import MatrixFile  # noqa: PLC0415
        from ..models.named_vector import NamedVector  # noqa: PLC0415

        type_ = self.type_

        mean: dict[str, Any] | list[float] | None | Unset
        if isinstance(self.mean, Unset):
            mean = UNSET
        elif isinstance(self.mean, list):
            mean = self.mean

        elif isinstance(self.mean, NamedVector):
            mean = self.mean.to_dict()
        elif isinstance(self.mean, MatrixFile):
            mean = self.mean.to_dict()
        else:
            mean = self.mean

        covariance: dict[str, Any] | list[float] | list[list[float]] | None | Unset
        if isinstance(self.covariance, Unset):
            covariance = UNSET
        elif isinstance(self.covariance, list):
            covariance = []
            for covariance_type_0_type_0_type_0_item_data in self.covariance:
                covariance_type_0_type_0_type_0_item = covariance_type_0_type_0_type_0_item_data

                covariance.append(covariance_type_0_type_0_type_0_item)

        elif isinstance(self.covariance, CooMatrix):
            covariance = self.covariance.to_dict()
        elif isinstance(self.covariance, MatrixFile):
            covariance = self.covariance.to_dict()
        elif isinstance(self.covariance, list):
            covariance = self.covariance

        elif isinstance(self.covariance, NamedVector):
            covariance = self.covariance.to_dict()
        else:
            covariance = self.covariance

        field_dict: dict[str, Any] = {}

        field_dict.update(
            {
                "type": type_,
            }
        )
        if mean is not UNSET:
            field_dict["mean"] = mean
        if covariance is not UNSET:
            field_dict["covariance"] = covariance

        return field_dict

    @classmethod
    def from_dict(cls: type[T], src_dict: Mapping[str, Any]) -> T:
        from ..models.coo_matrix import CooMatrix  # noqa: PLC0415
        from ..models.matrix_file import MatrixFile  # noqa: PLC0415
        from ..models.named_vector import NamedVector  # noqa: PLC0415

        d = dict(src_dict)
        type_ = cast(Literal["gaussian"], d.pop("type"))
        if type_ != "gaussian":
            raise ValueError(f"type must match const 'gaussian', got '{type_}'")

        def _parse_mean(data: object) -> list[float] | MatrixFile | NamedVector | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            try:
                if not isinstance(data, list):
                    raise TypeError()
                mean_type_0_type_0 = cast(list[float], data)

                return mean_type_0_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                mean_type_0_type_1 = NamedVector.from_dict(data)

                return mean_type_0_type_1
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                mean_type_0_type_2 = MatrixFile.from_dict(data)

                return mean_type_0_type_2
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            return cast(list[float] | MatrixFile | NamedVector | None | Unset, data)

        mean = _parse_mean(d.pop("mean", UNSET))

        def _parse_covariance(
            data: object,
        ) -> CooMatrix | list[float] | list[list[float]] | MatrixFile | NamedVector | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            try:
                if not isinstance(data, list):
                    raise TypeError()
                covariance_type_0_type_0_type_0 = []
                _covariance_type_0_type_0_type_0 = data
                for covariance_type_0_type_0_type_0_item_data in _covariance_type_0_type_0_type_0:
                    covariance_type_0_type_0_type_0_item = cast(
                        list[float], covariance_type_0_type_0_type_0_item_data
                    )

                    covariance_type_0_type_0_type_0.append(covariance_type_0_type_0_type_0_item)

                return covariance_type_0_type_0_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                covariance_type_0_type_0_type_1 = CooMatrix.from_dict(data)

                return covariance_type_0_type_0_type_1
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                covariance_type_0_type_0_type_2 = MatrixFile.from_dict(data)

                return covariance_type_0_type_0_type_2
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            try:
                if not isinstance(data, list):
                    raise TypeError()
                covariance_type_0_type_1_type_0 = cast(list[float], data)

                return covariance_type_0_type_1_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            try:
                if not isinstance(data, dict):
                    raise TypeError()
                covariance_type_0_type_1_type_1 = NamedVector.from_dict(data)

                return covariance_type_0_type_1_type_1
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            return cast(
                CooMatrix
                | list[float]
                | list[list[float]]
                | MatrixFile
                | NamedVector
                | None
                | Unset,
                data,
            )

        covariance = _parse_covariance(d.pop("covariance", UNSET))

        gaussian_density = cls(
            type_=type_,
            mean=mean,
            covariance=covariance,
        )

        return gaussian_density
