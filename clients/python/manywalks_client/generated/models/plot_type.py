# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from typing import Literal

PlotType = Literal["bars", "histogram", "line", "scatter"]

PLOT_TYPE_VALUES: set[PlotType] = {
    "bars",
    "histogram",
    "line",
    "scatter",
}


def check_plot_type(value: str) -> PlotType:
    if value in PLOT_TYPE_VALUES:
        return value
    raise TypeError(f"Unexpected value {value!r}. Expected one of {PLOT_TYPE_VALUES!r}")
