# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from __future__ import annotations

from collections.abc import Mapping
from typing import Any, Literal, TypeVar, cast

from attrs import define as _attrs_define

from ..types import UNSET, Unset

T = TypeVar("T", bound="ContinuousProblem")


@_attrs_define
class ContinuousProblem:
    """A density in proportion to exp(β·log_density).

    Attributes:
        type_ (Literal['continuous']): Marks a continuous target.
        log_density (str): Arithmetic in the variables, such as `-(x^2 + y^2) / 2`.
        variables (list[str]): The names that the expression uses, in the order of the result's columns.
        start (list[float] | None | Unset): A point where the density is positive. If left out, one is searched for.
        bounds (list[float | None] | list[list[float | None] | None] | None | Unset): One `[low, high]` for all
            variables, or one for each; `null` for none.
    """

    type_: Literal["continuous"]
    log_density: str
    variables: list[str]
    start: list[float] | None | Unset = UNSET
    bounds: list[float | None] | list[list[float | None] | None] | None | Unset = UNSET

    def to_dict(self) -> dict[str, Any]:
        type_ = self.type_

        log_density = self.log_density

        variables = self.variables

        start: list[float] | None | Unset
        if isinstance(self.start, Unset):
            start = UNSET
        elif isinstance(self.start, list):
            start = self.start

        else:
            start = self.start

        bounds: list[float | None] | list[list[float | None] | None] | None | Unset
        if isinstance(self.bounds, Unset):
            bounds = UNSET
        elif isinstance(self.bounds, list):
            bounds = []
            for bounds_type_0_type_0_item_data in self.bounds:
                bounds_type_0_type_0_item: float | None
                bounds_type_0_type_0_item = bounds_type_0_type_0_item_data
                bounds.append(bounds_type_0_type_0_item)

        elif isinstance(self.bounds, list):
            bounds = []
            for bounds_type_0_type_1_item_data in self.bounds:
                bounds_type_0_type_1_item: list[float | None] | None
                if isinstance(bounds_type_0_type_1_item_data, list):
                    bounds_type_0_type_1_item = []
                    for (
                        bounds_type_0_type_1_item_type_0_item_data
                    ) in bounds_type_0_type_1_item_data:
                        bounds_type_0_type_1_item_type_0_item: float | None
                        bounds_type_0_type_1_item_type_0_item = (
                            bounds_type_0_type_1_item_type_0_item_data
                        )
                        bounds_type_0_type_1_item.append(bounds_type_0_type_1_item_type_0_item)

                else:
                    bounds_type_0_type_1_item = bounds_type_0_type_1_item_data
                bounds.append(bounds_type_0_type_1_item)

        else:
            bounds = self.bounds

        field_dict: dict[str, Any] = {}

        field_dict.update(
            {
                "type": type_,
                "log_density": log_density,
                "variables": variables,
            }
        )
        if start is not UNSET:
            field_dict["start"] = start
        if bounds is not UNSET:
            field_dict["bounds"] = bounds

        return field_dict

    @classmethod
    def from_dict(cls: type[T], src_dict: Mapping[str, Any]) -> T:
        d = dict(src_dict)
        type_ = cast(Literal["continuous"], d.pop("type"))
        if type_ != "continuous":
            raise ValueError(f"type must match const 'continuous', got '{type_}'")

        log_density = d.pop("log_density")

        variables = cast(list[str], d.pop("variables"))

        def _parse_start(data: object) -> list[float] | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            try:
                if not isinstance(data, list):
                    raise TypeError()
                start_type_0 = cast(list[float], data)

                return start_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            return cast(list[float] | None | Unset, data)

        start = _parse_start(d.pop("start", UNSET))

        def _parse_bounds(
            data: object,
        ) -> list[float | None] | list[list[float | None] | None] | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            try:
                if not isinstance(data, list):
                    raise TypeError()
                bounds_type_0_type_0 = []
                _bounds_type_0_type_0 = data
                for bounds_type_0_type_0_item_data in _bounds_type_0_type_0:

                    def _parse_bounds_type_0_type_0_item(data: object) -> float | None:
                        if data is None:
                            return data
                        return cast(float | None, data)

                    bounds_type_0_type_0_item = _parse_bounds_type_0_type_0_item(
                        bounds_type_0_type_0_item_data
                    )

                    bounds_type_0_type_0.append(bounds_type_0_type_0_item)

                return bounds_type_0_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            try:
                if not isinstance(data, list):
                    raise TypeError()
                bounds_type_0_type_1 = []
                _bounds_type_0_type_1 = data
                for bounds_type_0_type_1_item_data in _bounds_type_0_type_1:

                    def _parse_bounds_type_0_type_1_item(data: object) -> list[float | None] | None:
                        if data is None:
                            return data
                        try:
                            if not isinstance(data, list):
                                raise TypeError()
                            bounds_type_0_type_1_item_type_0 = []
                            _bounds_type_0_type_1_item_type_0 = data
                            for (
                                bounds_type_0_type_1_item_type_0_item_data
                            ) in _bounds_type_0_type_1_item_type_0:

                                def _parse_bounds_type_0_type_1_item_type_0_item(
                                    data: object,
                                ) -> float | None:
                                    if data is None:
                                        return data
                                    return cast(float | None, data)

                                bounds_type_0_type_1_item_type_0_item = (
                                    _parse_bounds_type_0_type_1_item_type_0_item(
                                        bounds_type_0_type_1_item_type_0_item_data
                                    )
                                )

                                bounds_type_0_type_1_item_type_0.append(
                                    bounds_type_0_type_1_item_type_0_item
                                )

                            return bounds_type_0_type_1_item_type_0
                        except (TypeError, ValueError, AttributeError, KeyError):
                            pass
                        return cast(list[float | None] | None, data)

                    bounds_type_0_type_1_item = _parse_bounds_type_0_type_1_item(
                        bounds_type_0_type_1_item_data
                    )

                    bounds_type_0_type_1.append(bounds_type_0_type_1_item)

                return bounds_type_0_type_1
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            return cast(list[float | None] | list[list[float | None] | None] | None | Unset, data)

        bounds = _parse_bounds(d.pop("bounds", UNSET))

        continuous_problem = cls(
            type_=type_,
            log_density=log_density,
            variables=variables,
            start=start,
            bounds=bounds,
        )

        return continuous_problem
