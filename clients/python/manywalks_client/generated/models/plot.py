# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, TypeVar, cast

from attrs import define as _attrs_define
from attrs import field as _attrs_field

from ..models.plot_type import PlotType, check_plot_type
from ..types import UNSET, Unset

if TYPE_CHECKING:
    from ..models.series import Series


T = TypeVar("T", bound="Plot")


@_attrs_define
class Plot:
    """One chart.

    Attributes:
        type_ (PlotType): How to draw the series.
        group (str): The heading that related charts share, such as `Marginals`.
        title (str): What the chart shows.
        x_label (str): The name of the horizontal axis.
        y_label (str): The name of the vertical axis.
        series (list[Series]): The points.
        categories (list[str] | None | Unset): For bars, the name of each.
        log_x (bool | Unset): Whether the horizontal axis is logarithmic.
        log_y (bool | Unset): Whether the vertical axis is logarithmic.
    """

    type_: PlotType
    group: str
    title: str
    x_label: str
    y_label: str
    series: list[Series]
    categories: list[str] | None | Unset = UNSET
    log_x: bool | Unset = UNSET
    log_y: bool | Unset = UNSET
    additional_properties: dict[str, Any] = _attrs_field(init=False, factory=dict)

    def to_dict(self) -> dict[str, Any]:
        type_: str = self.type_

        group = self.group

        title = self.title

        x_label = self.x_label

        y_label = self.y_label

        series = []
        for series_item_data in self.series:
            series_item = series_item_data.to_dict()
            series.append(series_item)

        categories: list[str] | None | Unset
        if isinstance(self.categories, Unset):
            categories = UNSET
        elif isinstance(self.categories, list):
            categories = self.categories

        else:
            categories = self.categories

        log_x = self.log_x

        log_y = self.log_y

        field_dict: dict[str, Any] = {}
        field_dict.update(self.additional_properties)
        field_dict.update(
            {
                "type": type_,
                "group": group,
                "title": title,
                "x_label": x_label,
                "y_label": y_label,
                "series": series,
            }
        )
        if categories is not UNSET:
            field_dict["categories"] = categories
        if log_x is not UNSET:
            field_dict["log_x"] = log_x
        if log_y is not UNSET:
            field_dict["log_y"] = log_y

        return field_dict

    @classmethod
    def from_dict(cls: type[T], src_dict: Mapping[str, Any]) -> T:
        from ..models.series import Series  # noqa: PLC0415

        d = dict(src_dict)
        type_ = check_plot_type(d.pop("type"))

        group = d.pop("group")

        title = d.pop("title")

        x_label = d.pop("x_label")

        y_label = d.pop("y_label")

        series = []
        _series = d.pop("series")
        for series_item_data in _series:
            series_item = Series.from_dict(series_item_data)

            series.append(series_item)

        def _parse_categories(data: object) -> list[str] | None | Unset:
            if data is None:
                return data
            if isinstance(data, Unset):
                return data
            try:
                if not isinstance(data, list):
                    raise TypeError()
                categories_type_0 = cast(list[str], data)

                return categories_type_0
            except (TypeError, ValueError, AttributeError, KeyError):
                pass
            return cast(list[str] | None | Unset, data)

        categories = _parse_categories(d.pop("categories", UNSET))

        log_x = d.pop("log_x", UNSET)

        log_y = d.pop("log_y", UNSET)

        plot = cls(
            type_=type_,
            group=group,
            title=title,
            x_label=x_label,
            y_label=y_label,
            series=series,
            categories=categories,
            log_x=log_x,
            log_y=log_y,
        )

        plot.additional_properties = d
        return plot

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
